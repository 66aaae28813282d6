"""The 3D view in the window."""
