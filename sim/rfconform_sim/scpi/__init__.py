"""SCPI as an instrument reads it."""
