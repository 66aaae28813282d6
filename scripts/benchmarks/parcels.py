"""Time a model of 3 million sub-blocks, beside a regular model of as many rows."""

import statistics
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from pitviz.model.settings.economics import Economics, Process, Product
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.runner import Runner

ROWS, TARGET = 3_000_000, 2.0
EXTENT = np.array([2500.0, 2400.0, 500.0])
ECONOMICS = Economics(
    2.2, (Product("Cu", "%", 4.0, "lb"),), (Process("Mill", 11.0, (("Cu", 0.88),)),)
)


def grade(centres: np.ndarray) -> np.ndarray:
    """Return the smooth grade of a deposit in the middle of the model."""
    away = (centres - EXTENT * (0.5, 0.5, 0.55)) / (520, 430, 130)
    return 1.1 * np.exp(-(away**2).sum(axis=1))


def centres_of(shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    size = EXTENT / shape
    return (np.indices(shape[::-1]).reshape(3, -1).T[:, ::-1] + 0.5) * size, size


def regular() -> tuple[np.ndarray, np.ndarray]:
    centres, size = centres_of((250, 240, 50))
    return centres, np.broadcast_to(size, centres.shape)


def sub_blocked() -> tuple[np.ndarray, np.ndarray]:
    """Split the richest of 1.25 million parents into eight, which gives 3 million rows."""
    centres, size = centres_of((200, 125, 50))
    is_split = np.zeros(len(centres), dtype=bool)
    is_split[np.argsort(-grade(centres))[: (ROWS - len(centres)) // 7]] = True
    counts = np.where(is_split, 8, 1)
    centres, is_part = centres.repeat(counts, axis=0), is_split.repeat(counts)
    corners = np.indices((2, 2, 2)).reshape(3, -1).T - 0.5
    centres[is_part] += np.tile(corners, (is_split.sum(), 1)) * size / 2
    return centres, np.where(is_part[:, None], size / 2, size)


def write_model(path: Path, centres: np.ndarray, sizes: np.ndarray) -> None:
    random = np.random.default_rng(3)
    copper = (grade(centres) + 0.01) * random.lognormal(-0.125, 0.5, len(centres))
    columns = {
        **dict(zip("XYZ", (centres + np.array([512_000, 7_204_000, 800])).T, strict=True)),
        **dict(zip(("DX", "DY", "DZ"), sizes.T, strict=True)),
        "Cu": copper.round(3),
        "Density": random.uniform(2.4, 2.9, len(centres)).round(2),
        "Rock": pl.Series(["Andesite", "Diorite", "Porphyry"]).gather(
            np.digitize(copper, [0.1, 1])
        ),
    }
    pl.DataFrame(columns).write_csv(path)


def timed(source: Source) -> tuple[float, float, float]:
    """Return the seconds to open the model, and after a price edit, to its pit and to the end."""
    start = time.perf_counter()
    runner = Runner.reading(source, needs_value=False)
    opening = time.perf_counter() - start
    runner.run(Study(source, economics=ECONOMICS))
    dearer = replace(ECONOMICS, products=(replace(ECONOMICS.products[0], price=4.08),))
    start = time.perf_counter()
    results = runner.results(Study(source, economics=dearer))
    next(results)
    to_pit = time.perf_counter() - start
    *_, last = results
    if not last.proven or len(runner.model.by_parcel.cells) != ROWS:
        raise RuntimeError(f"{source.path} lost rows, or its pit is not proven.")
    return opening, to_pit, time.perf_counter() - start


def benchmark_parcels(data: Path, repeats: int) -> None:
    print(f"\n{ROWS:,} rows: opening, a price edit to its pit, and to its proof", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        whole, split = Path(folder, "regular.csv"), Path(folder, "sub-blocked.csv")
        write_model(whole, *regular())
        write_model(split, *sub_blocked())
        sources = {
            "regular": Source(str(whole)),
            "by the parent": Source(str(split)),
            "by the sub-block": Source(str(split), selectivity="sub-block"),
        }
        rounds = [[timed(source) for source in sources.values()] for _ in range(repeats)]
    medians = [
        [*map(statistics.median, zip(*own, strict=True))] for own in zip(*rounds, strict=True)
    ]
    for name, seconds in zip(sources, medians, strict=True):
        ratios = np.divide(seconds, medians[0])
        figures = "   ".join(f"{s:5.2f} s {r:4.2f}x" for s, r in zip(seconds, ratios, strict=True))
        print(f"  {name:<17} {figures}   {'met' if ratios.max() <= TARGET else 'MISSED'}")
