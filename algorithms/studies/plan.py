"""What a study runs: problems × algorithms × seeds, as plain data that can travel."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from algorithms.basics.errors import InputError
from algorithms.basics.parameters import Settings
from algorithms.basics.words import unknown
from algorithms.methods.registry import find_algorithm
from algorithms.problems.catalogue import code_in, load_problem, rebuild
from algorithms.problems.problem import Problem
from algorithms.runs.run import Run, plan, whole

MAX_RUNS = 100_000


@dataclass(frozen=True)
class Cell:
    """One algorithm on one problem, fully settled. `problem` and `algorithm` are their labels."""

    problem: str
    algorithm: str
    recipe: dict[str, Any]
    name: str
    scripts: dict[str, str]
    preset: str
    settings: dict[str, Any]
    evaluations: int
    seeds: tuple[int, int]  # the first, and how many
    target: float | None
    sign: int
    equalities: bool

    @cached_property
    def key(self) -> str:
        """The same for cells whose runs are the same."""
        facts = [self.recipe, self.name, self.scripts, self.settings, self.evaluations]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]

    @property
    def seed_range(self) -> range:
        return range(self.seeds[0], sum(self.seeds))

    @property
    def code(self) -> dict[str, str]:
        """The Python files that running it would run, by path."""
        return self.scripts | code_in(self.recipe)

    def run(self, seed: int) -> Run:
        """This runs `code`, so ask first if the cell came from a file."""
        problem = rebuild(self.recipe, run_code=True)
        algorithm = find_algorithm(self.name, self.scripts)
        return Run(problem, algorithm, seed, self.evaluations, self.settings, self.preset)

    def data(self) -> dict[str, Any]:
        return asdict(self)


def plan_study(
    problems: Sequence[str | Problem],
    algorithms: Sequence[str],
    runs: int,
    seed: int = 1,
    evaluations: int | None = None,
    parameters: Settings | None = None,
    preset: str = "paper",
) -> list[Cell]:
    """Check everything before anything runs.

    An algorithm may be written `name@preset`. A parameter goes to the algorithms that have it.
    """
    if not problems or not algorithms:
        raise InputError("A study needs at least one problem and one algorithm.")
    if not 1 <= whole(runs, "runs") <= MAX_RUNS:
        raise InputError(f"runs must be a whole number from 1 to {MAX_RUNS:,}, not {runs}.")
    entrants = {}
    for label in algorithms:
        name, at, own = label.rpartition("@")
        at = "" if label.lower().endswith(".py") else at
        entrants[label] = find_algorithm(name if at else label), own if at else preset
    names = {p.name: None for algorithm, _ in entrants.values() for p in algorithm.parameters}
    given: Mapping[str, Any] = parameters or {}
    for name in given.keys() - names.keys():
        raise InputError(unknown("parameter", name, names))
    cells: list[Cell] = []
    for entry in dict.fromkeys(problems):
        problem = entry if isinstance(entry, Problem) else load_problem(entry)
        title = problem.name
        while any(cell.problem == title for cell in cells):
            title += "′"
        for label, (algorithm, own) in entrants.items():
            mine = {p.name: given[p.name] for p in algorithm.parameters if p.name in given}
            try:
                course = plan(problem, algorithm, seed, evaluations, mine, own)
            except ValueError as error:
                raise InputError(f"{label} on {title}: {error}") from None
            cells.append(
                Cell(
                    title,
                    label,
                    problem.recipe(),
                    algorithm.name,
                    {script.path: script.source for script in algorithm.scripts},
                    own,
                    json.loads(json.dumps(course.stages[0])),
                    course.budget,
                    (seed, runs),
                    problem.target(course.delta),
                    problem.sign,
                    bool(problem.equalities),
                )
            )
    return cells
