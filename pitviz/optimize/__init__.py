"""The engine: pattern, precedence, solver, shells, bound and certificate. Internal."""
