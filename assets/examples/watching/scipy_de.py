"""Watch SciPy's differential evolution. It does not evaluate f at an infeasible point."""

import numpy as np
from scipy.optimize import NonlinearConstraint, OptimizeResult, differential_evolution

from explorer import watch

BOUNDS = [(-2, 2), (-2, 2)]


def f(x: np.ndarray) -> float:
    return (x[0] - 2) ** 2 + (x[1] - 1) ** 2


def g(x: np.ndarray) -> list[float]:
    return [x[0] ** 2 - x[1], x[0] + x[1] - 2]


with watch(f, BOUNDS, inequalities=g) as w:

    def each_generation(intermediate_result: OptimizeResult) -> None:
        w.generation(intermediate_result.population, intermediate_result.population_energies)

    limit = NonlinearConstraint(w.g, -np.inf, 0)
    result = differential_evolution(
        w.f, BOUNDS, constraints=limit, seed=1, polish=False, callback=each_generation
    )
print(result.x, result.fun)
