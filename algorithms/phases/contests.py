"""Would one more child have been kept? A contest puts that to a generation's own selection code.

A contest works on copies and has random numbers of its own, so any thread may ask it.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from algorithms.basics import random
from algorithms.basics.errors import InputError
from algorithms.basics.kernel import Array
from algorithms.handlers.handler import Handler, Ranking, standings
from algorithms.state.population import COST, ID, F, G, Population, X, dominators
from algorithms.state.search import Search, judged

_SEED = 1  # every child meets the same coins, so that equal children get equal chances


Check = Callable[[], None]  # called before each child is tried; it may raise to give up


def _go_on() -> None:
    pass


def _refuse(rows: Array, first: int) -> Array:
    raise InputError("This handler evaluates points as it ranks, so it has no survival zone.")


class Contest:
    """`rivals` are those who took part, and `search` is a state of that moment."""

    in_bulk = True  # whether thousands of children cost little more than one

    def __init__(self, rivals: Population, search: Search) -> None:
        self.rivals, self.search, self.problem = rivals, search, rivals.problem
        self._coins = random.seeded(_SEED)

    @cached_property
    def in_plane(self) -> bool:
        """Does the rule depend on f and G alone?"""
        return True

    @property
    def foreign(self) -> bool:
        """Is it a user's code, which was never promised a pool with one more in it?"""
        return False

    def chances(self, children: Population, draws: int, check: Check = _go_on) -> Array:
        """For each child alone. A rule that is random is tried `draws` times."""
        return np.ones(len(children))

    def children(self, x: Array, values: Array) -> Population:
        """Unborn individuals at the points x, whose rows of f, g and h are `values`."""
        rows = np.full((len(x), self.rivals.rows.shape[1]), np.nan)
        rows[:, :F] = -1, self.search.generation, -1
        rows[:, ID] = self.search.births + np.arange(len(x))
        rows[:, X : X + self.problem.n] = x
        rows = judged(rows, np.ascontiguousarray(values), self.problem.layout, self.search.delta)[0]
        return Population(rows, self.problem)

    def at(self, f: Array, violation: Array, spread: int = 1) -> Population:
        """Children that have only an f and a G, shared evenly by the first `spread` constraints."""
        problem = self.problem
        values = np.zeros((len(f), 1 + problem.m))
        values[:, 0], values[:, 1 : 1 + spread] = f, violation[:, None] / spread
        equalities = values[:, 1 + problem.inequalities :]
        equalities += self.search.delta * (equalities > 0)
        rows = self.children(np.tile(problem.lower, (len(f), 1)), values).rows
        rows[:, G] = np.where(rows[:, COST] < np.inf, violation, np.inf)
        return Population(rows, problem)


def _by_kind(kinds: Array, chance_of: Callable[[int], float], check: Check) -> Array:
    """Try only one child of each kind."""
    _, firsts, which = np.unique(kinds, return_index=True, return_inverse=True)
    chances = []
    for k in firsts.tolist():
        check()
        chances.append(chance_of(k))
    return np.array(chances)[which]


class BroodContest(Contest):
    """Steady state: the child is the last of the brood, and no sibling may dominate it.

    `enters(brood, dominators, rng)` runs the method's replacement, and says whether it got in.
    """

    def __init__(
        self,
        picked: Population,
        brood: Population,
        search: Search,
        enters: Callable[[Population, Array, Array], bool],
    ) -> None:
        super().__init__(picked + brood, search)
        self.brood, self.enters = brood, enters

    def chances(self, children: Population, draws: int, check: Check = _go_on) -> Array:
        def chance_of(k: int) -> float:
            brood = self.brood + children.take([k])
            beaten_by, rng = dominators(brood.rows), self._coins.copy()
            if beaten_by[-1] >= 0:
                return 0.0
            return sum(self.enters(brood, beaten_by, rng) for _ in range(draws)) / draws

        # These rules only compare, so children who stand alike among the rivals fare alike.
        rivals = self.rivals
        kinds = standings((rivals.cost, children.cost), (rivals.violation, children.violation))
        return _by_kind(kinds, chance_of, check)


