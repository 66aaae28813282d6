"""The pages under the 3D view."""
