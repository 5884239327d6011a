"""The source of somebody else's run, of which we see the populations and nothing more."""

from dataclasses import replace
from typing import Any, NamedTuple

from algorithms.basics.kernel import Array
from algorithms.basics.words import counted
from algorithms.methods.algorithm import Algorithm
from algorithms.operators.sampling import Sampling
from algorithms.phases.phase import Note
from algorithms.problems.problem import Problem
from algorithms.runs.generation import standing
from algorithms.runs.source import Source
from algorithms.state.population import BORN, ID, Population, X
from algorithms.state.search import Search


class Snapshot(NamedTuple):
    """One generation: its own number, the evaluations so far, δ, and rows of x and of f, g, h."""

    number: int
    evaluations: int
    delta: float
    x: Array
    values: Array
    ids: Array | None = None


class RecordedSource(Source):
    """Plays `snapshots`. While it is `live`, more may be appended to them."""

    snapshots: list[Snapshot]
    live = False
    remark = ""  # what the points are, if they are not simply the population

    def moments(self, search: Search) -> list[tuple[Any, ...]]:
        seen = self.snapshots[search.generation]
        rows = search.offspring(Sampling(search, seen.x, "read")).children.rows
        rows[:, X : X + self.problem.n] = seen.x  # as given, even if outside our box
        rows[:, BORN] = seen.number
        if seen.ids is not None:
            rows[:, ID] = seen.ids
        search.delta = seen.delta
        search.population = search.adopt(Population(rows, self.problem), seen.values)
        search.evaluations = seen.evaluations
        text = (
            f"Generation {seen.number} of {self.algorithm.title} has "
            f"{counted(len(rows), 'point')}. Another program made them, so phases, parents and "
            "reasons are not known."
        )
        return [standing(Note("observe", f"{text} {self.remark}".strip()), search)]

    def _shown_all(self, search: Search) -> bool:
        return search.generation + 1 >= len(self.snapshots)

    def is_last(self, search: Search) -> bool:
        return self._shown_all(search) and not self.live

    def waiting(self, search: Search) -> bool:
        return self._shown_all(search) and self.live


def recording(
    problem: Problem, algorithm: Algorithm, snapshots: list[Snapshot], counts: str
) -> RecordedSource:
    """A run that is over, and of which these snapshots are all that is known."""
    last = snapshots[-1]
    stages: Any = {0: {"delta": last.delta}}
    source = RecordedSource(problem, algorithm, 0, max(1, last.evaluations), stages)
    source.snapshots = snapshots
    numbers = [snapshot.number for snapshot in snapshots]
    source.can = replace(source.can, length=len(snapshots), numbers=numbers, counts=counts)
    return source
