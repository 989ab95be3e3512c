"""Limit files, and what one demands of a transmitter."""
