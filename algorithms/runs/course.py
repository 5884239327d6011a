"""The whole course of one run: it makes new generations, and makes old ones again on request."""

from typing import Any, NamedTuple

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.basics.interruption import Interrupted
from algorithms.basics.kernel import Array
from algorithms.basics.parameters import Settings
from algorithms.basics.user_code import UserCodeError, report_errors_of
from algorithms.methods.method import Method
from algorithms.methods.plug_in_names import curve_name, lone_member
from algorithms.methods.registry import Algorithm
from algorithms.phases.phase import Note, Phase
from algorithms.problems.problem import Problem
from algorithms.runs.checkpoints import Checkpoints
from algorithms.runs.history import History
from algorithms.runs.tape import Tape
from algorithms.state.population import Population, X
from algorithms.state.search import Search


class Moment(NamedTuple):
    """A phase, and how things stood just after it."""

    phase: Phase
    population: Population
    archive: Population
    best: Array
    evaluations: int
    delta: float


class Generation:
    """One generation's phases. `search` is the state at its end, until `advance` is given it."""

    __slots__ = ("before", "moments", "number", "search")

    def __init__(self, search: Search, before: Population, moments: list[tuple[Any, ...]]) -> None:
        self.number, self.search = search.generation, search
        self.before, self.moments = before, moments

    def __len__(self) -> int:
        return len(self.moments)

    def moment(self, index: int) -> Moment:
        return Moment(*self.moments[index])

    def phases(self, last: int | None = None) -> list[Phase]:
        return [moment[0] for moment in self.moments[: None if last is None else last + 1]]


def _standing(phase: Phase, search: Search) -> tuple[Any, ...]:
    return phase, search.population, search.archive, search.best, search.evaluations, search.delta


def lone_moment(search: Search, phase: Phase) -> Generation:
    return Generation(search, search.nobody, [_standing(phase, search)])


