"""The mill's rate that is assumed for a plan without any capacity."""

from collections.abc import Sequence

_LIFE = 10  # periods


def assumed_mill_rate(ore: float, min_feed: Sequence[float]) -> float:
    """Return the rate that treats this ore in ten periods, but no less than 1 or any least feed."""
    return max(ore / _LIFE * (1 + 1e-9), *min_feed, 1.0)
