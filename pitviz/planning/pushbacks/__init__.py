"""The pit-by-pit cases, and the pushbacks that are chosen from the shells."""
