"""Maximum-closure solvers, one method a file. Each gives the smallest of the best closures."""

from importlib import import_module

from pitviz.optimize.slopes.precedence import Arcs
from pitviz.optimize.solvers.closure import Solver

_CLASSES = {
    "pseudoflow": "pseudoflow.Pseudoflow",
    "dinic": "dinic.Dinic",
    "bk": "boykov_kolmogorov.BoykovKolmogorov",
    "push-relabel": "push_relabel.PushRelabel",
    "lg": "lerchs_grossmann.LerchsGrossmann",
    "dual-simplex": "dual_simplex.DualSimplex",
}


def new_solver(name: str, arcs: Arcs) -> Solver:
    module, kind = _CLASSES[name].split(".")
    solver: Solver = getattr(import_module(f"{__name__}.{module}"), kind)(arcs)
    return solver
