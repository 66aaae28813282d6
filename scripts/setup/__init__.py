"""What run.py and test.py need: the environment, system packages and a display."""
