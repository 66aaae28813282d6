"""What people read for each solver."""

SOLVERS = {
    "pseudoflow": "Pseudoflow",
    "dinic": "Dinic (PITOPTIM)",
    "bk": "Boykov-Kolmogorov",
    "push-relabel": "Push-relabel",
    "lg": "Lerchs-Grossmann",
    "dual-simplex": "Dual simplex",
    "dp": "Johnson-Sharp (approximate)",
}
