"""Signals, the transmitter and the analyzer's signal path, as pure functions."""
