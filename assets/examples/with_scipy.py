"""A problem as SciPy takes it: Rosenbrock's valley, on a line and between two parabolas."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, rosen

fun = rosen
bounds = Bounds([0, -0.5], [1, 2])
constraints = [
    LinearConstraint([[1, 2], [2, 1]], [-np.inf, 1], [1, 1]),
    {"type": "ineq", "fun": lambda x: [1 - x[0] ** 2 - x[1], 1 - x[0] ** 2 + x[1]]},  # each >= 0
]
