"""What is worked out from a finished result, when it is asked for."""
