"""A program written against release 0.1. It uses each documented name, and must never change."""

import math
import sys
from pathlib import Path

import numpy as np

from algorithms import Event, Problem, Run, Sphere, load_problem
from algorithms.extend import (
    Chosen,
    Curve,
    Duels,
    Evaluated,
    Handler,
    Method,
    Note,
    Parameter,
    Phase,
    Population,
    PythonProblem,
    Ranked,
    Ranking,
    Search,
    Truncated,
    Variation,
    Varied,
)


class Sum(Handler):
    name = "sum"
    title = "Sum"
    idea = "Add f and G."
    parameters = (Parameter("price", "Price", 50.0, "Of one unit of G.", low=0),)
    curves = (Curve("worst", "worst G", log=True),)

    def start(self, first: Population, search: Search) -> None:
        search.memory["worst"] = float(first.violation.max())

    def rank(self, pool: Population, search: Search) -> Ranking:
        return Ranking(pool, pool.cost + self.settings["price"] * pool.violation, "sum")


class Walkers(Method):
    name = "walkers"
    title = "Walkers"
    parameters = (Parameter("size", "Population", 12, "Members.", 2, 100, live=False),)
    presets = {"paper": {"evaluations": 1200}, "classroom": {"evaluations": 600}}
    steps = {"choose": "All.", "vary": "Step.", "rank": "{handler}", "keep": "Cut."}
    curves = (Curve("reach", "reach"),)

    def prepare(self) -> None:
        self.cost = self.size

    def generation(self, search: Search):
        parents = search.population
        yield Chosen(parents, "{count} breed, {feasible} of them feasible.")
        search.memory["reach"] = reach = 0.95**search.generation
        x = parents.x + reach * search.generator().normal(size=parents.x.shape)
        brood = search.offspring(Variation(parents, x, np.arange(self.size)[:, None]))
        yield Varied(brood)
        children = search.evaluate(brood.children)
        yield Evaluated(children)
        ranking = self.handler.rank(children + parents, search)
        yield Ranked(ranking, self.size)
        choice = Duels(ranking) if search.generation % 2 else Truncated(ranking, self.size)
        search.population = choice.survivors
        yield choice
        yield Note("note", f"The archive holds {len(search.archive)}.")


def main(folder: Path) -> None:
    problem = load_problem("g06")
    assert isinstance(problem, Problem)
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([13, 0], [100, 100])
    assert round(problem.best_known, 2) == -6961.81
    values = problem.evaluate([[14, 1], [15, 5]])
    assert values.f.tolist() == [-6795, -3250] and values.g.shape == (2, 2) and not values.h.size
    assert values.violation[0] == 3 and values.feasible.tolist() == [False, True]

    run = Run(problem, "isres", seed=1, evaluations=50_000, parameters={"gamma": 0.6})
    run.step()
    run.step_phase()
    assert isinstance(run.phase, Phase) and run.phase.name == "vary" and run.phase.text
    assert run.run_until(Event("feasible-share", 0.002))
    run.seek(40)
    members = run.population
    assert members.x.shape == (400, 2) and len(members.f) == len(members.violation) == 400
    assert (members.feasible == (members.violation == 0)).all()
    why = run.explain(members.ids[0])
    assert why.fate == "kept" and why.rule and why.text and why.rival in members.ids
    birth = run.birth(members.ids[0])
    assert birth.operator in ("mutation", "differential variation") and len(birth.parents)
    assert len(run.ancestry(members.ids[0])) == 41
    other = run.branch({"pf": 0.2})
    other.step()
    assert (other.generation, run.generation) == (41, 40)
    run.finish()
    assert (run.generation, run.evaluations) == (124, 50_000)
    assert run.best.feasible and math.isclose(run.error, run.best.f - problem.best_known)
    run.save(folder / "demo.cxs")
    again = Run.load(folder / "demo.cxs")
    assert again.notice == "" and again.best.f == run.best.f

    sphere = Sphere(c0=[0, 0, 0], centres=[[1, 1, 1]], radii=[0.5])
    run = Run(sphere, "cmode", preset="classroom")
    run.finish()
    assert abs(run.best.f - (math.sqrt(3) - 0.5) ** 2) < 0.05

    line = PythonProblem(
        "line",
        {"a": [-2, 2], "b": {"bounds": [-2, 2], "step": 0.5}},
        lambda x: x @ x,
        [lambda x: 1 - x[0] - x[1]],
        [lambda x: x[1] - 0.5],
    )
    run = Run(line, "de+feasibility", preset="classroom")
    run.finish()
    assert abs(run.best.f - 0.5) < 1e-3

    run = Run("g24", __file__, parameters={"price": 20}, preset="classroom")
    run.finish()
    run.save(folder / "own.cxs")
    assert Run.load(folder / "own.cxs").notice
    assert Run.load(folder / "own.cxs", run_code=True).best.f == run.best.f < -5.3
    print("The program ran to its end.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
