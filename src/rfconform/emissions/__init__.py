"""How an emission is measured and compared with its limit. All emission tests share it."""
