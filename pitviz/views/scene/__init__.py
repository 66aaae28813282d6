"""The 3D view: from a result to meshes, colours, overlays and a camera."""
