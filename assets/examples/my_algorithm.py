"""A whole algorithm: a (μ + μ) strategy whose step size shrinks on a timetable."""

from collections.abc import Iterator

import numpy as np

from algorithms.extend import (
    Curve,
    Evaluated,
    Method,
    Parameter,
    Phase,
    Ranked,
    Search,
    Truncated,
    Variation,
    Varied,
)


class Cooling(Method):
    name = "cooling"
    title = "Cooling strategy"
    parameters = (
        Parameter("size", "Population", 30, "Parents, and children.", 1, 1000, live=False),
        Parameter("last", "Last step", 1e-4, "As a share of each variable's range.", 1e-12, 1),
    )
    steps = {
        "vary": "Each member makes one child by a random step.",
        "evaluate": "Evaluate the children.",
        "rank": "{handler}",
        "keep": "Keep the better half of parents and children.",
    }
    curves = (Curve("step", "step size", log=True),)
    default_handler = "feasibility"

    def generation(self, search: Search) -> Iterator[Phase]:
        # All state lives in `search`, and all randomness comes from it: that makes rewinding work.
        parents, problem = search.population, self.problem
        step = 0.3 * self.settings["last"] ** (search.evaluations / search.budget)
        search.memory["step"] = step
        noise = search.generator().normal(size=parents.x.shape)
        x = parents.x + step * (problem.upper - problem.lower) * noise

        brood = search.offspring(Variation(parents, x, np.arange(self.size)[:, None]))
        yield Varied(brood)
        children = search.evaluate(brood.children)
        yield Evaluated(children)
        ranking = self.handler.rank(parents + children, search)
        yield Ranked(ranking, self.size)
        cut = Truncated(ranking, self.size)
        search.population = cut.survivors
        yield cut
