"""Problems whose values come from Python functions, and stand-ins for when those may not run."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.basics.kernel import Array
from algorithms.basics.user_code import Script, UserCodeError
from algorithms.problems.problem import Optimum, Problem, Variable
from algorithms.problems.problem_file import SENSES, read_variables

Function = Callable[[Array], Any]


class PythonProblem(Problem):
    """Each function takes one point, or with `vectorised` an (N, n) array of them.

    `inequalities` (each ≤ 0) and `equalities` (each = 0) are lists of functions that give one value
    per point.
    """

    repeatable = False
    script: Script | None = None

    def __init__(
        self,
        name: str,
        variables: Mapping[str, Any] | Sequence[Variable],
        objective: Function,
        inequalities: Sequence[Function] = (),
        equalities: Sequence[Function] = (),
        *,
        maximise: bool = False,
        best_known: float | None = None,
        vectorised: bool = False,
    ) -> None:
        super().__init__(
            name,
            list(read_variables(variables) if isinstance(variables, Mapping) else variables),
            len(inequalities),
            len(equalities),
            maximise=maximise,
            optimum=Optimum(None if best_known is None else float(best_known)),
        )
        self.functions, self.vectorised = (objective, *inequalities, *equalities), vectorised
        self._lock = threading.Lock()  # the run and the background are on different threads

    def measure(self, table: Array, start: int = 0) -> Array:
        x = table[:, start : start + self.n]
        if self.vectorised and len(x):
            return self._call(x)
        return np.array([self._call(point)[0] for point in x]).reshape(-1, 1 + self.m)

    def _call(self, x: Array) -> Array:
        try:
            with self._lock, np.errstate(all="ignore"):
                return self.compute(x)
        except (Exception, SystemExit) as error:
            if x.ndim == 2 and len(x) > 1:  # look for the point that causes it
                for k in range(len(x)):
                    self._call(x[k : k + 1])
            code = getattr(self.functions[0], "__code__", None)
            filename = self.script.path if self.script else code.co_filename if code else self.name
            raise UserCodeError(error, filename, x.ravel() if x.size == self.n else None) from error

    def compute(self, x: Array) -> Array:
        count = len(x) if x.ndim == 2 else 1
        columns = []
        for label, function in zip(["f", *self.constraint_names], self.functions, strict=True):
            result = np.asarray(function(x.copy()))
            if result.dtype.kind == "c":  # Python gives (-1) ** 0.5 as a complex number
                result = np.where(result.imag == 0, result.real, np.nan)
            if result.dtype.kind not in "fiu" or result.size != count:
                raise TypeError(
                    f"{label} must give one number per point, not {result.tolist()!r:.60}"
                )
            columns.append(result.reshape(count))
        return np.column_stack(columns).astype(float)

    def recipe(self) -> dict[str, Any]:
        return outline(self, self.script)


class Recorded(Problem):
    """A problem of which only the outline and recorded values are known."""

    repeatable = False
    script: Script | None = None
    attached: Problem | None = None

    @property
    def scenery(self) -> Problem | None:
        return self.attached

    def measure(self, table: Array, start: int = 0) -> Array:
        raise InputError(
            f"Only recorded values of '{self.name}' are known. To go further its Python code must "
            "run: open the session again and allow that."
        )

    def recipe(self) -> dict[str, Any]:
        attached = {"attached": self.attached.recipe()} if self.attached else {}
        return outline(self, self.script) | attached


def outline(problem: Problem, script: Script | None) -> dict[str, Any]:
    return {
        "kind": "outline",
        "name": problem.name,
        "variables": [asdict(variable) for variable in problem.variables],
        "inequalities": problem.inequalities,
        "constraints": problem.constraint_names,
        "maximise": problem.maximise,
        "any_of": problem.any_of,
        "optimum": asdict(problem.optimum),
    } | ({"script": asdict(script)} if script else {})


def from_outline(recipe: Mapping[str, Any]) -> Recorded:
    problem = Recorded(
        str(recipe["name"]),
        [Variable(**variable) for variable in recipe["variables"]],
        recipe["inequalities"],
        len(recipe["constraints"]) - recipe["inequalities"],
        maximise=recipe["maximise"],
        optimum=Optimum(**recipe["optimum"]),
        any_of=recipe["any_of"],
    )
    problem.constraint_names = list(map(str, recipe["constraints"]))
    problem.script = Script(**recipe["script"]) if "script" in recipe else None
    return problem


def problem_in(script: Script, names: Mapping[str, Any]) -> PythonProblem | None:
    """The problem that a file defines: as `problem`, or by the same names as a problem file."""
    found = names.get("problem")
    senses = [sense for sense in SENSES if callable(names.get(sense))]
    if any(base.__module__ == "pymoo.core.problem" for base in type(found).__mro__):
        from algorithms.problems.pymoo_problem import PymooProblem

        found = PymooProblem(found)
    elif not isinstance(found, PythonProblem):
        if not senses or not isinstance(names.get("variables"), Mapping):
            return None
        functions = {key: names.get(key, []) for key in ("inequalities", "equalities")}
        for key, value in functions.items():
            if not (isinstance(value, list | tuple) and all(map(callable, value))):
                raise InputError(f"In {script.path}, {key} must be a list of functions.")
        found = PythonProblem(
            str(names.get("name", script.stem)),
            names["variables"],
            names[senses[0]],
            *functions.values(),
            maximise=SENSES[senses[0]],
            best_known=names.get("best_known"),
            vectorised=bool(names.get("vectorized", names.get("vectorised"))),
        )
    found.script = script
    return found
