"""The slopes tab: the rose, its table and the zones."""
