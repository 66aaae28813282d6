"""Time the opening of a CSV, beside a bare polars read of the same file."""

import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.measuring import in_new_process, peak_of

SHAPES = ((100, 100, 30), (250, 240, 50))  # 300,000 and 3,000,000 rows
RATIO_TARGET, GROWTH_TARGET = 3.0, 10.0


def write_model(path: Path, shape: tuple[int, int, int]) -> None:
    """Write a CSV with UTM centres, two grades, a density, a rock type and a value."""
    import numpy as np
    import polars as pl

    random = np.random.default_rng(3)
    z, y, x = np.indices(shape[::-1]).reshape(3, -1) * 10.0 + 5
    columns = {
        "X": x + 512_000,
        "Y": y + 7_204_000,
        "Z": z + 800,
        "Cu": random.lognormal(-2, 1, len(x)).round(3),
        "Au": random.lognormal(-3, 1, len(x)).round(3),
        "Density": random.uniform(2.4, 2.9, len(x)).round(2),
        "Rock": pl.Series(["Oxide", "Andesite", "Diorite"]).gather(random.integers(3, size=len(x))),
        "Value": random.normal(0, 9000, len(x)).round(2),
    }
    pl.DataFrame(columns).write_csv(path)


def open_model(path: Path) -> int:
    from pitviz.model.settings.source import Source
    from pitviz.readers import read_model

    return len(read_model(Source(str(path))).cells)


def read_bare(path: Path) -> int:
    import polars as pl

    return len(pl.read_csv(path))


def timed(read: Callable[[Path], int], path: Path, rows: int) -> float:
    start = time.perf_counter()
    if read(path) != rows:
        raise RuntimeError(f"{read.__name__} lost rows of {path.name}.")
    return time.perf_counter() - start


def peak_bytes(path: Path, tiny: Path) -> int:
    """Return the peak bytes above what the libraries take. Run it in a new process."""
    open_model(tiny)
    return peak_of(lambda: open_model(path))


def benchmark_reading(data: Path, repeats: int) -> None:
    print("\nOpening a CSV of 8 columns", flush=True)
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        path, tiny = Path(folder, "model.csv"), Path(folder, "tiny.csv")
        write_model(tiny, (5, 5, 5))
        open_model(tiny)
        for nx, ny, nz in SHAPES:
            write_model(path, (nx, ny, nz))
            rows = nx * ny * nz
            rounds = [
                [timed(r, path, rows) for r in (open_model, read_bare)] for _ in range(repeats)
            ]
            ours, bare = map(statistics.median, zip(*rounds, strict=True))
            peak = in_new_process(peak_bytes, path, tiny)
            costs.append((ours, peak))
            print(
                f"  {rows:>9,} rows   pitviz {ours:6.3f} s   polars {bare:6.3f} s   "
                f"{ours / bare:.2f}x as long   peak {peak / 1e6:,.0f} MB",
                flush=True,
            )
    slower, larger = (large / small for small, large in zip(*costs, strict=True))
    print(
        f"  target {RATIO_TARGET:g}x at most: {'met' if ours / bare <= RATIO_TARGET else 'MISSED'}"
    )
    print(
        f"  ten times the rows: {slower:.1f}x the time, {larger:.1f}x the memory "
        f"(target about {GROWTH_TARGET:g}x)"
    )
