"""Running a study, and its file, its result and the analyses of that result. Internal."""
