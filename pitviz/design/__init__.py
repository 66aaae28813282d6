"""Benches and haul ramps: from a shell to a surface that can be mined.

Lengths are in the model's unit and in the **local frame**, whose axes are the grid's, whose origin
is the grid's lowest corner, and whose z is up. Azimuths are from its y axis.
"""
