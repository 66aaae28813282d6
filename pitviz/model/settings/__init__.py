"""Every setting of a study, as immutable values."""
