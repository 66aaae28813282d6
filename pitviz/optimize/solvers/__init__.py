"""The maximum-closure solvers, with one method in each file.

Each returns the smallest of the closures of greatest value, and the flows that prove it. Pseudoflow
is the default, and stores no arcs. All the others share ``network.py``.
"""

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
