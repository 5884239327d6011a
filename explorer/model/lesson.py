"""Lessons: TOML files whose steps drive the explorer. They never run code."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.basics.files import ASSETS, read_text, write_text
from algorithms.basics.words import unknown
from algorithms.methods.algorithm import Algorithm
from algorithms.methods.registry import find_algorithm
from algorithms.problems.catalogue import load_problem, problem_names
from algorithms.problems.formula_problem import FormulaProblem
from algorithms.problems.problem import Problem
from algorithms.problems.problem_file import parse_problem, read_toml
from algorithms.problems.sphere import Sphere
from algorithms.runs.events import KINDS, Event
from algorithms.runs.run import Run
from algorithms.state.population import feasibility_order
from explorer.model.comparison import Comparison, Entrant
from explorer.model.setup import Setup, is_built_in

FORMAT = 1
FOLDER = ASSETS / "lessons"
SELECTIONS = ("best", "infeasible-survivor", "feasible-dropped", "child", "last-child", "archived")
_SETUP_KEYS = (
    "problem",
    "source",
    "sphere",
    "algorithm",
    "preset",
    "seed",
    "evaluations",
    "parameters",
)
_KEYS: tuple[str, ...] = (
    *_SETUP_KEYS,
    "text",
    "until",
    "value",
    "phase",
    "select",
    "view",
    "lab",
    "claims",
)
_KEYS += ("compare", "delta")
_MOVES = ("start", "next", "end", *KINDS)


@dataclass(frozen=True)
class Step:
    """A step with a `setup` starts a run; any other goes on from the step before."""

    text: str
    setup: Setup | None = None
    until: str = ""
    value: float = 0
    phase: str | int = ""  # a phase's name, which is searched for, or its number
    select: str | int = ""
    view: Mapping[str, Any] = field(default_factory=dict)
    lab: Mapping[str, Any] | None = None  # shows the search-bias lab, with these overlays
    comparison: Comparison | None = None  # shows runs side by side, after `value` evaluations
    claims: tuple[str, ...] = ()  # what the text asserts, as formulas for tests to check

    def move(self, run: Run) -> bool:
        """Take the run to this step's moment. False if the run ended before it came."""
        found = True
        if self.until == "next":
            run.seek(run.generation + max(1, int(self.value)))
        elif self.until == "end":
            run.finish()
        elif self.until in ("start", "generation"):
            run.seek(int(self.value))
        elif self.until == "first-feasible" and run.best.feasible:
            pass
        elif self.until:
            found = run.run_until(Event(self.until, self.value))
        if isinstance(self.phase, int):
            run.seek(run.position.generation, self.phase)
        elif self.phase:
            if self.until:
                run.seek(run.position.generation, 0)
            else:
                run.step_phase()
            while not run.finished and (run.phase.name != self.phase or self._nobody(run)):
                run.step_phase()
            found &= run.phase.name == self.phase
        return found

    def _nobody(self, run: Run) -> bool:
        return bool(self.select) and self.selected(run) is None

    def selected(self, run: Run) -> int | None:
        if not isinstance(self.select, str):
            return self.select
        alive, phases = (
            run.source.survivors(run.population),
            run.now.phases(run.position.phase),
        )
        broods = [brood.children.ids for phase in phases for brood in phase.broods]
        ids = np.empty(0, int)
        if self.select == "best":
            ids = alive.ids[feasibility_order(alive.rows)]
        elif self.select == "infeasible-survivor":
            ids = alive.ids[~alive.feasible]
        elif self.select == "archived":
            ids = run.moment.archive.ids[::-1]
        elif self.select == "feasible-dropped":
            for children in filter(None, (phase.evaluated for phase in phases)):
                ids = np.intersect1d(children.ids[children.feasible], run.phase.dropped())
        elif self.select and broods:
            ids = broods[-1][:: -1 if self.select == "last-child" else 1]
        return int(ids[0]) if len(ids) else None


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]

    def stage(self, index: int, seed: int | None = None) -> tuple[Run, bool]:
        """The run at a step, however that step was reached, and whether its moment came."""
        first = max(k for k in range(index + 1) if self.steps[k].setup)
        setup = self.steps[first].setup
        assert setup is not None
        run = (setup if seed is None else replace(setup, seed=seed)).start()
        return run, [step.move(run) for step in self.steps[first : index + 1]][-1]


def _problem(entry: Mapping[str, Any]) -> Problem | None:
    if "source" in entry:
        return parse_problem(entry["source"], str(entry.get("problem", "Problem")))
    if "sphere" in entry:
        return Sphere(**entry["sphere"])
    if "problem" in entry and entry["problem"] not in problem_names():
        raise InputError(unknown("built-in problem", entry["problem"], problem_names()))
    return load_problem(entry["problem"]) if "problem" in entry else None


def _algorithm(name: str) -> Algorithm:
    if ":" in name or name.lower().endswith(".py"):
        raise InputError("A lesson can only use built-in algorithms.")
    return find_algorithm(name, {})


