"""The formats of GIS and survey programs."""
