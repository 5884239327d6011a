"""The background of decision space, computed for exactly the range in view."""

import math
import time
from dataclasses import dataclass, field

import numpy as np
from contourpy import contour_generator

from algorithms.basics.interruption import interruptible
from algorithms.basics.kernel import Array
from algorithms.problems.formula_problem import FormulaProblem
from algorithms.problems.problem import Problem

FINE, COARSE = 200, 20  # grid points per side
_PATIENCE = 1.0  # seconds that a Python problem may take unasked
_FAR = 1e300

Outline = list[Array]  # closed loops, filled by the even-odd rule


@dataclass(frozen=True)
class Slice:
    """The plane of variables `axes` through `anchor`, between two corners."""

    problem: Problem
    axes: tuple[int, int]
    anchor: tuple[float, ...]
    low: tuple[float, float]
    high: tuple[float, float]
    delta: float
    through: str = field(default="", compare=False)  # whose point the anchor is
    insist: bool = False  # sample even if the problem is slow


@dataclass(frozen=True)
class Landscape:
    """The feasible region is what all `violated` areas leave over, or the union of `satisfied`.

    Each constraint is traced by itself, so a sliver far thinner than the grid keeps its shape.
    """

    slice: Slice
    satisfied: list[Outline] = field(default_factory=list)
    violated: list[Outline] = field(default_factory=list)
    undefined: Outline = field(default_factory=list)
    boundaries: dict[int, list[Array]] = field(default_factory=dict)  # by constraint
    curves: dict[int, list[Array]] = field(default_factory=dict)  # an equality's feasible parts
    contours: list[list[Array]] = field(default_factory=list)  # by level
    curve: Array | None = None  # f(x), for one variable
    sampled: bool = True
    any_feasible: bool = True

    @property
    def any_curve(self) -> bool:
        return any(self.curves.values())


class Surveyor:
    """Remembers its last grid, so that a change of δ alone evaluates nothing."""

    def __init__(self) -> None:
        self._last: tuple[object, Array] | None = None
        self._pace: tuple[Problem, float] | None = None

    def survey(self, view: Slice) -> Landscape:
        if not all(a < b for a, b in zip(view.low, view.high, strict=True)):
            return Landscape(view)
        key = (view.problem, view.axes, view.anchor, view.low, view.high)
        if self._last is None or self._last[0] != key:
            side = self._side(view)
            if side < COARSE and not view.insist:
                return Landscape(view, sampled=False)
            self._last = key, self._sample(view, max(side, COARSE))
        with np.errstate(all="ignore"):
            return _traced(view, self._last[1])

    def _side(self, view: Slice) -> int:
        problem = view.problem
        if isinstance(problem, FormulaProblem):
            affordable = 4e7 / (problem.n + len(problem.program.code) + 20 * problem.m)
            return int(np.clip(math.sqrt(affordable), COARSE, FINE))
        if self._pace is None or self._pace[0] is not problem:
            count, start = 32 if problem.vectorised else 1, time.perf_counter()
            problem.measure(np.tile(view.anchor, (count, 1)))
            self._pace = problem, (time.perf_counter() - start) / count
        return min(FINE, int(math.sqrt(_PATIENCE / max(self._pace[1], 1e-9))))

    def _sample(self, view: Slice, side: int) -> Array:
        """Values by (quantity, row, column)."""
        problem, line = view.problem, view.problem.n == 1
        columns, rows = (side * 4, 1) if line else (side, side)
        points = np.tile(np.array(view.anchor, float), (rows * columns, 1))
        if not line:
            points[:, view.axes[1]] = np.linspace(view.low[1], view.high[1], rows).repeat(columns)
        points[:, view.axes[0]] = np.tile(np.linspace(view.low[0], view.high[0], columns), rows)
        points = points.clip(problem.lower, problem.upper)
        size = len(points) if problem.repeatable else columns if problem.vectorised else 1
        parts = []
        with interruptible() as check:
            for first in range(0, len(points), size):
                if not problem.repeatable:
                    check()
                parts.append(problem.measure(points[first : first + size]))
        grid = np.concatenate(parts).T.reshape(-1, rows, columns)
        return np.ascontiguousarray(grid.repeat(2, axis=1) if line else grid)


