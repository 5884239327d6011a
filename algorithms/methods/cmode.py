"""CMODE: Wang and Cai (2012), section III-B and Fig. 2.

Its departures from the paper are listed first in the class, from where the window shows them.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from algorithms.basics import random
from algorithms.basics.kernel import Array, kernel
from algorithms.basics.parameters import Curve, Parameter
from algorithms.basics.sorting import lexical_order, places
from algorithms.basics.words import apart, counted
from algorithms.methods.method import Method, population_size, require
from algorithms.operators.differential import Differential
from algorithms.operators.simplex import Simplex
from algorithms.phases.breeding import Chosen, Evaluated, Varied
from algorithms.phases.phase import Decisions, Phase, Verdict, brief
from algorithms.phases.replacement import Filtered, Overwritten, Replaced, Swap
from algorithms.state.population import (
    COST,
    G,
    Individual,
    Population,
    copy_row,
    dominates,
    dominators,
    feasibility_order,
)
from algorithms.state.search import Search
from algorithms.state.variation import Brood, Variation

_PICKED = (
    "{count} members are picked at random, {feasible} of them feasible. Only they breed, and only "
    "they can be replaced by the children."
)
_WORST_BY = {
    "both": "by dominance and feasibility together",
    "dominance": "by dominance",
    "feasibility": "by the feasibility rules",
}


class Cmode(Method):
    name = "cmode"
    title = "CMODE"
    citation = "Wang and Cai (2012)"
    departures = (
        "DE's three donors come from the λ picked members, and F and Cr are drawn per child.",
        "A child that dominates only feasible members replaces the one with the worst f; "
        "otherwise it replaces a random one of those it dominates.",
        "The archive is emptied when it is used, and takes a child even if that child also "
        "entered the population.",
        "A gene outside the box is reflected at the bound.",
        "The result is the best feasible point ever seen.",
        "CMODE-6 uses all λ picked members as the parents of one simplex, with HEA-ACT's weights.",
    )
    parameters = (
        population_size(180, 5),
        Parameter(
            "lambda", "Picked λ", 8, "Members that breed per generation.", 4, 1000, live=False
        ),
        Parameter("k", "Archive period k", 22, "Generations between uses.", 1, 9999, live=False),
        Parameter("f_low", "Least F", 0.5, "F scales the difference vector.", 0, 2),
        Parameter("f_high", "Greatest F", 0.6, "F scales the difference vector.", 0, 2),
        Parameter("cr_low", "Least Cr", 0.9, "Cr is the chance of a mutant's gene.", 0, 1),
        Parameter("cr_high", "Greatest Cr", 0.95, "Cr is the chance of a mutant's gene.", 0, 1),
        Parameter(
            "archive", "Use the archive", True, "Without it, only dominance lets a child in."
        ),
        Parameter(
            "deterministic",
            "Replace the worst",
            0.75,
            "The chance that the archive replaces the worst members and not random ones.",
            0,
            1,
        ),
        Parameter(
            "worst_by",
            "Worst by",
            "both",
            "The terms of eq. 11: dominance (R1), feasibility order (R2), or both.",
            choices=("both", "dominance", "feasibility"),
        ),
        Parameter(
            "variation", "Variation", "de", "CMODE-6 uses simplex.", choices=("de", "simplex")
        ),
    )
    presets = {
        "paper": {"evaluations": 500_000},
        "classroom": {"size": 30, "lambda": 6, "k": 6, "evaluations": 6_000},
        "cmode-1": {"deterministic": 1.0},
        "cmode-2": {"deterministic": 0.0},
        "cmode-3": {"deterministic": 0.5},
        "cmode-4": {"worst_by": "dominance"},
        "cmode-5": {"worst_by": "feasibility"},
        "cmode-6": {"variation": "simplex"},
    }
    steps = {
        "choose": "Pick λ members at random.",
        "vary": "Give each a child by differential evolution.",
        "evaluate": "Evaluate the children.",
        "filter": "Keep the non-dominated children.",
        "replace": "Each replaces a picked member that it dominates.",
        "archive": "If no child is feasible, archive the least violating.",
        "inject": "Every k generations, move the archive into the population.",
    }
    curves = (Curve("archive", "archive size"),)
    default_handler = ""

    def prepare(self) -> None:
        settings, size = self.settings, self.size
        self.cost, self.period = settings["lambda"], settings["k"]
        self.scale = settings["f_low"], settings["f_high"]
        self.rate = settings["cr_low"], settings["cr_high"]
        require(self.cost <= size, f"lambda must be from 4 to size ({size}), not {self.cost}.")
        require(
            self.period < size, f"k must be from 1 to size − 1 ({size - 1}), not {self.period}."
        )
        require(self.scale[0] <= self.scale[1], "f_low must not be greater than f_high.")
        require(self.rate[0] <= self.rate[1], "cr_low must not be greater than cr_high.")

    def generation(self, search: Search) -> Iterator[Phase]:
        population = search.population
        slots = random.distinct(search.rng, self.size, self.cost)
        picked = population.take(slots)  # Q
        yield Chosen(picked, _PICKED)
        brood = search.offspring(self._vary(search, picked))
        yield Varied(brood)
        children = search.evaluate(brood.children)  # C
        yield Evaluated(children)
        beaten_by = dominators(children.rows)  # R has −1
        yield Filtered(children, beaten_by)

        rows, outcome, least = _replace(
            population.rows, slots, children.rows, beaten_by, search.rng
        )
        search.population = Population(rows, self.problem)
        yield Dominated(picked, children, beaten_by, outcome)

        if least >= 0 and self.settings["archive"]:
            copy = search.duplicate(children, least) if outcome[least, 0] >= 0 else None
            entry = copy.children if copy else children.take([least])
            search.archive += entry
            yield Archived(entry, copy, len(search.archive))
        if search.generation % self.period == 0 and search.archive:
            yield self._inject(search)
        search.memory["archive"] = len(search.archive.rows)

    def _vary(self, search: Search, picked: Population) -> Variation:
        if self.settings["variation"] == "de":
            return Differential(search, picked, self.scale, self.rate)
        least = 3 if self.problem.n < 10 else 8 if self.problem.n < 20 else 13  # section IV-C
        expansion = least + random.below(search.rng, 4)
        return Simplex(search, picked, np.arange(self.cost)[None], self.cost, expansion)

    def _inject(self, search: Search) -> Phase:
        population, archive, terms = search.population, search.archive, self.settings["worst_by"]
        order = feasibility_order(population.rows)
        scores = None
        if random.uniform(search.rng) < self.settings["deterministic"]:
            r1, r2 = strength_ranks(population.rows), places(order)
            scores = (terms != "feasibility") * r1 / (r1.max() or 1)  # eq. 11
            scores += (terms != "dominance") * r2 / (self.size - 1)
            slots = lexical_order(-scores[:, None])[: len(archive)]
            scores = scores[slots]
        else:
            slots = order[1 + random.distinct(search.rng, self.size - 1, len(archive))]
        search.population, search.archive = population.replaced(slots, archive), search.nobody
        return Injected(archive, population.take(slots), scores, terms)


@kernel
def _replace(
    population: Array, slots: Array, children: Array, beaten_by: Array, rng: Array
) -> tuple[Array, Array, int]:
    """The new population; per child (the picked member that it replaced or −1, how many it
    dominated, whether those were all feasible); and the child to archive, or −1."""
    rows = population.copy()
    outcome = np.zeros((len(children), 3), np.int64)
    listed = np.empty(len(slots), np.int64)
    least = -1
    for k in range(len(children)):
        outcome[k, 0] = -1
        if beaten_by[k] >= 0:
            continue
        if least < 0 or children[k, G] < children[least, G]:
            least = k
        count, all_feasible, worst = 0, True, -1
        for q in range(len(slots)):
            if dominates(children, k, rows, slots[q]):
                listed[count] = q
                count += 1
                all_feasible &= rows[slots[q], G] == 0.0
                if worst < 0 or rows[slots[q], COST] > rows[slots[worst], COST]:
                    worst = q
        if count:
            q = worst if all_feasible else listed[random.below(rng, count)]
            copy_row(children, k, rows, slots[q])
            outcome[k, 0], outcome[k, 1], outcome[k, 2] = q, count, all_feasible
    worth_keeping = children[least, G] > 0.0 and children[least, COST] < np.inf
    return rows, outcome, least if worth_keeping else -1


@kernel
def strength_ranks(rows: Array) -> Array:
    """R1 of eq. 10: the summed strengths (eq. 9) of each row's dominators."""
    count = len(rows)
    cost, violation, ranks = np.empty(count), np.empty(count), np.zeros(count)
    for i in range(count):
        cost[i], violation[i] = rows[i, COST], rows[i, G]
    beaten = np.empty(count, np.int64)
    for i in range(count):
        strength = 0
        for j in range(count):  # dominance again, on plain columns, so that it vectorises
            no_worse = (cost[i] <= cost[j]) & (violation[i] <= violation[j])
            beaten[j] = no_worse & ((cost[i] < cost[j]) | (violation[i] < violation[j]))
            strength += beaten[j]
        for j in range(count):
            ranks[j] += beaten[j] * strength
    return ranks


