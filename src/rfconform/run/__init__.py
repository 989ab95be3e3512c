"""The sequence of a run, the carrier monitor, and shutdown."""