def _comparison(entry: Mapping[str, Any], setup: Setup) -> Comparison:
    entrants = [
        Entrant(_algorithm(one["algorithm"]), one.get("parameters", "")) for one in entry["compare"]
    ]
    given = {key: entry[key] for key in ("delta", "evaluations") if key in entry}
    comparison = Comparison(setup.problem, tuple(entrants), setup.preset, setup.seed, **given)
    comparison.setups()
    return comparison


def _step(entry: Mapping[str, Any], earlier: Setup | None) -> Step:
    for key in entry.keys() - set(_KEYS):
        raise InputError(unknown("key", key, _KEYS))
    setup = None
    if earlier is None or entry.keys() & set(_SETUP_KEYS):
        problem = _problem(entry) or (earlier.problem if earlier else Sphere())
        name = entry.get("algorithm", earlier.algorithm.name if earlier else "isres")
        given = {key: entry[key] for key in ("preset", "evaluations", "parameters") if key in entry}
        seed = entry.get("seed", earlier.seed if earlier else 1)
        setup = Setup(problem, _algorithm(name), seed=seed, **given)
        setup.check()
    rest = {
        key: entry[key]
        for key in entry.keys() - set(_SETUP_KEYS) - {"text", "claims", "compare", "delta"}
    }
    step = Step(
        " ".join(entry["text"].split()), setup, claims=tuple(entry.get("claims", ())), **rest
    )
    if step.until and step.until not in _MOVES:
        raise InputError(unknown("event", step.until, _MOVES))
    if step.until in KINDS:
        Event(step.until, step.value)
    if isinstance(step.select, str) and step.select and step.select not in SELECTIONS:
        raise InputError(unknown("selection", step.select, SELECTIONS))
    current = setup or earlier
    phases = ["start", *(current.algorithm.steps_under(current.parameters) if current else ())]
    if isinstance(step.phase, str) and step.phase and step.phase not in phases:
        raise InputError(unknown("phase", step.phase, phases))
    comparison = _comparison(entry, current) if "compare" in entry and current else None
    return replace(step, view=dict(step.view), comparison=comparison)


def lesson_from(document: Mapping[str, Any], name: str) -> Lesson:
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"{name} was written for a newer release. Update Constraint Explorer.")
    if not isinstance(document.get("step"), list) or not document["step"]:
        raise InputError(f"{name} has no steps. Begin each with a line [[step]].")
    steps: list[Step] = []
    setup = None
    for number, entry in enumerate(document["step"], 1):
        try:
            steps.append(_step(entry, setup))
        except KeyError as error:
            raise InputError(f"{name}, step {number}: {error} is missing.") from None
        except (ValueError, TypeError, AttributeError) as error:
            raise InputError(f"{name}, step {number}: {error}") from None
        setup = steps[-1].setup or setup
    return Lesson(str(document.get("title", name)), tuple(steps))


def read_lesson(path: Path) -> Lesson:
    return lesson_from(read_toml(read_text(path).text), path.name)


def shipped_lessons() -> dict[Path, str]:
    return {p: read_toml(read_text(p).text)["title"] for p in sorted(FOLDER.glob("*.toml"))}


def _entry(
    text: str, problem: Problem, algorithms: list[Algorithm], view: Mapping[str, Any]
) -> dict[str, Any]:
    if not isinstance(problem, FormulaProblem) or any(
        a.user_file or not a.method for a in algorithms
    ):
        raise InputError("A lesson can only hold formula problems and built-in algorithms.")
    entry: dict[str, Any] = {"text": text, "problem": problem.name}
    if isinstance(problem, Sphere):
        entry["sphere"] = problem.geometry()
    elif not is_built_in(problem):
        entry["source"] = problem.source
    return entry | {"view": {key: value for key, value in view.items() if value is not None}}


def bookmark(run: Run, text: str, selected: int | None, view: Mapping[str, Any]) -> dict[str, Any]:
    """A lesson step that returns to exactly this moment."""
    if len(run.source.stages) > 1 or run.notice:
        raise InputError("A lesson cannot hold a branch or a stored run. Bookmark the original.")
    entry, setup = _entry(text, run.problem, [run.algorithm], view), Setup.of(run)
    entry |= {"algorithm": run.algorithm.name, "preset": setup.preset, "seed": run.seed}
    entry |= {"evaluations": run.budget, "parameters": dict(setup.parameters)}
    entry |= {"until": "generation", "value": run.position.generation, "phase": run.position.phase}
    return entry if selected is None else entry | {"select": selected}


def comparison_bookmark(
    comparison: Comparison, text: str, spent: int, view: Mapping[str, Any]
) -> dict[str, Any]:
    entrants = comparison.entrants
    entry = _entry(text, comparison.problem, [one.algorithm for one in entrants], view)
    entry |= {"algorithm": entrants[0].algorithm.name, "preset": comparison.preset}
    entry |= {"seed": comparison.seed, "evaluations": comparison.evaluations}
    runs = [{"algorithm": one.algorithm.name, "parameters": one.parameters} for one in entrants]
    return entry | {"delta": comparison.delta, "value": spent, "compare": runs}


def write_lesson(path: Path, title: str, steps: list[dict[str, Any]]) -> None:
    import tomlkit

    write_text(path, tomlkit.dumps({"format": FORMAT, "title": title, "step": steps}))
