"""The pit design in the 3D view: its benches and its road, cut into the ground."""
