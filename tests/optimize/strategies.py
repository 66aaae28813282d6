"""Small random models, rich in the ties and odd shapes that break solvers."""

from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

from pitviz.model.settings.slopes import Slopes

# Few distinct values make ties; tenths make ties that floating point would miss.
PALETTES = [
    [-1, 0, 1],
    [-1, -1, -1, 2, 3],
    [-1, -1, -1, -1, -1, -1, -2, 0, 0, 4, 12],
    [-1, 0, 0, 0, 0, 1],
    [-0.3, -0.1, -0.1, -0.2, 0.1, 0.2, 0.7],
    [*range(-40, 0), 0, 3, 17, 55, 90, 160, 420.25],
    [0, 1, 2],
]
FACTORS = [0, 0.1, 0.25, 0.3, 0.5, 0.7, 0.99, 1, 1.01, 1.5, 2, 3, 10]

block_sizes = st.sampled_from(
    [(1.0, 1.0, 1.0), (2.0, 2.0, 1.0), (10.0, 20.0, 15.0), (25.0, 10.0, 10.0), (4.0, 5.0, 6.0)]
)
factor_lists = st.lists(st.sampled_from(FACTORS), min_size=1, max_size=8, unique=True).map(
    lambda factors: tuple(sorted(map(float, factors)))
)
_generators = st.integers(0, 2**32).map(np.random.default_rng)


class Case(NamedTuple):
    listed: np.ndarray  # [z, y, x]; NaN where there is no block
    block_size: tuple[float, float, float]
    slopes: Slopes
    edges: str
    missing: str


@st.composite
def slopes(draw):
    azimuths = st.sampled_from([0, 30, 90, 135, 180, 250, 270, -20])
    pairs = draw(st.dictionaries(azimuths, st.integers(30, 75), min_size=1, max_size=4))
    tolerances = st.sampled_from([0, 1, 2.5, 5, 10])
    levels = draw(st.sampled_from([3, 1, 2, 4, 6]))
    return Slopes(tuple(pairs.items()), draw(tolerances), draw(tolerances), levels)


@st.composite
def cases(draw):
    random = draw(_generators)
    nx, ny = random.choice([1, 2, 4, 6, 8, 11], 2)
    nz = random.choice([1, 2, 3, 4, 5, 6, 8])
    listed = random.choice(draw(st.sampled_from(PALETTES)), (nz, ny, nx)).astype(float)
    kept = listed.flat[0]
    # A barren cover gives the ore something to pay for.
    if draw(st.booleans()):
        cover = listed[nz // 2 :]
        cover[:] = -np.abs(cover)
    ground = {
        "level": np.full((ny, nx), nz),
        "rough": random.integers(0, nz + 1, (ny, nx)),
        "hillside": nz - np.add.outer(np.arange(ny), np.arange(nx)[::-1]) // 2,
    }[draw(st.sampled_from(["level", "rough", "hillside"]))]
    listed[np.arange(nz)[:, None, None] >= ground] = np.nan
    listed[random.random(listed.shape) < draw(st.sampled_from([0, 0.1, 0.5]))] = np.nan
    listed.flat[0] = kept  # A model has at least one block.
    edges = draw(st.sampled_from(["open", "closed"]))
    missing = draw(st.sampled_from(["waste", "air"]))
    return Case(listed, draw(block_sizes), draw(slopes()), edges, missing)


@st.composite
def graphs(draw):
    """Draw values, and acyclic (tail, head) arcs that follow no order of rows and may repeat."""
    random = draw(_generators)
    count = int(random.choice([1, 2, 3, 8, 20, 60, 150]))
    values = random.choice(draw(st.sampled_from(PALETTES)), count).astype(float)
    rows = random.permutation(count).tolist()
    span = draw(st.sampled_from([2, 6, 150]))  # A short span makes long chains.
    tails = random.integers(0, count, draw(st.integers(0, 4)) * count)
    ends = zip(tails, tails + random.integers(1, span + 1, len(tails)), strict=True)
    return values.tolist(), [(rows[tail], rows[head]) for tail, head in ends if head < count]
