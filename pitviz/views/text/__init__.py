"""Numbers, names and facts, as people read them."""
