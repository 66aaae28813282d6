"""Results as 3D scenes, charts and text, for the window and for exports. Internal."""
