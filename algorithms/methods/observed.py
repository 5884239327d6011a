"""Somebody else's optimiser, of which we see the populations and nothing more."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from algorithms.basics.kernel import Array
from algorithms.basics.words import counted
from algorithms.methods.method import Method
from algorithms.operators.sampling import Sampling
from algorithms.phases.phase import Note, Phase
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


class Observed(Method):
    """Plays `snapshots`. A subclass may add to them as it goes."""

    parameters = ()
    default_handler = ""
    explains = False
    snapshots: Sequence[Snapshot] = ()
    remark = ""  # what the points are, if they are not simply the population

    def start(self, search: Search) -> Iterator[Phase]:
        return self.generation(search)

    def generation(self, search: Search) -> Iterator[Phase]:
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
            f"Generation {seen.number} of {self.title} has {counted(len(rows), 'point')}. Another "
            "program made them, so phases, parents and reasons are not known."
        )
        yield Note("observe", f"{text} {self.remark}".strip())

    def finished(self, search: Search) -> bool:
        return search.generation + 1 >= len(self.snapshots)


def playing(
    title: str, snapshots: Sequence[Snapshot], counts: str, remark: str = ""
) -> type[Observed]:
    """A method that plays these snapshots."""
    budget = {"evaluations": max(1, snapshots[-1].evaluations)}
    attributes = {
        "recorded": True,
        "title": title,
        "snapshots": snapshots,
        "numbers": [s.number for s in snapshots],
        "counts": counts,
        "remark": remark,
    }
    return type("Log", (Observed,), attributes | {"presets": {"paper": budget}})
