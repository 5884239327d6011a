"""Does a log belong to the problem that was attached to it?"""

from collections.abc import Iterator, Sequence

import numpy as np

from algorithms.basics.kernel import Array
from algorithms.basics.words import apart, counted, number
from algorithms.problems.problem import SUCCESS, Problem

_MOST_ROWS = 2000  # that are evaluated again
_NEGLIGIBLE = 1e-9


def disagreements(
    attached: Problem, logged: Problem, x: Array, values: Array, deltas: Array, lines: Sequence[int]
) -> Iterator[str]:
    """`values` are the log's rows of f, g and h, as `logged` outlines them."""
    f, name = values[:, 0], attached.name
    defined = np.isfinite(f) & ~np.isnan(values).any(1)
    excess = _worst(logged, _excesses(logged, values, deltas))
    feasible = defined & (excess <= 0)
    best = np.argsort(np.where(feasible, logged.sign * f, np.inf))[:10]
    if attached.repeatable:
        spread = np.linspace(0, len(x) - 1, min(len(x), _MOST_ROWS)).astype(int)
        rows = np.union1d(spread, best)
        ours, play = _measured(attached, x[rows])
        close = np.isclose(ours[:, 0], f[rows], 1e-3, 1e-6 + play[:, 0], equal_nan=True)
        for k in np.flatnonzero(~close)[:1]:
            yield (
                f"At line {lines[rows[k]]} the log has f = {number(f[rows[k]])}, but {name} gives "
                f"{number(ours[k, 0])}. Is it the right problem?"
            )
        each, margin = _excesses(attached, ours, deltas[rows]), play[:, 1:] + _NEGLIGIBLE
        too_kind = feasible[rows] & (_worst(attached, each - margin) > 0)
        too_harsh = (excess[rows] > _NEGLIGIBLE) & (_worst(attached, each + margin) < 0)
        for k in np.flatnonzero((too_kind | too_harsh) & defined[rows])[:1]:
            said, found = ("feasible", "infeasible") if too_kind[k] else ("infeasible", "feasible")
            yield (
                f"The point at line {lines[rows[k]]} is {said} in the log, but {found} in {name}. "
                "Are the constraint columns all there, and met when ≤ 0?"
            )
            return
    elif logged.m != attached.m and logged.m != 1:  # one column may be their total
        yield f"The log has {counted(logged.m, 'constraint')}, but {name} has {attached.m}."
    row = best[0]
    target = attached.target(float(deltas[row]))
    if target is None or not feasible[row]:
        return
    rounding = _half_digit(f[defined]) + SUCCESS * max(1, abs(target))
    if logged.sign * (target - f[row]) > rounding:
        theirs, known = apart(f[row], target)
        yield (
            f"At line {lines[row]} the log has a feasible f = {theirs}, which beats f* = {known} "
            f"of {name}. Do both have the same constraints and sense?"
        )


def _excesses(problem: Problem, values: Array, deltas: Array) -> Array:
    """By how much each constraint is violated; negative where it has room."""
    split = 1 + problem.inequalities
    return np.column_stack([values[:, 1:split], np.abs(values[:, split:]) - deltas[:, None]])


def _worst(problem: Problem, excesses: Array) -> Array:
    if problem.any_of and problem.m:
        return excesses.min(1)
    return excesses.max(1, initial=-np.inf)


def _measured(problem: Problem, x: Array) -> tuple[Array, Array]:
    """Rows of f, g and h, and how far the rounding of x in the log may have moved each."""
    values = problem.measure(np.ascontiguousarray(x))
    play = np.zeros_like(values)
    for j, variable in enumerate(problem.variables):
        if not variable.step:
            moved = np.array(x, order="C")
            moved[:, j] += _half_digit(x[:, j]) + 5e-6 * np.abs(x[:, j])  # or six digits in all
            with np.errstate(invalid="ignore"):
                play += np.nan_to_num(np.abs(problem.measure(moved) - values), posinf=0)
    return values, play


def _half_digit(column: Array) -> float:
    """Half a unit of the last decimal that was printed. At least two are assumed."""
    decimals = next((d for d in range(2, 13) if np.array_equal(column.round(d), column)), 13)
    return 0.5 * 10.0**-decimals