class Course:
    """`stages` maps the first generation that some settings apply to, to those settings."""

    ended = False  # whether the last generation has been reached
    limitation = ""  # why not every generation can be shown, if that is so
    notice = ""  # why it cannot go past what was stored, though all of that can be shown

    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        seed: int,
        budget: int,
        stages: dict[int, Settings],
    ) -> None:
        self.problem, self.algorithm, self.seed, self.budget = problem, algorithm, seed, budget
        self.stages = dict(sorted(stages.items()))
        self.methods = [(g, algorithm.build(problem, stages[g])) for g in reversed(self.stages)]
        self.method = self.methods[-1][1]  # for what no branch can change
        self.delta: float = stages[0]["delta"]
        self.history = History([curve.name for curve in algorithm.curves], problem.m)
        self.checkpoints = Checkpoints()
        self.tape = None if problem.repeatable else Tape(problem)
        if budget < self.method.size:
            raise InputError(
                f"evaluations must be at least {self.method.size}, the size of the first "
                f"population, not {budget}."
            )

    @property
    def explains(self) -> bool:
        """Can its generations be made again, with their phases and reasons?"""
        return self.method.explains and not self.limitation

    @property
    def warning(self) -> str:
        """What is doubtful in the files that the algorithm comes from."""
        if not self.algorithm.scripts:
            return ""
        notices = " ".join([*self.algorithm.notices, lone_member(self.method)]).strip()
        return notices and f"{self.algorithm.scripts[0].name}: {notices}"

    def method_at(self, generation: int) -> Method:
        for first, method in self.methods:
            if first <= generation:
                return method
        return self.method

    def finished(self, search: Search) -> bool:
        finished = self.method_at(search.generation + 1).finished(search)
        self.ended |= finished
        return finished

    def blank(self) -> Search:
        return Search(
            self.problem, self.seed, self.budget, self.delta, self.method.extra, self._measure
        )

    def advance(self, search: Search) -> Generation:
        """Run the next generation, changing `search`."""
        before = search.population
        search.generation = number = search.generation + 1
        method = self.method_at(number)
        moments = []
        try:
            for phase in method.generation(search) if number else method.start(search):
                moments.append(_standing(phase, search))
            if self.algorithm.scripts:
                _check_user_generation(search, moments)
                _adopt_user_generation(self.algorithm, search, moments)
        except (Interrupted, UserCodeError):
            raise
        except (Exception, SystemExit) as error:
            if not self.algorithm.scripts:
                raise
            raise UserCodeError(error, self.algorithm.scripts[0].path) from error
        if number == self.history.length:
            self.history.append(search)
            self.checkpoints.offer(search)
        return Generation(search, before, moments)

    def replay(self, number: int, nearby: Generation | None = None) -> Generation:
        """Generation `number`, or the last if the run ends sooner. No state is disturbed."""
        state = self.checkpoints.up_to(number - 1)
        if nearby and (state.generation if state else -1) < nearby.number < number:
            state = nearby.search
        if state and self.finished(state):
            return self.replay(state.generation)
        search = state.copy() if state else self.blank()
        search.measure = self._measure  # a branch shares its early checkpoints
        while True:
            generation = self.advance(search)
            if generation.number >= number or self.finished(search):
                break
        self.verify(search)
        return generation

    def verify(self, search: Search) -> None:
        if not self.history.agrees(search):
            raise InputError(
                f"Generation {search.generation} came out differently the second time. An "
                "algorithm must keep all its state in `search` and draw its random numbers there."
            )

    def _measure(self, rows: Array, first: int) -> Array:
        return self.tape.measure(rows, first) if self.tape else self.problem.measure(rows, X)

    def branch(self, at: Search, settings: Settings) -> "Course":
        """A course that shares everything up to the state `at`, and then uses other settings."""
        after = at.generation + 1
        stages = {g: old for g, old in self.stages.items() if g < after} | {after: settings}
        twin = Course(self.problem, self.algorithm, self.seed, self.budget, stages)
        twin.history, twin.checkpoints = self.history.first(after), self.checkpoints.first(after)
        if self.tape:
            twin.tape = Tape(self.problem, self.tape.values[: at.evaluations])
        return twin


def _adopt_user_generation(
    algorithm: Algorithm, search: Search, moments: list[tuple[Any, ...]]
) -> None:
    """Keep its curves apart from ours, and report the errors of records that are read later."""
    for curve in (*algorithm.method.curves, *algorithm.handler.curves):
        if curve.name in search.memory:
            search.memory[curve_name(curve.name)] = value = search.memory[curve.name]
            if isinstance(value, Population) or np.size(value) != 1:
                raise TypeError(f"search.memory['{curve.name}'] is a curve: keep one number in it")
    for phase, *_ in moments:
        for record in (phase, phase.ranking, *(variation for _, variation in phase.broods)):
            if not type(record).__module__.startswith(("algorithms.", "builtins")):
                report_errors_of(type(record), algorithm.scripts[0].path)


def _check_user_generation(search: Search, moments: list[tuple[Any, ...]]) -> None:
    """Hold a user's method to what the built-in ones do by construction."""
    if not all(isinstance(moment[0], Phase) for moment in moments):
        raise TypeError("a generation may only yield phases, such as Note(name, text)")
    population = search.population
    if not isinstance(population, Population) or not (population.violation >= 0).all():
        raise TypeError("search.population must be made of results of search.evaluate")
    if not len(population):
        raise InputError("search.population is empty")
    last = moments.pop()[0] if moments else Note("generation", "One generation has passed.")
    moments.append(_standing(last, search))  # it may have changed things after its last yield
    idle = search.memory.get("_idle", (0, 0))
    idle = (search.evaluations, idle[1] + 1 if idle[0] == search.evaluations else 0)
    search.memory["_idle"] = list(idle)
    if idle[1] > 1000:
        raise InputError("1,000 generations in a row evaluated nothing, so the run would never end")
