"""The best point that polished DE can find, and what holds it there."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass

from algorithms.basics.errors import InputError
from algorithms.basics.interruption import BrokenOff, Interrupted, interruptible
from algorithms.basics.words import counted, listed, number
from algorithms.problems.problem import SUCCESS, Optimum, Problem
from algorithms.runs.multipliers import Active, active_at, evaluations_needed
from algorithms.runs.run import Run
from algorithms.state.population import Individual

MOST = 500_000  # evaluations
_PATIENCE, _PATIENCE_PER_VARIABLE = 30_000, 3_000  # evaluations without a gain
_GAIN = 1e-9  # relative
_FIRST_POPULATION = 40
_STATIONARY = 1e-3


@dataclass(frozen=True)
class Solution:
    """`active` is None if it was not worked out. `unexplained` is the share of ∇f that is left."""

    problem: Problem
    delta: float
    best: Individual
    evaluations: int
    active: list[Active] | None = None
    unexplained: float = 0.0

    @property
    def optimum(self) -> Optimum:
        return Optimum(self.best.f, self.delta, points=(tuple(self.best.x.tolist()),))

    @property
    def is_news(self) -> bool:
        """Is it feasible, and better than any optimum that the problem knows for this δ?"""
        target, sign = self.problem.target(self.delta), self.problem.sign
        return self.best.feasible and (target is None or self.best.cost < sign * target - SUCCESS)

    def __str__(self) -> str:
        best, spent = self.best, counted(self.evaluations, "evaluation")
        if best.undefined:
            return f"Every point was undefined, in {spent}. Check the formulas and the bounds."
        pairs = zip(self.problem.variables, best.x, strict=True)
        place = listed((f"{variable.name} = {number(x, 7)}" for variable, x in pairs), 12)
        if not best.feasible:
            return (
                f"No feasible point was found in {spent}, though there may be one. The least "
                f"violation is G = {number(best.violation)}, at {place}."
            )
        text = f"Best found in {spent}, not proved: f = {number(best.f, 9)} at {place}."
        if self.active is None:
            return text
        if not self.active:
            return f"{text} No constraint is active."
        pulls = listed((f"{number(value)} for {name}" for name, value in self.active), 12)
        text += f" Multipliers (how fast f improves as an active limit is eased): {pulls}."
        if self.unexplained > _STATIONARY:
            text += " These are rough: the problem is not smooth there, or f can still improve."
        return text


def least_budget(problem: Problem) -> int:
    return 2 * _FIRST_POPULATION + evaluations_needed(problem)


def solve(
    problem: Problem, delta: float, budget: int = MOST, going: Callable[[int], bool] = bool
) -> Solution:
    """Search until gains cease, the budget is spent, or `going(evaluations)` is false."""
    if budget < least_budget(problem):
        raise InputError(f"Solving needs at least {least_budget(problem)} evaluations.")
    reserve = evaluations_needed(problem)
    run = Run(problem, "polished-de", evaluations=budget - reserve, parameters={"delta": delta})
    run.source.checkpoints.spacing = 16
    patience = max(_PATIENCE, _PATIENCE_PER_VARIABLE * problem.n)
    record, since = run.best, 0

    def gaining() -> bool:
        nonlocal record, since
        best = run.best
        pairs = (best.violation, record.violation), (best.cost, record.cost)
        if not all(math.isclose(*pair, rel_tol=_GAIN, abs_tol=1e-12) for pair in pairs):
            record, since = best, run.evaluations
        return going(run.evaluations) and run.evaluations < since + patience

    with contextlib.suppress(Interrupted, BrokenOff):
        run.run_while(gaining)
        if run.best.feasible and (problem.repeatable or going(run.evaluations)):
            with interruptible():
                active = active_at(problem, run.best.x, delta)
            return Solution(problem, delta, run.best, run.evaluations + reserve, *active)
    return Solution(problem, delta, run.best, run.evaluations)
