"""From pits to plans: pit-by-pit NPV, pushbacks, schedules and risk. Internal."""
