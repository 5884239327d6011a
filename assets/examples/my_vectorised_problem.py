"""With `vectorized = True`, each function takes all points at once, one a row."""

import numpy as np

name = "Largest rectangle of perimeter 8"
variables = {"width": [0, 4], "height": [0, 4]}
vectorized = True


def maximize(points: np.ndarray) -> np.ndarray:
    return points.prod(axis=1)


inequalities = [lambda points: 2 * points.sum(axis=1) - 8]
