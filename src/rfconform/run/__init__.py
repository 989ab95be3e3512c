"""The order of the work, safe shutdown, and the run folder."""
