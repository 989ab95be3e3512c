"""A standard and a transmitter, expanded into requirements."""
