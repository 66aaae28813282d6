"""How far single precision may have moved a centre. It keeps only about seven digits."""

import math

import numpy as np

from pitviz.model.caveats import Caveat, remark
from pitviz.support.arrays import FloatArray

PRECISION_REMEDY = "Export it in double precision, or relative to the model's origin."
_DIGITS = 7
_SAMPLE = 5000  # centres
_NEGLIGIBLE = 0.004  # metres or feet
_PRINT_STEPS = (1.0, 0.1, 0.01)


def rounding_error(centres: FloatArray) -> float:
    """Return the most that single precision can have moved a centre, or 0 if they are finer."""
    sample = centres[:: len(centres) // _SAMPLE + 1]
    largest = float(abs(sample).max())
    if not 1 < largest < 1e9:
        return 0.0
    stored = float(np.spacing(np.float32(largest)))
    coarsest = 10.0 ** (math.floor(math.log10(largest)) + 1 - _DIGITS)
    steps = (step for step in _PRINT_STEPS if step <= coarsest and _are_multiples(sample, step))
    printed = next(steps, 0.0)
    if abs(sample - sample.astype(np.float32)).max() > printed / 2 + 1e-6:
        return 0.0
    # Printing adds nothing to the error if it keeps every digit that was stored.
    is_exact = not printed or _are_multiples(np.array([stored]), printed)
    error = stored / 2 if is_exact else (stored + printed) / 2
    return error if error > _NEGLIGIBLE else 0.0


def roundest(least: float, most: float) -> float:
    """Return the roundest number in a range."""
    middle = (least + most) / 2
    numbers = (round(middle / step) * step for step in (10, 5, 1, 0.5, 0.25, 0.125, 0.05, 0.01))
    return round(next((n for n in numbers if least - 1e-6 <= n <= most + 1e-6), middle), 6)


def precision_warning(file: str, name: str, error: float) -> Caveat:
    return remark(
        "Centres were rounded",
        f"{file}: {name} seems to be in single precision, which rounded it by up to {error:.2g}. "
        "The blocks were put back on their grid.",
    )


def _are_multiples(numbers: FloatArray, step: float) -> bool:
    return bool((abs(numbers / step - np.rint(numbers / step)) < 1e-4).all())
