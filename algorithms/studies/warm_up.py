"""Compiles the kernels into their cache, so that no first use has to wait. `run.py` runs it."""

from algorithms.handlers.registry import HANDLERS
from algorithms.methods.registry import ENGINES, MORE, NAMED
from algorithms.runs.run import Run
from algorithms.studies.bias import Experiment


def warm_up() -> None:
    names = [
        *NAMED,
        *MORE,
        *(f"{engine}+feasibility" for engine in ENGINES),
        *(f"es+{handler}" for handler in HANDLERS),
    ]
    for name in names:
        for problem in ("g24", "g11"):  # the second has an equality
            run = Run(problem, name, preset="classroom")
            run.seek(8)  # CMODE uses its archive by then
            run.explain(run.population.ids[0])
            if name not in MORE:  # of those, SQP selects nobody
                run.survival(run.population.x[:2])
    Experiment(runs=1).results()


if __name__ == "__main__":
    warm_up()
