"""From slopes, zones and limits to the precedence between blocks."""
