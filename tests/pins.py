"""Digests of searches, by which a later release is held to the results of an earlier one.

`python -m tests.pins FOLDER` writes the digests and a session of each search. Run it once, on
the release that is to be pinned.
"""

import json
import sys
from pathlib import Path

import numpy as np

from algorithms import Run

NAMED = ("isres", "sres", "cmode", "hea-act", "odcoea", "tessema")
PAIRS = (
    *("es+feasibility", "es+act", "es+death-penalty", "ies+pareto", "ies+epsilon"),
    *("ies+stochastic-pareto-violations", "de+stochastic", "de+adaptive-penalty", "de+act"),
    *("de+dynamic-penalty", "ga+pareto-violations", "ga+stochastic-pareto", "ga+static-penalty"),
)
ALGORITHMS = (*NAMED, *PAIRS)
PROBLEMS = ("sphere", "g07", "g11", "g24", "pressure-vessel")
GENERATIONS = (0, 1, 5, 25)
SESSION_GENERATION = 4


def digest(run):
    """Sums in which every member, its place and its id count, so that any change shows."""
    members = run.population
    weights = np.arange(1, len(members) + 1)
    columns = np.column_stack([members.ids, members.f, members.violation, members.x])
    return [run.evaluations, run.best.id, *(weights @ columns / weights.sum()).tolist()]


def digests(problem, algorithm):
    run, found = Run(problem, algorithm, preset="classroom"), []
    for generation in GENERATIONS:
        run.seek(generation)
        found.append(digest(run))
    return found


def write(folder):
    lines = [
        f'"{problem} {algorithm}": {json.dumps(digests(problem, algorithm))}'
        for algorithm in ALGORITHMS
        for problem in PROBLEMS
    ]
    (folder / "digests.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for algorithm in ALGORITHMS:
        run = Run("g24", algorithm, preset="classroom")
        run.seek(SESSION_GENERATION + 1)
        run.seek(SESSION_GENERATION, 1)
        run.save(folder / "sessions" / f"{algorithm}.cxs")


if __name__ == "__main__":
    write(Path(sys.argv[1]))
