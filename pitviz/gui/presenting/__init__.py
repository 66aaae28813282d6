"""Saved views, the presentation mode and what is made for clients."""