def _others_hold(view: Slice, grid: Array, places: Array, equality: int) -> Array:
    """Which points on an equality's curve are feasible. `places` are in units of grid cells."""
    corner = np.minimum(places.astype(int), np.array(grid.shape[:0:-1]) - 2)
    (column, row), (across, up) = corner.T, (places - corner).T
    values = np.zeros((len(grid), len(places)))
    for right, above in ((0, 0), (0, 1), (1, 0), (1, 1)):
        weight = (across if right else 1 - across) * (up if above else 1 - up)
        values += np.where(weight > 0, weight * grid[:, row + above, column + right], 0)
    values[1 + equality] = 0
    problem = view.problem
    g, h = np.split(values[1:], [problem.inequalities])
    met = np.vstack([g <= 0, np.abs(h) <= view.delta])
    defined = np.isfinite(values[0]) & ~np.isnan(values).any(0)
    return defined & (met.any(0) if problem.any_of else met.all(0))


def _where(line: Array, holds: Array) -> list[Array]:
    """The stretches of a line along which something holds."""
    edges = np.flatnonzero(np.diff(np.r_[False, holds, False]))
    return [line[first:end] for first, end in zip(edges[::2], edges[1::2], strict=True)]


def _traced(view: Slice, grid: Array) -> Landscape:
    problem, line = view.problem, view.problem.n == 1
    low, high = np.array(view.low), np.array(view.high)
    if line:
        low[1], high[1] = -_FAR, _FAR
    cell = (high - low) / (np.array(grid.shape[:0:-1]) - 1)

    def lines(values: Array, levels: Array | list[float]) -> list[list[Array]]:
        tracer = contour_generator(z=np.ma.masked_invalid(values))
        return [[low + cell * np.asarray(part) for part in tracer.lines(v)] for v in levels]

    def above_zero(values: Array) -> Outline:
        tracer = contour_generator(z=values, fill_type="ChunkCombinedOffset")
        (points,), (offsets,) = tracer.filled(0.0, np.inf)  # type: ignore[misc]
        if points is None or offsets is None:
            return []
        return np.split(low + cell * points, offsets[1:-1])

    undefined = ~np.isfinite(grid[0]) | np.isnan(grid[1:]).any(0)
    boundaries, areas, met = {}, [], []
    for j, raw in enumerate(grid[1:].clip(-1e100, 1e100)):
        equality = j >= problem.inequalities
        if (raw > 0).any() and (raw <= 0).any():
            boundaries[j] = lines(raw, [0.0])[0]
        excesses = [raw - view.delta, -raw - view.delta] if equality else [raw]
        met.append(np.all([excess <= 0 for excess in excesses], axis=0))
        if problem.any_of:
            excesses = [-np.max(excesses, axis=0)]
        areas += [
            above_zero(np.nan_to_num(excess, nan=0.0)) for excess in excesses if (excess > 0).any()
        ]
    curves = {}
    for j in boundaries.keys() & range(problem.inequalities, problem.m):
        holds = [_others_hold(view, grid, (part - low) / cell, j) for part in boundaries[j]]
        curves[j] = [
            stretch for pair in zip(boundaries[j], holds, strict=True) for stretch in _where(*pair)
        ]
    f = np.where(np.isfinite(grid[0]), grid[0], np.nan)
    finite = f[::4, ::4][np.isfinite(f[::4, ::4])]
    contours = []
    if len(finite) and not line:
        # Quantiles spread the lines evenly over the picture, however steep f is.
        levels = np.unique(np.quantile(finite, np.linspace(0.02, 0.95, 11), method="nearest"))
        contours = lines(f, levels) if len(levels) > 1 else []
        # Over a rugged f the longest lines would grey the whole picture, so they are left out.
        lengths = np.array([sum(map(len, parts)) for parts in contours], float)
        order = lengths.argsort()
        kept = order[(lengths[order].cumsum() <= 22 * len(f)) | (np.arange(len(order)) < 2)]
        contours = [contours[k] for k in kept]
    either = problem.any_of and problem.m > 0
    return Landscape(
        view,
        satisfied=areas
        if either
        else [[np.array([low, (low[0], high[1]), high, (high[0], low[1])])]],
        violated=[] if either else areas,
        undefined=above_zero(undefined - 0.5) if undefined.any() else [],
        boundaries=boundaries,
        curves=curves,
        contours=contours,
        curve=np.column_stack([np.linspace(low[0], high[0], f.shape[1]), f[0]]) if line else None,
        any_feasible=bool((np.any if either else np.all)(met, axis=0).any()) if met else True,
    )
