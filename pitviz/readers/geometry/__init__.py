"""Reading surfaces and outlines, with the checks that hold for every format."""
