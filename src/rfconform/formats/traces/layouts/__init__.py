"""One module for each layout of trace file."""
