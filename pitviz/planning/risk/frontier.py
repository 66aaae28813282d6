"""The frontier between mean and CVaR: the best pit for each weight of CVaR."""

from collections.abc import Sequence

from pitviz.planning.risk.cvar_pit import CvarSearch, ScoredPit
from pitviz.planning.risk.measures import Aim

WEIGHTS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)


class Frontier:
    """Finds the pit for a weight when it is first asked for, and keeps it."""

    def __init__(self, search: CvarSearch, confidence: float) -> None:
        self._search, self._confidence = search, confidence
        self._pits: dict[float, ScoredPit] = {}

    def aim(self, weight: float) -> Aim:
        return Aim(weight, self._confidence)

    def pit(self, weight: float) -> ScoredPit:
        if weight not in self._pits:
            self._pits[weight] = self._search.best(self.aim(weight))
        return self._pits[weight]

    def nested(self, weights: Sequence[float]) -> list[ScoredPit]:
        """Return for each weight the best pit that lies inside the pit of the weight before."""
        pits = [self.pit(weights[0])]
        for weight in weights[1:]:
            pit = self.pit(weight)
            if not pit.is_inside(pits[-1]):
                pit = self._search.best(self.aim(weight), pits[-1])
            pits.append(pit)
        return pits
