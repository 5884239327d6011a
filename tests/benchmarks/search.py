"""Speed and memory of the search, without the window."""

import time
import tracemalloc
from functools import partial

import numpy as np

from algorithms import Run, load_problem
from algorithms.methods.registry import NAMED
from algorithms.runs.run import plan
from algorithms.studies.plan import plan_study
from algorithms.studies.study import Study
from tests.benchmarks import peers


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def whole_run(problem, algorithm, seed=1, evaluations=None):
    run = Run(problem, algorithm, seed, evaluations)
    run.finish()
    return run


def median_run(problem, algorithm):
    whole_run(problem, algorithm, evaluations=5000)  # loads the kernels
    results = [timed(partial(whole_run, problem, algorithm, seed)) for seed in range(1, 6)]
    return np.median([(seconds, run.error) for seconds, run in results], axis=0)


def against_peers():
    for name in ("g06", "g10", "g07"):
        problem = load_problem(name)
        ours, error = median_run(problem, "isres")
        yield f"ISRES on {name}", f"{ours:.2f} s, error {error:.0e}", ""
        for peer, work, target in (
            ("NLopt", peers.nlopt_isres, 10),
            ("pymoo", peers.pymoo_isres, 25),
        ):
            seconds, f = timed(partial(work, problem))
            measured = (
                f"{seconds / ours:.0f} times as long ({seconds:.1f} s, error "
                f"{f - problem.best_known:.0e})"
            )
            yield f"{peer}'s ISRES on {name}", measured, f"{target} times"
    for algorithm in ("cmode", "hea-act", "odcoea", "tessema"):
        ours, _ = median_run(problem, algorithm)
        yield f"{algorithm} on g07", f"{ours:.2f} s, 1/{seconds / ours:.0f} of pymoo's ISRES", "1/8"


def _unrecorded(algorithm, curves):
    """The same search with each phase thrown away as it comes."""
    source = plan("g07", algorithm, evaluations=20_000)
    search, method = source.blank(), source.method
    while search.generation < 0 or not method.finished(search):
        search.generation += 1
        for _ in method.generation(search) if search.generation else method.start(search):
            pass
        if curves:
            source.history.append(search)
            source.checkpoints.offer(search)


def cost_of_records():
    """Many short runs in turn, so that a drift in the processor's speed cancels in the ratios."""
    for algorithm in NAMED:
        ways = [partial(whole_run, "g07", algorithm, 1, 20_000)]
        ways += [partial(_unrecorded, algorithm, curves) for curves in (True, False)]
        seconds = np.array([[timed(way)[0] for way in ways] for _ in range(41)])
        phases, everything = np.median(seconds[:, :1] / seconds[:, 1:], axis=0) - 1
        measured = f"{phases:+.0%}; {everything:+.0%} with curves and checkpoints"
        yield f"Keeping the phases of an unwatched {algorithm} run", measured, "10%"


def history():
    for name, algorithm in (
        ("g02", "isres"),
        ("g16", "cmode"),
        ("g07", "odcoea"),
        ("g07", "tessema"),
    ):
        run = whole_run(name, algorithm, evaluations=500_000)
        generations = np.random.default_rng(1).integers(run.generation, size=100)
        seconds = np.quantile([timed(partial(run.seek, int(g)))[0] for g in generations], 0.95)
        yield f"Seek, {algorithm} on {name}", f"{1000 * seconds:.0f} ms", "50 ms"
    for name, algorithm in (("g02", "isres"), ("g16", "cmode")):
        for budget, target in ((500_000, 50), (5_000_000, 100)):
            tracemalloc.start()
            run = whole_run(name, algorithm, evaluations=budget)
            size = tracemalloc.get_traced_memory()[0]
            tracemalloc.stop()
            yield (
                f"History, {algorithm} on {name}, {budget:,} evaluations",
                f"{size / 1e6:.0f} MB",
                f"{target} MB",
            )
        run, tenth = Run(name, algorithm, evaluations=budget), run.generation // 10
        times = [timed(partial(run.seek, k * tenth))[0] / tenth for k in range(1, 11)]
        yield (
            "Step time in the second and the last tenth of that",
            f"{1e6 * times[1]:.0f} and {1e6 * times[-1]:.0f} µs",
            "flat",
        )


def study():
    cells = plan_study(["g06", "g07"], ["isres", "cmode"], 12)
    one, two = (timed(partial(Study(cells).run, jobs))[0] for jobs in (1, 2))
    yield (
        "A study of 48 runs on two cores",
        f"{one / two:.2f} times as fast as on one ({two:.0f} s)",
        "1.8 times",
    )
