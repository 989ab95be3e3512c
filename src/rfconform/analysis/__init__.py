"""Signal processing and statistics, with no I/O."""
