"""Pits that give up value to meet a tonnage or a bottom width."""
