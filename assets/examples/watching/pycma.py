"""Watch pycma's augmented Lagrangian (`pip install cma`). Six evaluations are one generation."""

import cma
import numpy as np

from explorer import watch


def f(x: np.ndarray) -> float:
    return (x[0] - 2) ** 2 + (x[1] - 1) ** 2


def g(x: np.ndarray) -> list[float]:
    return [x[0] ** 2 - x[1], x[0] + x[1] - 2]


with watch(f, [(-4, 4), (-4, 4)], inequalities=g, every=6) as w:
    options = {"seed": 1, "verbose": -9, "maxfevals": 1500}
    x, search = cma.fmin_con2(w.f, [-1, 2], 0.5, constraints=w.g, options=options)
print(x)
