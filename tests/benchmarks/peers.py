"""Other implementations of ISRES, each given the problem in the form that is quickest for it."""

import nlopt
import numpy as np
from pymoo.algorithms.soo.nonconvex.isres import ISRES
from pymoo.problems import get_problem

from algorithms.problems.formulas.machine import execute

BUDGET = 350_000


def pymoo_isres(problem):
    """On pymoo's own vectorised problem. Gives a function that runs up to a share of the budget."""
    algorithm = ISRES(n_offsprings=400, rule=60 / 400, gamma=0.85, alpha=0.2)
    theirs = get_problem(f"g{int(problem.name[1:])}")
    algorithm.setup(theirs, termination=("n_eval", BUDGET), seed=1)

    def spend(share):
        while algorithm.evaluator.n_eval < share * BUDGET:
            algorithm.next()

    return spend


def nlopt_isres(problem):
    """With our compiled formulas behind its callbacks, computed once per point."""
    last = []

    def objective(x, _gradient):
        last[:] = execute(*problem.program, np.array(x, ndmin=2), 0)
        return last[0][0]

    def constraints(result, _x, _gradient):
        result[:] = last[0][1:]

    nlopt.srand(1)
    optimiser = nlopt.opt(nlopt.GN_ISRES, problem.n)
    optimiser.set_lower_bounds(problem.lower)
    optimiser.set_upper_bounds(problem.upper)
    optimiser.set_min_objective(objective)
    optimiser.add_inequality_mconstraint(constraints, [0.0] * problem.m)
    optimiser.set_population(400)
    optimiser.set_maxeval(BUDGET)
    optimiser.optimize((problem.lower + problem.upper) / 2)
    return optimiser.last_optimum_value()
