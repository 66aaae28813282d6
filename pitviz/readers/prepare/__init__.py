"""What is done to a model once it is read: reblocking, padding and the topography."""
