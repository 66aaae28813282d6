"""The meshes of the 3D view, with the light baked into their colours."""
