"""A run's result in words."""

import numpy as np

from algorithms.basics.words import listed, number
from algorithms.runs.run import Run
from algorithms.state.population import Population


def outcome(run: Run) -> str:
    """The result so far in one sentence. An infeasible point is never called a solution."""
    best, problem = run.best, run.problem
    if best.undefined:
        return "No feasible point found: every point so far is undefined."
    judged = "" if run.moment.delta == run.delta else f" at the final δ = {number(run.delta)}"
    if not best.feasible:
        each = Population(run.moment.best, problem).violations(run.delta)[0]
        names = listed(problem.constraint_names[j] for j in np.flatnonzero(each))
        return (
            f"No feasible point found{'' if run.finished else ' yet'}{judged}. "
            f"The least violation is G = {number(best.violation)}, violating {names}."
        )
    text = f"Best feasible f = {number(best.f, 9)}{judged}"
    if run.error is not None:
        return f"{text}, error {number(run.error, 2)}."
    if problem.best_known is not None:
        return f"{text}; f* assumes δ = {number(problem.optimum.delta)} and is not comparable."
    return f"{text}."
