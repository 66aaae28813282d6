"""The order of a two-sided solve changes only its time, so no test of a pit would see a fault."""

import numpy as np

from pitviz.optimize.slopes.precedence import Arcs, Lattice
from pitviz.optimize.warm_start.arc_order import facings, in_orders
from pitviz.optimize.warm_start.split_by_guess import Sides

CROSS = np.array([(1, 0, 0), (1, 1, 0), (1, -1, 0), (1, 0, 1), (1, 0, -1)])  # level, east, north


def test_each_side_ends_with_the_layer_at_the_wall():
    # The section's rows, from the top, are 6 7 8 / 3 4 5 / 0 1 2. The guess is 1, 2 and 1 deep.
    places = np.arange(9, dtype=np.uint32)
    sides = Sides(places, 10 * np.arange(9), np.array([[1, 2, 1]]), Lattice((3, 1, 3), 3, 3, CROSS))

    def layers(side):
        assert side.values.tolist() == (10 * side.places).tolist()
        return [part.tolist() for part in np.split(side.places, side.order.waves) if len(part)]

    assert layers(sides.gather(True)) == [[7], [4, 6, 8]]
    assert layers(sides.gather(False)) == [[0, 2], [1, 3, 5]]


def test_a_wall_tries_first_the_arc_that_climbs_it():
    y, x = np.indices((21, 21)) - 10
    depths, steps = (10 - np.maximum(abs(x), abs(y))), CROSS @ (441, 1, 21)
    none = np.zeros(0, dtype=np.uint32)
    arcs = in_orders(Arcs(none, steps.astype(np.int32), none, 0), CROSS)
    groups = facings(depths, Lattice((10, 21, 21), 21, 441, CROSS)).reshape(21, 21)

    def first_arc(east, north):
        return arcs.steps[arcs.first[groups[10 + north, 10 + east]]]

    tried = [first_arc(*at) for at in [(0, 0), (6, 0), (-6, 0), (0, 6), (0, -6)]]
    assert tried == steps.tolist()
    assert (np.sort(arcs.steps.reshape(-1, 5)) == np.sort(steps)).all()
