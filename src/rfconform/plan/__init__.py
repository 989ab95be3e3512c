"""A test plan: its keys, its cases, and the steps that it makes on a bench."""
