"""The parts of the table of formats: its rows, and the signs that tell formats apart."""
