"""Which constraints hold a point where it is, and how hard: the multipliers of KKT."""

from typing import NamedTuple

import numpy as np

from algorithms.basics.kernel import Array
from algorithms.operators.probing import difference_steps, free_variables
from algorithms.problems.problem import Problem

_DIFFERENCE = 1e-6  # of |x|, or of a thousandth of the range if that is more
_TOUCHING = 1e-6  # box widths


class Active(NamedTuple):
    """The multiplier is how fast the best f improves as the constraint is eased.

    An equality's is how fast it improves as h is allowed above 0, so it may be negative.
    """

    name: str
    multiplier: float


def evaluations_needed(problem: Problem) -> int:
    return 1 + 2 * len(free_variables(problem))


def _slopes(problem: Problem, x: Array) -> tuple[Array, Array]:
    """The values of f, g and h at x, and their slopes per box width, by central differences."""
    free, widths = free_variables(problem), problem.upper - problem.lower
    steps = np.diag(difference_steps(problem, x, _DIFFERENCE))[free]
    above, below = ((x + way * steps).clip(problem.lower, problem.upper) for way in (1, -1))
    values = problem.measure(np.vstack([x, above, below]))
    with np.errstate(all="ignore"):
        change = np.subtract(*np.split(values[1:], 2)).T
        slopes = change / (above - below).sum(1) * widths[free]
    return values[0], np.where(np.abs(slopes) < 1e100, slopes, 0.0)


def active_at(problem: Problem, x: Array, delta: float) -> tuple[list[Active], float]:
    """The constraints and bounds that x touches, and the share of ∇f that is left unexplained."""
    from scipy.optimize import nnls

    free, widths = free_variables(problem), problem.upper - problem.lower
    if not len(free):
        return [], 0.0
    values, slopes = _slopes(problem, x)
    lengths = np.linalg.norm(slopes, axis=1)
    pushes: list[tuple[str, int, Array]] = []  # a name, the sign of its multiplier, and a gradient
    for j, name in enumerate(problem.constraint_names, 1):
        for sign in (1,) if j <= problem.inequalities else (1, -1):
            slack = delta * (j > problem.inequalities) - sign * values[j]
            if abs(slack) <= max(_TOUCHING * lengths[j], 2e-4 * delta * (j > problem.inequalities)):
                pushes.append((name, sign, sign * slopes[j]))
    for k, j in enumerate(free):
        for side, way, bound in (("lower", -1, problem.lower), ("upper", 1, problem.upper)):
            if abs(x[j] - bound[j]) <= _TOUCHING * widths[j]:
                normal = way * widths[j] * (np.arange(len(free)) == k)
                pushes.append((f"{side} bound of {problem.variables[j].name}", 1, normal))
    pushes = [push for push in pushes if push[2].any()]
    if not pushes:
        return [], float(lengths[0] > 0)
    normals = np.array([push[2] for push in pushes])
    sizes = np.linalg.norm(normals, axis=1)
    weights, rest = nnls((normals / sizes[:, None]).T, -problem.sign * slopes[0])
    found: dict[str, float] = {}
    for (name, sign, _), multiplier in zip(pushes, weights / sizes, strict=True):
        found[name] = found.get(name, 0.0) + sign * float(multiplier)
    return [Active(*pair) for pair in found.items()], rest / lengths[0] if lengths[0] else 0.0
