"""A pymoo problem as one of ours."""

from typing import Any

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.basics.kernel import Array
from algorithms.basics.user_code import require_extra
from algorithms.problems.problem import Variable
from algorithms.problems.python_problem import PythonProblem


class PymooProblem(PythonProblem):
    def __init__(self, theirs: Any) -> None:
        name = type(theirs).__name__
        if theirs.n_obj != 1:
            raise InputError(
                f"The pymoo problem {name} has {theirs.n_obj} objectives; one is needed."
            )
        if not isinstance(theirs.xl, np.ndarray) or not isinstance(theirs.xu, np.ndarray):
            raise InputError(f"The pymoo problem {name} needs numeric bounds, xl and xu.")
        step = float(theirs.vtype is int)
        bounds = enumerate(zip(theirs.xl.tolist(), theirs.xu.tolist(), strict=True), 1)
        super().__init__(
            f"pymoo {name}",
            [Variable(f"x{j}", lower, upper, step) for j, (lower, upper) in bounds],
            theirs.evaluate,
            [theirs.evaluate] * theirs.n_ieq_constr,
            [theirs.evaluate] * theirs.n_eq_constr,
            vectorised=not theirs.elementwise,
        )
        self.theirs = theirs

    def compute(self, x: Array) -> Array:
        parts = self.theirs.evaluate(np.array(x, ndmin=2), return_values_of=["F", "G", "H"])
        return np.column_stack(parts).astype(float)


def named_pymoo_problem(name: str) -> PymooProblem:
    require_extra("pymoo", "pymoo")
    from pymoo.problems import get_problem

    try:
        return PymooProblem(get_problem(name))
    except ValueError:
        raise
    except Exception as error:
        raise InputError(f"pymoo cannot make the problem '{name}': {error}") from None
