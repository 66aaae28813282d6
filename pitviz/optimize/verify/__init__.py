"""Independent checks of a pit: the proof of optimality and the slope audit."""
