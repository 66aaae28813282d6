"""Maximum-closure solvers, one method a file."""
