"""The terms in which a limit is stated: carriers, masks, channels and frequency ranges."""
