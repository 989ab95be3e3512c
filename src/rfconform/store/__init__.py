"""The run folder, and resuming a run from it."""
