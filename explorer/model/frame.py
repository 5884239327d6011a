"""Everything that is drawn for one position in a run. A frame never changes."""

from dataclasses import dataclass, field

import numpy as np

from algorithms.basics.kernel import Array
from algorithms.basics.sorting import front
from algorithms.basics.words import counted, listed, number
from algorithms.handlers.handler import Ranking
from algorithms.methods.registry import Algorithm
from algorithms.phases.breeding import Varied
from algorithms.problems.problem import Problem
from algorithms.runs.explain import Birth, Explanation, birth_in
from algorithms.runs.run import Position, Run
from algorithms.state.population import Individual, Population
from algorithms.state.variation import Brood
from explorer.model.curves import Curves, curves_of

DISCARDED, CHILD, SURVIVOR, ARCHIVED = range(4)  # in the order in which they are drawn
ROLE_NAMES = ("discarded", "child", "survivor", "archived")
TRAIL = 12


@dataclass(frozen=True)
class Focus:
    """The selected individual. While the run plays fast, only its numbers are given."""

    individual: Individual
    explanation: Explanation | None = None
    trail: list[Individual] = field(default_factory=list)


@dataclass(frozen=True)
class Frame:
    problem: Problem
    algorithm: Algorithm
    seed: int
    budget: int
    position: Position
    known: int  # how many generations have been computed
    last: int  # the last generation; an estimate until the run has finished
    evaluations: int
    delta: float
    final_delta: float
    finished: bool
    phase_name: str
    phase_names: tuple[str, ...]
    text: str
    crowd: Population  # everybody who takes part in this generation so far
    roles: Array
    parents: Array  # a mask
    origins: Array  # the row of the first parent of those born in this generation, or −1
    fresh: Array  # a mask of those whom the current phase made
    front: Array  # the rows of the population's non-dominated members, by rising cost
    replacements: Array  # rows of (entrant, leaver)
    ranking: Ranking | None
    cut: int | None
    best: Individual
    error: float | None
    undefined: int
    curves: Curves
    focus: Focus | None
    sketched: Birth | None  # whose making is drawn: the selected, or else an example
    outcome: str

    @property
    def target(self) -> float | None:
        return self.problem.target(self.final_delta)

    @property
    def counts(self) -> str:
        """What `evaluations` counts."""
        return self.algorithm.method.counts

    @property
    def whole(self) -> bool:
        """Is this the end of a generation?"""
        return self.position.phase == self.position.phases - 1

    @property
    def caption(self) -> str:
        seed = f" · seed {self.seed}" if self.algorithm.name != "log" else ""
        return f"{self.problem.name} · {self.algorithm.title}{seed}"

    @property
    def clock(self) -> str:
        generation, phase, phases = self.position
        step = "" if self.whole else f", step {phase + 1} of {phases}"
        generation = self.algorithm.number_of(generation)
        return f"generation {generation:,}{step} · {self.evaluations:,} {self.counts}"


def rows_of(ids: Array, among: Array) -> Array:
    """Where each id stands in `among`, or −1."""
    order = among.argsort()
    found = order[np.minimum(among.searchsorted(ids, sorter=order), len(among) - 1)]
    return np.where(among[found] == ids, found, -1)


def _among(ids: Array, groups: list[Array]) -> Array:
    mask = np.zeros(len(ids) + 1, bool)  # −1 lands on the spare entry
    if groups:
        mask[rows_of(np.concatenate(groups), ids)] = True
    return mask[:-1]


