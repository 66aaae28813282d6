"""The economics panel."""
