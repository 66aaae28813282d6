"""Block models, surfaces and lines from the Open Mining Format, versions 1 and 2."""
