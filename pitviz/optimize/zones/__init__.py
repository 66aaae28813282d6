"""Precedence where slope zones meet, and the search for the pit under it."""