def frame_of(run: Run, selected: int | None = None, detailed: bool = True) -> Frame:
    now, moment, method = run.now, run.moment, run.course.method
    phases = now.phases(run.position.phase)
    alive = method.survivors(moment.population)
    broods = [brood for phase in phases for brood in phase.broods]
    # Later records are fresher: a child is first listed unevaluated.
    groups = [moment.population, moment.archive]
    groups += [phase.evaluated for phase in reversed(phases) if phase.evaluated]
    groups += [brood.children for brood in broods]
    if method.explains:
        if run.position.phase < len(now) - 1 and now.number and len(alive) < len(moment.population):
            groups[0] = alive  # the rest are the last generation's losers
        groups.append(method.survivors(now.before))
        groups += [earlier.archive for earlier in map(now.moment, range(run.position.phase))]
    rows = np.concatenate([group.rows for group in groups])
    everyone = Population(rows, run.problem)
    crowd = everyone.take(np.unique(everyone.ids, return_index=True)[1])
    ids = crowd.ids
    if moment.delta != now.moment(0).delta:  # one δ for all that is drawn, the discarded too
        crowd = crowd.at(moment.delta)

    newborn = _among(ids, [brood.children.ids for brood in broods])
    living, dropped = _among(ids, [alive.ids]), _among(ids, [phase.dropped() for phase in phases])
    undecided = newborn & ~dropped & (run.position.phase < len(now) - 1)
    roles = np.where(undecided, CHILD, DISCARDED)
    roles[_among(ids, [moment.archive.ids])] = ARCHIVED
    if now.number or not undecided.any() or len(alive) == len(moment.population):
        roles[living] = SURVIVOR
    chosen = [phase.chosen.ids for phase in phases if phase.chosen]
    breeders = [
        b.variation.parents.ids[b.variation.sources[b.variation.sources >= 0]] for b in broods
    ]
    parents = _among(ids, chosen or breeders) & ~dropped
    if not chosen and run.position.phase == len(now) - 1:
        parents &= ~living  # where everybody breeds, saying so at the end tells nothing

    contenders = np.flatnonzero(
        (_among(ids, [moment.population.ids]) | (roles == CHILD)) & np.isfinite(crowd.cost)
    )
    swaps = np.array([pair for phase in phases for pair in phase.replacements()], np.int64)
    swaps = rows_of(swaps.ravel(), ids).reshape(-1, 2)
    ranked = next((phase for phase in reversed(phases) if phase.ranking), None)
    focus = _focus(run, crowd, selected, detailed)
    sketched = focus.explanation.birth if focus and focus.explanation else None
    current = moment.phase.broods
    varying = isinstance(moment.phase, Varied) and current[0].variation.sources.size
    if detailed and selected is None and varying:
        sketched = birth_in(now, _example(current[0]))
    return Frame(
        problem=run.problem,
        algorithm=run.algorithm,
        seed=run.seed,
        budget=run.budget,
        position=run.position,
        known=len(run.history),
        last=_last_generation(run),
        evaluations=moment.evaluations,
        delta=moment.delta,
        final_delta=run.delta,
        finished=run.finished,
        phase_name=moment.phase.name,
        phase_names=tuple(phase.name for phase in now.phases()),
        text=moment.phase.text,
        crowd=crowd,
        roles=roles,
        parents=parents,
        origins=np.where(newborn, rows_of(crowd.parent, ids), -1),
        fresh=_among(ids, [brood.children.ids for brood in current]),
        front=contenders[front(crowd.cost[contenders], crowd.violation[contenders])],
        replacements=swaps[(swaps >= 0).all(1)],
        ranking=ranked.ranking if ranked else None,
        cut=ranked.cut if ranked else None,
        best=run.best,
        error=run.error,
        undefined=int(run.history["undefined"][run.generation]),
        curves=curves_of(run),
        focus=focus,
        sketched=sketched,
        outcome=outcome(run),
    )


def _example(brood: Brood) -> int:
    """The id of a child whose drawing is large and plain: it moved far, and needed no repair."""
    children, variation = brood
    steps = np.abs(children.x - variation.parents.x[variation.sources[:, 0]]).sum(1)
    candidates = steps.argsort()[len(steps) * 3 // 4 :: -1][:12].tolist()
    plain = (k for k in candidates if all(s.label != "repair" for s in variation.sketch(k).shapes))
    return children[next(plain, candidates[0])].id


def _focus(run: Run, crowd: Population, selected: int | None, detailed: bool) -> Focus | None:
    if selected is None:
        return None
    row = crowd.find(selected)
    knows = run.course.method.explains and not run.notice
    if row is None and not (knows and selected < run.history["births"][run.generation]):
        return None
    birth = run.birth(selected) if row is None else None
    individual = birth.individual if birth else crowd[row or 0]
    if not detailed:
        return Focus(individual)
    return Focus(individual, run.explain(selected), run.ancestry(selected, TRAIL))


def _last_generation(run: Run) -> int:
    history, course = run.history, run.course
    known, spent = len(history) - 1, history["evaluations"]
    if course.ended or run.notice:
        return known
    if course.method.numbers:
        return len(course.method.numbers) - 1
    first = course.method.cost if course.method.explains else spent[0]
    each = (spent[-1] - spent[0]) / known if known else first
    return known + max(1, int((run.budget - spent[-1]) / max(each, 1)))


def outcome(run: Run) -> str:
    """The result so far in one sentence. An infeasible point is never called a solution."""
    best, problem = run.best, run.problem
    if best.undefined:
        return "No feasible point found: every point so far is undefined."
    judged = "" if run.moment.delta == run.delta else f" at the final δ = {number(run.delta)}"
    if not best.feasible:
        each = Population(run.moment.best, problem).violations(run.delta)[0]
        names = listed(problem.constraint_names[j] for j in np.flatnonzero(each))
        return (
            f"No feasible point found{'' if run.finished else ' yet'}{judged}. The least "
            "violation is "
            f"G = {number(best.violation)}, violating {names}."
        )
    text = f"Best feasible f = {number(best.f, 9)}{judged}"
    if run.error is not None:
        return f"{text}, error {number(run.error, 2)}."
    if problem.best_known is not None:
        return f"{text}; f* assumes δ = {number(problem.optimum.delta)} and is not comparable."
    return f"{text}."


def conditions(frame: Frame) -> str:
    """δ, which is always shown, and the count of undefined points."""
    text = f"δ = {number(frame.delta, 3)}"
    if frame.delta != frame.final_delta:
        text += f" (judged at {number(frame.final_delta, 3)})"
    return text + (f" · {counted(frame.undefined, 'undefined point')}" if frame.undefined else "")