class Dominated(Replaced):
    def __init__(
        self, picked: Population, children: Population, beaten_by: Array, outcome: Array
    ) -> None:
        self.picked, self.children, self.beaten_by, self.outcome = (
            picked,
            children,
            beaten_by,
            outcome,
        )

    @property
    def candidates(self) -> Population:
        return self.children.where(self.beaten_by < 0)

    @property
    def text(self) -> str:
        swaps = len(self.swaps())
        if not swaps:
            return (
                "No remaining child dominates a picked member, so nothing changes. A lower G "
                "with a worse f is not enough, nor the reverse."
            )
        return (
            f"Children replace {counted(swaps, 'picked member')} that they dominate: the child is "
            "no worse in f or G, and better in one. No penalty weighs the two."
        )

    def swaps(self) -> Sequence[Swap]:
        found = []
        for k, (q, count, all_feasible) in enumerate(self.outcome):
            if q >= 0:
                why = "The child dominates it"
                if count > 1:
                    which = "had the worst f" if all_feasible else "was drawn at random"
                    why = f"The child dominates {count} picked members, of which this one {which}"
                found.append(Swap(self.children[k], self.picked[q], "dominance", why))
        return found

    def passed_over(self, candidate: Individual) -> Verdict:
        text = f"Dropped: no sibling dominates {brief(candidate)}, but it dominated none of the "
        text += "picked members that were left at its turn."
        return Verdict(candidate.id, "dropped", "dominates nobody", text)

    def stayed(self) -> Sequence[Verdict]:
        text = "Kept: it was picked, but no child took its place. A child must be non-dominated, "
        text += "must dominate it, and replaces only one member."
        return [Verdict(identity, "kept", "not replaced", text) for identity in self.picked.ids]


