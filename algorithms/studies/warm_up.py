"""Compiles the kernels into their cache, so that no first use has to wait.

`run.py` does this as it installs. Otherwise the window has it done in the background.
"""

import contextlib
import os
import subprocess
import sys

from algorithms.basics.kernel import CACHE
from algorithms.handlers.registry import HANDLERS
from algorithms.methods.registry import ENGINES, MORE, NAMED
from algorithms.runs.run import Run
from algorithms.studies.bias import Experiment

DONE = CACHE / "complete"


def start_in_background() -> subprocess.Popen[bytes] | None:
    """In a process, since compiling holds the interpreter. None if there is nothing to gain."""
    if os.path.exists(DONE) or not os.access(CACHE, os.W_OK):
        return None
    import psutil

    quiet = subprocess.DEVNULL
    try:
        # With -P, a user's own algorithms.py in this folder is not taken for the package.
        command = [sys.executable, "-P", "-m", __name__]
        process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
    except OSError:
        return None
    with contextlib.suppress(psutil.Error):
        psutil.Process(process.pid).nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))
    return process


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
    with contextlib.suppress(OSError):
        DONE.touch()


if __name__ == "__main__" and not os.path.exists(DONE):
    warm_up()
