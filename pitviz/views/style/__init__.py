"""The colours and typefaces that every picture shares."""
