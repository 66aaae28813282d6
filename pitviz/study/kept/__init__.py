"""The runs of the schedule and the risk, which are slow to make and so are kept with the study."""
