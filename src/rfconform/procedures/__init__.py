"""One file or folder for each test. `registry.py` lists them."""
