"""Readers of the traces that analyzers save."""
