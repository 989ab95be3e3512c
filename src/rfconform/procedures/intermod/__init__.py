"""The intermodulation test."""
