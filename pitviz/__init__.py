"""Open-pit mine design."""
