"""Who takes part in a generation up to one of its phases, and in which role."""

from typing import NamedTuple

import numpy as np

from algorithms.basics.kernel import Array
from algorithms.basics.sorting import front
from algorithms.runs.run import Run
from algorithms.state.population import Population

DISCARDED, CHILD, SURVIVOR, ARCHIVED = range(4)  # in the order in which they are drawn
ROLE_NAMES = ("discarded", "child", "survivor", "archived")


class Cast(NamedTuple):
    """Fields of a `Frame`, where they are described."""

    crowd: Population
    roles: Array
    parents: Array
    origins: Array
    fresh: Array
    front: Array
    replacements: Array


def rows_of(ids: Array, among: Array) -> Array:
    """Where each id stands in `among`, or −1."""
    order = among.argsort()
    found = order[np.minimum(among.searchsorted(ids, sorter=order), len(among) - 1)]
    return np.where(among[found] == ids, found, -1)


def _among(ids: Array, groups: list[Array]) -> Array:
    mask = np.zeros(len(ids) + 1, bool)  # −1 lands on the spare entry
    if groups:
        mask[rows_of(np.concatenate(groups), ids)] = True
    return mask[:-1]


def cast_of(run: Run) -> Cast:
    now, moment, method = run.now, run.moment, run.source
    phases = now.phases(run.position.phase)
    alive = method.survivors(moment.population)
    broods = [brood for phase in phases for brood in phase.broods]
    # Later records are fresher: a child is first listed unevaluated.
    groups = [moment.population, moment.archive]
    groups += [phase.evaluated for phase in reversed(phases) if phase.evaluated]
    groups += [brood.children for brood in broods]
    if method.can.explains:
        if run.position.phase < len(now) - 1 and now.number and len(alive) < len(moment.population):
            groups[0] = alive  # the rest are the last generation's losers
        groups.append(method.survivors(now.before))
        groups += [earlier.archive for earlier in map(now.moment, range(run.position.phase))]
    rows = np.concatenate([group.rows for group in groups])
    everyone = Population(rows, run.problem)
    crowd = everyone.take(np.unique(everyone.ids, return_index=True)[1])
    ids = crowd.ids
    if moment.delta != now.moment(0).delta:  # one δ for all that is drawn, the discarded too
        crowd = crowd.at(moment.delta)

    newborn = _among(ids, [brood.children.ids for brood in broods])
    living, dropped = _among(ids, [alive.ids]), _among(ids, [phase.dropped() for phase in phases])
    undecided = newborn & ~dropped & (run.position.phase < len(now) - 1)
    roles = np.where(undecided, CHILD, DISCARDED)
    roles[_among(ids, [moment.archive.ids])] = ARCHIVED
    if now.number or not undecided.any() or len(alive) == len(moment.population):
        roles[living] = SURVIVOR
    chosen = [phase.chosen.ids for phase in phases if phase.chosen]
    breeders = [
        b.variation.parents.ids[b.variation.sources[b.variation.sources >= 0]] for b in broods
    ]
    parents = _among(ids, chosen or breeders) & ~dropped
    if not chosen and run.position.phase == len(now) - 1:
        parents &= ~living  # where everybody breeds, saying so at the end tells nothing

    contenders = np.flatnonzero(
        (_among(ids, [moment.population.ids]) | (roles == CHILD)) & np.isfinite(crowd.cost)
    )
    swaps = np.array([pair for phase in phases for pair in phase.replacements()], np.int64)
    swaps = rows_of(swaps.ravel(), ids).reshape(-1, 2)
    return Cast(
        crowd,
        roles,
        parents,
        origins=np.where(newborn, rows_of(crowd.parent, ids), -1),
        fresh=_among(ids, [brood.children.ids for brood in moment.phase.broods]),
        front=contenders[front(crowd.cost[contenders], crowd.violation[contenders])],
        replacements=swaps[(swaps >= 0).all(1)],
    )
