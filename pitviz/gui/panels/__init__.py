"""The panels beside and under the 3D view."""
