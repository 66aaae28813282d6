"""Exports to look at: pictures, films, 3D models and the web page."""
