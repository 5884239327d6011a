"""CMODE's inner loops. The tests hold each to a plain version of its rule."""

import numpy as np

from algorithms.basics import random
from algorithms.basics.kernel import Array, kernel
from algorithms.state.population import COST, G, copy_row, dominates

# Columns of the table of contests, which has a row for each child.
REPLACED = 0  # which of the picked members it replaced, or −1
DOMINATED = 1  # how many of them it dominated at its turn
ALL_FEASIBLE = 2  # whether those were all feasible


@kernel
def replace_dominated(
    population: Array, slots: Array, children: Array, beaten_by: Array, rng: Array
) -> tuple[Array, Array]:
    """The new population, and the table of contests."""
    rows = population.copy()
    contests = np.zeros((len(children), 3), np.int64)
    dominated = np.empty(len(slots), np.int64)
    for k in range(len(children)):
        contests[k, REPLACED] = -1
        if beaten_by[k] >= 0:
            continue
        count, all_feasible, worst = 0, True, -1
        for q in range(len(slots)):
            if dominates(children, k, rows, slots[q]):
                dominated[count] = q
                count += 1
                all_feasible &= rows[slots[q], G] == 0.0
                if worst < 0 or rows[slots[q], COST] > rows[slots[worst], COST]:
                    worst = q
        if count:
            q = worst if all_feasible else dominated[random.below(rng, count)]
            copy_row(children, k, rows, slots[q])
            contests[k, REPLACED] = q
            contests[k, DOMINATED] = count
            contests[k, ALL_FEASIBLE] = all_feasible
    return rows, contests


@kernel
def child_to_archive(children: Array, beaten_by: Array) -> int:
    """The least violating non-dominated child, or −1 if that is feasible or undefined."""
    least = -1
    for k in range(len(children)):
        if beaten_by[k] < 0 and (least < 0 or children[k, G] < children[least, G]):
            least = k
    return least if children[least, G] > 0.0 and children[least, COST] < np.inf else -1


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
