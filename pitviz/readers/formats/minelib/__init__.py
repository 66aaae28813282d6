"""The files of a MineLib instance (Espinoza, Goycoolea, Moreno and Newman, 2013)."""
