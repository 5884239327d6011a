"""A problem in Python: Rosenbrock's valley inside a disc. Edit it, then press F5."""

import numpy as np

name = "Rosenbrock in a disc"
variables = {"x": [-1.5, 1.5], "y": [-1.5, 1.5]}
best_known = 0.0456748  # optional


def minimize(point: np.ndarray) -> float:
    x, y = point
    return (1 - x) ** 2 + 100 * (y - x**2) ** 2


inequalities = [lambda point: point @ point - 1]  # each must be <= 0
equalities = []  # each must be = 0
