"""SCPI drivers: one session layer, and a short file per instrument family."""