class Archived(Decisions):
    name = "archive"

    def __init__(self, entry: Population, copy: Brood | None, size: int) -> None:
        self.entry, self.size, self.broods = entry, size, (copy,) if copy else ()

    @property
    def text(self) -> str:
        one = self.entry[0]
        who = f"a copy of the least violating, #{one.parent}," if self.broods else ""
        who = who or f"the least violating, {brief(one)},"
        return (
            f"No child is feasible, so {who} goes into the archive, which now holds {self.size}. "
            "When the archive is next emptied, that point enters the population whether or not "
            "it dominates anybody."
        )

    def verdicts(self) -> Sequence[Verdict]:
        return [Verdict(self.entry[0].id, "archived", "least violating", f"Archived. {self.text}")]


class Injected(Overwritten):
    def __init__(
        self, archive: Population, leavers: Population, scores: Array | None, terms: str
    ) -> None:
        rule, which = "deterministic replacement", f"the members that are worst {_WORST_BY[terms]}"
        if scores is None:
            rule, which = "random replacement", "random members, sparing the best"
        why = f"The archive is emptied onto {which}, whether its points are better or worse"
        super().__init__("inject", archive, leavers, rule, why)
        self.scores = scores

    @property
    def text(self) -> str:
        before, after = self.leavers.violation.mean(), self.entrants.violation.mean()
        if len(self.leavers) == 1 or before == after:
            return super().text
        old, new = apart(before, after)
        way = "falls" if after < before else "rises"
        return f"{super().text} In those places the mean G {way} from {old} to {new}."

    def swaps(self) -> Sequence[Swap]:
        if self.scores is None:
            return super().swaps()
        return [
            swap._replace(
                why=(
                    f"{self.why}. The member scored {score:.2f}, and the cut-off was "
                    f"{self.scores[-1]:.2f}"
                )
            )
            for swap, score in zip(super().swaps(), self.scores, strict=True)
        ]
