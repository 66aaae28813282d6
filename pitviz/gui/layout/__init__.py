"""Where the parts of the window are, and how that is remembered."""