class RankContest(Contest):
    """The handler ranks the pool again with the child in it, as the last of the children.

    With a `cut` the child must be among the first so many. Without, the pool is children and then
    parents, and it must rank ahead of the parent in row `parent`, or else of one drawn evenly.
    """

    def __init__(
        self,
        pool: Population,
        search: Search,
        handler: Handler,
        cut: int | None,
        parent: int | None = None,
    ) -> None:
        super().__init__(pool, search)
        self.handler, self.cut, self.parent = handler, cut, parent
        self.place = len(pool) if cut else len(pool) // 2  # where the child stands in the pool
        self.in_bulk = handler.pointwise

    def _state(self) -> Search:
        search = self.search.copy()
        search.rng, search.measure = self._coins.copy(), _refuse
        return search

    @property
    def foreign(self) -> bool:
        return not type(self.handler).__module__.startswith("algorithms.")

    def _with(self, children: Population) -> Population:
        rows = self.rivals.rows
        return Population(
            np.concatenate([rows[: self.place], children.rows, rows[self.place :]]), self.problem
        )

    @cached_property
    def in_plane(self) -> bool:
        """Do its keys stay the same, whichever constraints a given G comes from?"""
        pool = self.rivals.where(~self.rivals.undefined)
        if not (len(pool) and self.problem.m):
            return False
        f, violation = pool.f[[0, -1]], np.array([1.0, 3.0])  # in case all others are feasible
        pools = (
            pool + self.at(f, violation),
            self.at(pool.f, pool.violation) + self.at(f, violation),
            pool + self.at(f[:1], violation[:1], self.problem.m) + self.at(f[1:], violation[1:]),
        )
        first, *others = (self.handler.rank(one, self._state()).key for one in pools)
        return all(np.allclose(first, key, rtol=1e-6, atol=0) for key in others)

    def _chance(self, own: Array, others: Array) -> Array:
        """From children's places, and the places of the pool in the same ranking."""
        if self.cut:
            return 1.0 * (np.sort(others).searchsorted(own) < self.cut)
        met = others[self.place :] if self.parent is None else others[[self.parent]]
        return 1 - np.sort(met).searchsorted(own) / len(met)

    def _split(self, ranking: Ranking) -> tuple[Array, Array]:
        end = self.place + len(ranking.pool) - len(self.rivals)
        places = ranking.places
        return places[self.place : end], np.concatenate([places[: self.place], places[end:]])

    def _places(self, child: Population, draws: int) -> Array:
        """A row of places for each draw, or one row if nothing is left to chance."""
        pool, search = self._with(child), self._state()
        start = search.rng.copy()
        ranking = self.handler.rank(pool, search)
        if (search.rng == start).all():
            return ranking.places[None]
        if (places := ranking.redrawn(draws, search.rng, self.place)) is not None:
            return places
        rows = []
        for _ in range(draws):
            search.memory = self.search.memory.copy()
            rows.append(self.handler.rank(pool, search).places)
        return np.array(rows)

    def chances(self, children: Population, draws: int, check: Check = _go_on) -> Array:
        if self.handler.pointwise:
            return self._chance(
                *self._split(self.handler.rank(self._with(children), self._state()))
            )

        def chance_of(k: int) -> float:
            places = self._places(children.take([k]), draws)
            own = places[:, self.place, None]
            if self.cut:
                return float((own < self.cut).mean())
            met = slice(self.place + 1, None) if self.parent is None else [self.parent + 1]
            return float((own < places[:, met]).mean())

        kinds = self.handler.kinds(self.rivals, children, self.search)
        return _by_kind(np.arange(len(children)) if kinds is None else kinds, chance_of, check)

    def scores(self, children: Population, draws: int, check: Check = _go_on) -> Array:
        """The order in which the handler would prefer the children: the lower, the better."""
        if self.handler.pointwise:
            return self._split(self.handler.rank(self._with(children), self._state()))[0]

        def place_of(k: int) -> float:
            return float(self._places(children.take([k]), draws)[:, self.place].mean())

        kinds = self.handler.kinds(self.rivals, children, self.search)
        return _by_kind(np.arange(len(children)) if kinds is None else kinds, place_of, check)

    def against(self, identity: int | None) -> "RankContest":
        """The duel with one parent, if this id is a parent's or its child's."""
        row = None if self.cut or identity is None else self.rivals.find(identity)
        if row is None:
            return self
        parent = row % self.place + self.place
        return RankContest(self.rivals, self.search, self.handler, None, parent)
