"""A particle swarm that draws its own velocities and personal bests, and gives its own reasons."""

from collections.abc import Iterator

import numpy as np

from algorithms.extend import (
    Decisions,
    Drawing,
    Evaluated,
    Group,
    Method,
    Parameter,
    Phase,
    Population,
    Search,
    Shape,
    Sketch,
    Variation,
    Varied,
    Verdict,
)


class ParticleSwarm(Method):
    name = "swarm"
    title = "Particle swarm"
    parameters = (
        Parameter("size", "Particles", 16, "How many particles fly.", 2, 1000, live=False),
        Parameter("inertia", "Inertia", 0.7, "How much of its velocity a particle keeps.", 0, 1),
        Parameter("pull", "Pull", 1.5, "How hard the two bests attract it.", 0, 4),
    )
    steps = {
        "fly": "Pull each particle towards its own best and the swarm's, and move it.",
        "evaluate": "Evaluate the new positions.",
        "remember": "A position that ranks ahead of the particle's best becomes its best.",
    }

    def prepare(self) -> None:
        self.extra = self.problem.n  # each individual carries its velocity

    def generation(self, search: Search) -> Iterator[Phase]:
        particles = search.population
        bests = search.memory.get("bests", particles)
        leader = bests[self.handler.rank(bests, search).order[0]]
        own, social = self.settings["pull"] * search.generator().random((2, *particles.x.shape))
        velocity = self.settings["inertia"] * np.nan_to_num(particles.extra)  # at first, none
        velocity += own * (bests.x - particles.x) + social * (leader.x - particles.x)

        brood = search.offspring(Flight(particles, velocity))
        yield Varied(brood, "fly").showing(picture(particles, velocity, bests))
        search.population = moved = search.evaluate(brood.children)
        yield Evaluated(moved).showing(picture(moved, velocity, bests))

        places = self.handler.rank(bests + moved, search).places
        improved = np.flatnonzero(places[self.size :] < places[: self.size])
        search.memory["bests"] = bests = bests.replaced(improved, moved.take(improved))
        yield Remembered(moved, improved, bests).showing(picture(moved, velocity, bests))


def picture(particles: Population, velocity: np.ndarray, bests: Population) -> Drawing:
    arrows = Shape.arrows(particles.x, particles.x + velocity, "velocity")
    return Drawing(groups=[Group("personal bests", bests, "square")], shapes=[arrows])


class Flight(Variation):
    name = "flight"
    offspring = "new positions"

    def __init__(self, particles: Population, velocity: np.ndarray) -> None:
        super().__init__(particles, particles.x + velocity, np.arange(len(particles))[:, None])
        self.extra = velocity

    def summary(self) -> str:
        return f"{len(self.x)} particles each move by their velocity."

    def sketch(self, k: int) -> Sketch:
        particle = self.parents[k]
        step = Shape("arrow", [particle.x, self.x[k]])
        return Sketch(f"Particle #{particle.id} moved here by its velocity.", (step,))


class Remembered(Decisions):
    name = "remember"

    def __init__(self, moved: Population, improved: np.ndarray, bests: Population) -> None:
        self.moved, self.improved, self.bests = moved, improved, bests

    @property
    def text(self) -> str:
        return f"{len(self.improved)} of {len(self.moved)} particles have a new personal best."

    def picture(self) -> Drawing:
        return Drawing([Group("new personal best", self.moved.take(self.improved), "ring")])

    def verdicts(self) -> list[Verdict]:
        found = []
        for identity, best in zip(self.moved.ids, self.bests.ids, strict=True):
            if identity == best:
                text = "Kept, and remembered: it ranks ahead of the particle's earlier best."
                found.append(Verdict(identity, "kept", "personal best", text))
            else:
                text = f"Kept, as every particle is. Its personal best is still #{best}."
                found.append(Verdict(identity, "kept", "particles never die", text, best))
        return found
