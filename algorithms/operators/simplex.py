"""Simplex crossover, as in Wang et al. (2008), section 2.2.1."""

import numpy as np

from algorithms.basics import random
from algorithms.basics.kernel import Array, kernel
from algorithms.basics.shapes import Sketch, shape
from algorithms.basics.words import number
from algorithms.problems.problem import LOWER, UPPER
from algorithms.state.population import Population, X
from algorithms.state.search import Search
from algorithms.state.variation import Variation


@kernel
def _inside_simplices(
    parents: Array, sources: Array, expansion: float, box: Array, rng: Array
) -> tuple[Array, Array, Array]:
    """The children, the children before repair, and their weights."""
    (count, size), n = sources.shape, box.shape[1]
    x, raw = np.empty((count, n)), np.empty((count, n))
    weights = random.uniforms(rng, count, size)
    for k in range(count):
        total = 0.0
        for i in range(size):
            total += weights[k, i]
        for i in range(size):
            weights[k, i] /= total
        for j in range(n):
            centre = offset = 0.0
            for i in range(size):
                centre += parents[sources[k, i], X + j]
            centre /= size
            for i in range(size):
                offset += weights[k, i] * (parents[sources[k, i], X + j] - centre)
            x[k, j] = raw[k, j] = centre + expansion * offset
            if not box[LOWER, j] <= x[k, j] <= box[UPPER, j]:
                x[k, j] = box[LOWER, j] + (box[UPPER, j] - box[LOWER, j]) * random.uniform(rng)
    return x, raw, weights


class Simplex(Variation):
    """`each` children from every row of `groups`, whose entries are rows of `parents`."""

    name = "simplex crossover"

    def __init__(
        self, search: Search, parents: Population, groups: Array, each: int, expansion: float
    ) -> None:
        sources = groups.repeat(each, axis=0)
        x, self.raw, self.weights = _inside_simplices(
            parents.rows, sources, float(expansion), search.problem.box, search.rng
        )
        super().__init__(parents, x, sources)
        self.expansion = expansion

    def summary(self) -> str:
        return (
            f"Groups of {self.sources.shape[1]} parents each span a simplex, which is blown up "
            f"{number(self.expansion)} times about its centre. {len(self.x)} children are drawn "
            f"inside such simplices.{self.strays(self.raw, 'drawn afresh from the whole range')}"
        )

    def headline(self) -> str:
        return f"{len(self.x)} children are drawn from blown-up simplices of their parents."

    def sketch(self, k: int) -> Sketch:
        corners = self.parents_of(k).x
        centre = corners.mean(0)
        text = (
            f"A random point in the simplex of {len(corners)} parents, expanded "
            f"{number(self.expansion)} times about its centre."
        )
        shapes = [
            shape("hull", corners, "simplex"),
            shape("hull", centre + self.expansion * (corners - centre), "expanded", faint=True),
            shape("arrow", [centre, self.raw[k]]),
        ]
        return self.repaired(k, self.raw[k], "the stray genes were drawn afresh", text, shapes)
