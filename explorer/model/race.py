"""Two to four runs on one problem, kept level by evaluations."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from algorithms.basics.errors import InputError
from algorithms.basics.words import counted, number
from algorithms.runs.run import Run
from explorer.model.frame import Frame, frame_of
from explorer.model.setup import Setup
from explorer.model.transport import SLICE, Transport

FEWEST, MOST = 2, 4


def level_field(setups: Sequence[Setup], delta: float, evaluations: int) -> list[Setup]:
    """One δ and one budget for all, and the same way of drawing the first points."""
    if not FEWEST <= len(setups) <= MOST:
        raise InputError(f"Compare from {FEWEST} to {MOST} runs, not {len(setups)}.")
    field = []
    for setup in setups:
        if "delta" in setup.parameters:
            raise InputError("All runs share one δ. Set it in the δ box, not as a parameter.")
        uniform = {"first": "uniform"} if setup.algorithm.name == "odcoea" else {}
        parameters = {**uniform, **setup.parameters, "delta": delta}
        field.append(replace(setup, evaluations=evaluations, parameters=parameters))
        field[-1].check()
    return field


def _run_up_to(run: Run, evaluations: int) -> None:
    run.run_while(lambda: run.evaluations < evaluations)


class Race(Transport):
    """Each run shows its last generation that is complete within `spent` evaluations."""

    updated = Signal(list, str)  # frames, motion

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.frames: list[Frame] = []
        self.note = ""
        self.spent = 0
        self._runs: list[Run] = []
        self._selected: list[int | None] = []
        self._stride = self._floor = self._budget = 1

    def start(self, setups: Sequence[Setup]) -> None:
        def begin() -> None:
            runs = [setup.start() for setup in setups]
            self._runs, self._selected = runs, [None] * len(runs)
            self._stride = max(run.source.cost for run in runs)
            self._floor, self._budget = max(run.evaluations for run in runs), runs[0].budget
            points = [run.population.x[np.argsort(run.population.ids)] for run in runs]
            shared = min(map(len, points))
            same = all(np.array_equal(x[:shared], points[0][:shared]) for x in points)
            self.note = f"δ = {number(runs[0].delta)} for all. " + (
                f"They share their first {counted(shared, 'point')}."
                if same
                else "Their first points differ."
            )
            self._go(self._floor)

        self.pause()
        self._submit(begin, "new", "start")

    def _renew_runs(self) -> None:
        self._runs = [self._renewed(run) for run in self._runs]

    def _go(self, spent: int, patience: Callable[[], bool] = lambda: True) -> None:
        spent = min(max(spent, self._floor), self._budget)
        known = min(int(run.history["evaluations"][-1]) for run in self._runs)
        at = min(spent, max(known, self.spent))
        while True:
            for run in self._runs:
                history = run.history
                if history["evaluations"][-1] < at and not run.source.ended:
                    run.seek(len(history) - 1)
                    _run_up_to(run, at)
            self.spent = at
            if at >= spent or not patience():
                break
            at = min(spent, at + self._stride)
        for run in self._runs:
            run.seek(max(0, int(run.history["evaluations"].searchsorted(at, "right")) - 1))

    def _submit(self, move: Callable[[], None], motion: str, key: object = None) -> None:
        def work() -> list[Frame]:
            if self._runs or motion == "new":
                move()
            pairs = zip(self._runs, self._selected, strict=True)
            return [frame_of(run, selected, motion != "play") for run, selected in pairs]

        def done(frames: list[Frame]) -> None:
            self.frames = frames
            if self.finished and not self.worker.busy:
                self.pause()
            if frames:
                self.updated.emit(frames, motion)

        self.worker.submit(work, done, key)

    @property
    def finished(self) -> bool:
        return self.spent >= self._budget or not self.frames

    def advance(self, steps: float) -> None:
        def move() -> None:
            deadline = time.perf_counter() + SLICE
            goal = self.spent + int(min(steps * self._stride, self._budget))
            self._go(goal, lambda: time.perf_counter() < deadline)

        self._submit(move, "step" if self.leisurely else "play")

    def play(self) -> None:
        if self.finished and not self.hurrying:
            self.reset()
        super().play()

    def step(self) -> None:
        self.pause()
        self._submit(lambda: self._go(self.spent + self._stride), "step")

    def step_back(self) -> None:
        self.pause()
        self._submit(lambda: self._go(self.spent - self._stride), "jump")

    def seek(self, evaluations: int) -> None:
        self.pause()
        self._submit(lambda: self._go(evaluations), "jump", "seek")

    def reset(self) -> None:
        self.seek(0)

    def finish(self) -> None:
        self.hurrying = True
        self.play()

    def select(self, index: int, identity: int | None) -> None:
        self._submit(lambda: self._selected.__setitem__(index, identity), "jump")
