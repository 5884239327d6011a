"""What would the other handlers do with the same points? Asking does not disturb the run."""

from typing import NamedTuple

from algorithms.basics.parameters import settle
from algorithms.handlers.handler import Ranking
from algorithms.handlers.registry import HANDLERS
from algorithms.runs.run import Run
from algorithms.state.population import Population


class Opinion(NamedTuple):
    """`actual` marks the ranking that the run itself made."""

    name: str
    title: str
    ranking: Ranking
    cut: int
    actual: bool


def second_opinions(run: Run) -> list[Opinion]:
    """Every handler's ranking of the points that compete at the run's position.

    A handler takes the run's settings where it has the same parameters, and otherwise its defaults.
    """
    phases, moment = run.now.phases(run.position.phase), run.moment
    actual = next((phase.ranking for phase in reversed(phases) if phase.ranking), None)
    pool = actual.pool if actual else moment.population
    if not actual and run.now.number:
        for newcomers in (phase.evaluated for phase in phases if phase.evaluated):
            fresh = [k for k, identity in enumerate(newcomers.ids) if pool.find(identity) is None]
            pool += newcomers.take(fresh) if fresh else newcomers.first(0)
    cut = len(run.course.method.survivors(moment.population))
    if cut >= len(pool):  # everybody survives here, so show who would make the better half
        cut = max(1, len(pool) // 2)
    first: Population = run.course.checkpoints.states[0].population
    own, settings = run.algorithm.handler, run.course.method_at(run.now.number).settings
    found = [Opinion(own.name, own.title, actual, cut, True)] if actual else []
    for kind in HANDLERS.values():
        if actual and kind is own:
            continue
        shared = {p.name: settings[p.name] for p in kind.parameters if p in own.parameters}
        handler, search = kind(run.problem, settle(kind.parameters, shared)), run.now.search.copy()
        search.population = run.now.before
        search.delta = run.now.moment(0).delta
        handler.start(first, search)
        found.append(Opinion(kind.name, kind.title, handler.rank(pool, search), cut, False))
    return found
