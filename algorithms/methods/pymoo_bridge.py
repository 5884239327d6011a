"""Steps a pymoo single-objective algorithm on one of our problems, by ask and tell."""

import copy
import functools
import importlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.basics.extras import require_extra
from algorithms.basics.foreign import is_a
from algorithms.basics.words import unknown
from algorithms.methods.method import require
from algorithms.methods.observed import Observed, Snapshot
from algorithms.operators.sampling import Sampling
from algorithms.phases.phase import Phase
from algorithms.state.search import Search

NAMES = {"ga": "GA", "de": "DE", "pso": "PSO", "es": "ES", "sres": "SRES", "isres": "ISRES"}
_WORST = 1e100  # what pymoo is told about an undefined or infinite value
_MEMORIES = "They are the particles' memories, each one's best point so far, not their positions."


def is_pymoo_algorithm(value: object) -> bool:
    return is_a(value, "pymoo", "Algorithm")


def ignores_seed(algorithm: object) -> bool:
    """These make random generators of their own, which cannot be reached."""
    return is_a(algorithm, "pymoo", "PatternSearch", "CMAES", "DIRECT")


class _Pymoo(Observed):
    """pymoo's state cannot be rewound, so each population is kept and played back."""

    presets = {"paper": {"evaluations": 50_000}, "classroom": {"evaluations": 10_000}}
    template: Any
    snapshots: list[Snapshot]

    def prepare(self) -> None:
        self.snapshots = []
        self.theirs: Any = None
        self.asked: Any = None

    def generation(self, search: Search) -> Iterator[Phase]:
        if self.theirs is None:
            self._set_up(search)
        if search.generation == len(self.snapshots):
            self._tell(search.copy())
        return super().generation(search)

    def finished(self, search: Search) -> bool:
        if search.generation + 1 < len(self.snapshots):
            return False
        return self.asked is None or search.evaluations + len(self._batch()) > search.budget

    def _set_up(self, search: Search) -> None:
        from pymoo.core.problem import Problem

        class Shell(Problem):
            def _evaluate(self, *_: Any, **__: Any) -> None:
                raise InputError(
                    "This pymoo algorithm evaluates points by itself, outside the budget. Return "
                    "them from `_infill` instead."
                )

        problem = self.problem
        self.shell = Shell(
            n_var=problem.n,
            n_obj=1,
            n_ieq_constr=problem.m,
            xl=problem.lower.copy(),
            xu=problem.upper.copy(),
        )
        self.theirs = copy.deepcopy(self.template)
        seed = int(search.copy().generator().integers(2**31))
        self.theirs.setup(self.shell, seed=seed, termination=("n_eval", search.budget))
        if is_a(self.theirs, "pymoo", "ES"):  # it does not pass its generator to its survival
            survival = self.theirs.survival
            survival.do = functools.partial(survival.do, random_state=self.theirs.random_state)
        self.asked = self.theirs.ask()
        count = len(self._batch())
        require(count <= search.budget, f"evaluations must be at least {count} for {self.title}.")

    def _batch(self) -> Any:
        from pymoo.core.population import Population

        return self.asked if isinstance(self.asked, Population) else Population.create(self.asked)

    def _tell(self, search: Search) -> None:
        from pymoo.problems.static import StaticProblem

        batch = self._batch()
        asked = batch.get("X")
        sample = Sampling(search, np.array(asked, float, order="C"), "asked for")
        done = search.evaluate(search.offspring(sample).children)
        bits = asked.dtype == bool and np.array_equal(asked, done.x)  # its operators need the type
        batch.set(
            "X",
            asked if bits else done.x.copy(),
            "ours",
            np.column_stack([done.f, done.constraints]),
        )
        violations = np.where(done.undefined[:, None], _WORST, done.violations(search.delta))
        told = {"F": np.minimum(done.cost, _WORST)[:, None], "G": np.minimum(violations, _WORST)}
        static = StaticProblem(self.shell, **told)
        self.theirs.evaluator.eval(static, batch, skip_already_evaluated=False)
        self.theirs.tell(infills=self.asked)
        members = self.theirs.pop if self.theirs.pop is not None else batch
        x, values = (np.array(members.get(key), float, order="C") for key in ("X", "ours"))
        self.snapshots.append(
            Snapshot(search.generation, search.evaluations, search.delta, x, values)
        )
        self.asked = self.theirs.ask() if self.theirs.has_next() else None


def pymoo_method(algorithm: Any) -> type[Observed]:
    title = f"pymoo's {type(algorithm).__name__}"
    if is_a(algorithm, "pymoo", "MixedVariableGA", "Optuna"):
        raise InputError(
            f"{title} needs points as dictionaries, and ours are arrays. Remove `algorithm`, or "
            "use GA(): any algorithm here can search mixed variables."
        )
    attributes = {
        "template": algorithm,
        "title": title,
        "remark": _MEMORIES if is_a(algorithm, "pymoo", "PSO", "EPPSO") else "",
        "revision": int(is_a(algorithm, "pymoo", "SRES")),
    }
    return type("Pymoo", (_Pymoo,), attributes)


def named_pymoo_method(name: str) -> type[Observed]:
    if (key := name.lower()) not in NAMES:
        raise InputError(unknown("pymoo algorithm", name, NAMES))
    require_extra("pymoo", "pymoo")
    module = importlib.import_module(f"pymoo.algorithms.soo.nonconvex.{key}")
    return pymoo_method(getattr(module, NAMES[key])())
