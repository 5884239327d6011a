"""What a constraint handler is, and the record that it returns."""

import math
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.basics.kernel import Array, kernel
from algorithms.basics.parameters import Curve, Knob, Parameter, Settings
from algorithms.basics.shapes import Shape
from algorithms.basics.sorting import lexical_order, places
from algorithms.basics.words import apart, are, number
from algorithms.handlers.bubble import Comparison
from algorithms.problems.problem import Problem
from algorithms.state.population import COST, G, Population
from algorithms.state.search import Search

HUGE = 1e308  # the worst key of a defined point; an undefined one's is infinite


class Reason(NamedTuple):
    """Why one point ranks ahead of another: the name of the rule, and a clause with the numbers."""

    rule: str
    text: str


class OwnPlane(NamedTuple):
    """The coordinates in which a handler sees the pool, one row per individual."""

    title: str
    labels: tuple[str, str]
    points: Array
    shapes: tuple[Shape, ...]


@kernel
def score_order(rows: Array, scores: Array) -> Array:
    """Lowest score first. Feasible rows win ties, by f; undefined rows come last."""
    keys = np.empty((len(rows), 2))
    for i in range(len(rows)):
        score = scores[i] if scores[i] < HUGE else HUGE
        keys[i, 0] = score if rows[i, COST] < math.inf else math.inf
        keys[i, 1] = rows[i, COST] if rows[i, G] == 0.0 else math.inf
    return lexical_order(keys)


class Ranking:
    """A pool in order, best first, and the key that put it so.

    By default the order is that of the key, lowest first. Subclasses say more about why.
    """

    violation_measure: tuple[str, Array] | None = None  # its name and values, if it is not G

    def __init__(
        self, pool: Population, key: Array, key_name: str, order: Array | None = None
    ) -> None:
        self.pool, self.key_name = pool, key_name
        self.key = np.array(key, float)
        if self.key.shape != (len(pool),):
            raise InputError(f"A ranking needs {len(pool)} keys, not the shape {self.key.shape}.")
        self.order = score_order(pool.rows, self.key) if order is None else order

    @cached_property
    def places(self) -> Array:
        """Each individual's place, from 0."""
        return places(self.order)

    def summary(self) -> str:
        return self.headline()

    def _rule(self) -> str:
        """How the points are ranked, to follow "The 50 points are ranked"."""
        return f"by {self.key_name}, lowest first"

    def headline(self) -> str:
        return f"The {len(self.pool)} points are ranked {self._rule()}."

    def standing(self, i: int) -> str:
        """The numbers behind individual i's place, as a clause."""
        return f"its {self.key_name} is {number(self.key[i])}"

    def compare(self, ahead: int, behind: int) -> Reason:
        """Why one of two defined individuals came before the other. It names whom it means."""
        a, b = apart(self.key[ahead], self.key[behind])
        first, second = self.pool[ahead], self.pool[behind]
        if a != b:
            text = f"#{first.id} has {self.key_name} {a} against #{second.id}'s {b}"
            return Reason(f"lower {self.key_name}", text)
        tie = f"both have {self.key_name} {a}"
        if first.feasible and not second.feasible:
            return Reason("feasible wins a tie", f"{tie}, and only #{first.id} is feasible")
        if first.feasible and first.cost != second.cost:
            return self.by_f(ahead, behind, "both are feasible")
        return self.by_order(ahead, tie)

    def by_f(self, ahead: int, behind: int, since: str) -> Reason:
        first, second = self.pool[ahead], self.pool[behind]
        a, b = apart(first.f, second.f)
        if a == b:
            return self.by_order(ahead, f"{since}, with the same f = {a}")
        text = f"{since}, so f decides: #{first.id} has {a} against #{second.id}'s {b}"
        return Reason("better f", text)

    def by_order(self, ahead: int, since: str) -> Reason:
        return Reason("tie", f"{since}, and #{self.pool[ahead].id} stood earlier in the list")

    def shapes(self, i: int) -> tuple[Shape, ...]:
        """What to draw in the (f, G) plane about individual i: the selected, or the last kept."""
        return ()

    def labels(self) -> Array | None:
        """A whole number to print beside each infeasible point."""
        return None

    def own_plane(self, i: int) -> OwnPlane | None:
        return None

    def first_sweep(self) -> list[Comparison]:
        """For a ranking that is made by comparing neighbours."""
        return []

    def redrawn(self, draws: int, rng: Array, newcomer: int) -> Array | None:
        """For a random ranking with a quick way to do so: its places under other coins, by row."""
        return None

    def census(self) -> str:
        count, feasible = len(self.pool), int(self.pool.feasible.sum())
        if feasible == count:
            return f"All {count} points are feasible."
        verb = "is" if feasible <= 1 else "are"
        text = f"{feasible or 'None'} of the {count} points {verb} feasible"
        if undefined := int(self.pool.undefined.sum()):
            text += f", and {are(undefined)} undefined"
        return f"{text}."


class Handler:
    """Subclass this and write `rank`. Keep any changing state in `search.memory`."""

    name: ClassVar[str] = "handler"
    title: ClassVar[str] = "Handler"
    citation: ClassVar[str] = ""
    departures: ClassVar[tuple[str, ...]] = ()
    idea: ClassVar[str] = "Rank the points."  # its line in the pseudocode
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    curves: ClassVar[tuple[Curve, ...]] = ()
    knobs: ClassVar[tuple[Knob, ...]] = ()
    pointwise: ClassVar[bool] = False  # the order of two points depends on those two alone
    linear_plane: ClassVar[bool] = False  # its rule is plainest on a linear G axis

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings = problem, settings

    def start(self, first: Population, search: Search) -> None:
        """Called once, with the initial population, before any ranking."""

    def rank(self, pool: Population, search: Search) -> Ranking:
        raise NotImplementedError

    def kinds(self, pool: Population, children: Population, search: Search) -> Array | None:
        """A number for each child, equal for those that would fare alike in this pool."""
        return None


def standings(*measures: tuple[Array, Array]) -> Array:
    """A number that tells, for each pair of (a pool's values, children's), where a child falls."""
    kinds = np.zeros(len(measures[0][1]), np.int64)
    for known, values in measures:
        steps = np.unique(np.r_[known, 0.0, np.inf])
        place = steps.searchsorted(values, "left") + steps.searchsorted(values, "right")
        kinds = kinds * (2 * len(steps) + 1) + place
    return kinds


def normalised(values: Array, among: Array) -> Array:
    """Min–max scaling by the finite values in the mask `among`. No spread gives 0, infinity 1."""
    finite = np.isfinite(values)
    counted = values[among & finite]
    if not len(counted):
        return (~finite).astype(float)
    low, high = counted.min() / 2, counted.max() / 2  # halves, so that the spread cannot overflow
    with np.errstate(all="ignore"):
        return np.where(finite, (values / 2 - low) / ((high - low) or math.inf), 1.0)
