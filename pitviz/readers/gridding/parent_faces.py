"""Where the faces of the parent blocks lie along one axis, as the sub-blocks show them."""

from typing import NamedTuple

import numpy as np
import polars as pl

from pitviz.readers.gridding.single_precision import roundest
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

SLACK = 0.015  # share of a parent that is allowed for rounding in the file
_PHASES = 1000  # positions within a parent at which its face is looked for
_SAMPLE = 50_000  # rows
_TRIED = 40  # the most faces, or sizes, that are tried
_GROUP_SAMPLING = 101  # in a large model, one parent in this many is measured; it is a prime


class Faces(NamedTuple):
    start: float  # any one face
    size: float  # the distance between faces
    error: float = 0.0  # how far single precision may have moved a centre


class Spans(NamedTuple):
    """Each row's centre and length along the axis."""

    centres: FloatArray
    lengths: FloatArray

    def sample(self) -> "Spans":
        if len(self.centres) <= _SAMPLE:
            return self
        rows = np.random.default_rng(0).integers(len(self.centres), size=_SAMPLE)
        return Spans(self.centres[rows], self.lengths[rows])


class Fit(NamedTuple):
    faces: Faces
    steps: FloatArray  # each row's parent, counted from the start
    offsets: FloatArray  # from the middle of that parent to the row's centre, in parents
    crossing: BoolArray  # the rows that reach into another parent


def fit_faces(spans: Spans, faces: Faces) -> Fit:
    # The arrays are worked on in place, because a model may have millions of rows.
    offsets = spans.centres - faces.start
    offsets /= faces.size
    steps = np.floor(offsets)
    offsets -= steps
    offsets -= 0.5
    reach = abs(offsets)
    reach *= 2 * faces.size
    reach += spans.lengths
    return Fit(faces, steps, offsets, reach > faces.size * (1 + 2 * SLACK) + 2 * faces.error)


def likely_faces(spans: Spans, size: float, error: float = 0.0) -> list[Faces]:
    """Return the faces that the fewest rows cross. Those on the lowest side come first."""
    lowest, few = float((spans.centres - spans.lengths / 2).min()), spans.sample()
    lows = few.centres - few.lengths / 2
    phases = np.rint((lows - lowest) / size * _PHASES).astype(np.int64) % _PHASES
    counts = np.bincount(phases, few.lengths)
    usual = [0, *(phase for phase in np.argsort(-counts)[:_TRIED] if phase and counts[phase])]
    tried = [Faces(lowest + phase * size / _PHASES, size, error) for phase in usual]
    crossed = [np.count_nonzero(fit_faces(few, faces).crossing) for faces in tried]
    best = (faces for faces, count in zip(tried, crossed, strict=True) if count == min(crossed))
    return [_refined(faces, lows) for faces in best]


def _refined(faces: Faces, lows: FloatArray) -> Faces:
    start, size, error = faces
    misses = (lows - start + size / 2) % size - size / 2
    near = misses[abs(misses) < SLACK * size + 2 * error]
    if not len(near):
        return faces
    return faces._replace(start=round(start + float(np.median(near)), 6))


def rounded_faces(spans: Spans, size: float, error: float) -> Faces:
    """Return the likeliest faces of rows whose centres were rounded by up to ``error``."""
    few = spans.sample()
    lows = few.centres - few.lengths / 2
    # The longest rows show a face best, and the true one is within the error of each of theirs.
    longest = lows[few.lengths >= (1 - SLACK) * few.lengths.max()]
    if few.lengths.max() < (1 - SLACK) * size:
        longest = np.array([lows.min()])
    misses = (longest - longest[0] + size / 2) % size - size / 2
    start = roundest(longest[0] + misses.max() - error, longest[0] + misses.min() + error)
    return Faces(start, size, error)


def wider_faces(spans: Spans) -> Faces | None:
    """Return the closest even faces that no row crosses, for a model whose parents are all split.

    Return None unless they make at least two parents.
    """
    pairs = pl.DataFrame({"at": spans.centres, "length": spans.lengths}).unique().to_numpy()
    pairs = pairs[np.argsort(pairs[:, 0] - pairs[:, 1] / 2)]
    distinct, longest = Spans(pairs[:, 0], pairs[:, 1]), float(pairs[:, 1].max())
    lows = distinct.centres - distinct.lengths / 2
    reached = np.maximum.accumulate(lows + distinct.lengths)
    shared = lows[1:][abs(lows[1:] - reached[:-1]) < SLACK * longest]
    if not len(shared):
        return None
    free = np.unique(np.round([lows[0], *shared, reached[-1]], 6))[:_TRIED]
    gaps = np.unique(np.round(free[:, None] - free, 2))
    widest = 0.5 * (1 + SLACK) * (reached[-1] - lows[0])
    for size in gaps[(gaps > (1 + SLACK) * longest) & (gaps <= widest)][:_TRIED].tolist():
        for start in free[free < free[0] + size].tolist():
            if not fit_faces(distinct, Faces(start, size)).crossing.any():
                return Faces(start, size)
    return None


def numbered_faces(parents: IntArray, every: list[Spans]) -> list[Faces] | None:
    """Return the faces of the widest parent along each axis, given each row's parent's number.

    Return None if no two rows share a number.
    """
    rows = np.flatnonzero(parents % _GROUP_SAMPLING == 0)
    if len(rows) < _SAMPLE // 10:
        rows = np.arange(len(parents))
    numbers = pl.Series(parents[rows])
    if numbers.n_unique() == len(rows):
        return None
    found = []
    for centres, lengths in every:
        low = centres[rows] - lengths[rows] / 2
        edges = pl.DataFrame({"parent": numbers, "low": low, "high": low + lengths[rows]})
        spans = edges.group_by("parent").agg(pl.col("low").min(), pl.col("high").max())
        start, size = (
            spans.select("low", size=pl.col("high") - pl.col("low")).sort("size", "low").row(-1)
        )
        found.append(Faces(round(start, 6), round(size, 6)))
    return found
