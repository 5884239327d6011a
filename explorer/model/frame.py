"""Everything that is drawn for one position in a run. A frame never changes."""

from dataclasses import dataclass, field

import numpy as np

from algorithms.basics.kernel import Array
from algorithms.basics.words import counted, number
from algorithms.handlers.handler import Ranking
from algorithms.methods.algorithm import Algorithm
from algorithms.phases.breeding import Varied
from algorithms.problems.problem import Problem
from algorithms.runs.explain import Birth, Explanation, birth_in
from algorithms.runs.run import Position, Run
from algorithms.runs.source import Abilities
from algorithms.state.population import Individual, Population
from algorithms.state.variation import Brood
from explorer.model.cast import cast_of
from explorer.model.curves import Curves, curves_of
from explorer.model.outcome import outcome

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
    can: Abilities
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
        return self.can.counts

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
        generation = self.can.number_of(generation)
        return f"generation {generation:,}{step} · {self.evaluations:,} {self.counts}"


def frame_of(run: Run, selected: int | None = None, detailed: bool = True) -> Frame:
    now, moment, cast = run.now, run.moment, cast_of(run)
    phases = now.phases(run.position.phase)
    ranked = next((phase for phase in reversed(phases) if phase.ranking), None)
    focus = _focus(run, cast.crowd, selected, detailed)
    sketched = focus.explanation.birth if focus and focus.explanation else None
    current = moment.phase.broods
    varying = isinstance(moment.phase, Varied) and current[0].variation.sources.size
    if detailed and selected is None and varying:
        sketched = birth_in(now, _example(current[0]))
    return Frame(
        problem=run.problem,
        algorithm=run.algorithm,
        can=run.source.can,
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
        text=moment.phase.text,
        **cast._asdict(),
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
    knows = run.source.can.explains
    if row is None and not (knows and selected < run.history["births"][run.generation]):
        return None
    birth = run.birth(selected) if row is None else None
    individual = birth.individual.at(run.moment.delta) if birth else crowd[row or 0]
    if not detailed:
        return Focus(individual)
    return Focus(individual, run.explain(selected), run.ancestry(selected, TRAIL))


def _last_generation(run: Run) -> int:
    history, source = run.history, run.source
    known, spent = len(history) - 1, history["evaluations"]
    if source.ended or not source.can.every_generation:
        return known
    if source.can.length:
        return source.can.length - 1
    first = source.cost if source.can.explains else spent[0]
    each = (spent[-1] - spent[0]) / known if known else first
    return known + max(1, int((run.budget - spent[-1]) / max(each, 1)))


def conditions(frame: Frame) -> str:
    """δ, which is always shown, and the count of undefined points."""
    text = f"δ = {number(frame.delta, 3)}"
    if frame.delta != frame.final_delta:
        text += f" (judged at {number(frame.final_delta, 3)})"
    return text + (f" · {counted(frame.undefined, 'undefined point')}" if frame.undefined else "")
