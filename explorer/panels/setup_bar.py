"""Pickers for problem, algorithm, engine, handler, preset and seed."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from algorithms.handlers.handler import Handler
from algorithms.handlers.registry import HANDLERS
from algorithms.methods.registry import ENGINES, NAMED, Algorithm, find_algorithm
from algorithms.problems.catalogue import load_problem, problem_names
from algorithms.problems.problem import Problem
from algorithms.problems.python_problem import searchable
from explorer.model.setup import Setup, is_built_in
from explorer.panels.widgets import Picker, row, spin

MIXED = "mix and match"
LARGEST_SEED = 2**31 - 1


def handler_items() -> list[tuple[str, str]]:
    return [(handler.title, name) for name, handler in HANDLERS.items()]


class SetupBar(QWidget):
    """A user's own problem and algorithm stay in the lists until others take their place."""

    changed = Signal(object)  # a function from the current set-up to the wanted one

    def __init__(self) -> None:
        super().__init__()
        self.problem = Picker(((name, name) for name in problem_names()), 11)
        self.algorithm = Picker(letters=11)
        self.engine = Picker(((engine.title, name) for name, engine in ENGINES.items()), 8)
        self.handler = Picker(handler_items(), 8)
        self.preset = Picker(letters=12)
        self.seed = spin(0, LARGEST_SEED, 1, "The same seed always gives the same run.")
        self.seed.setMaximumWidth(90)
        self.engine.setToolTip("How children are made. Any engine works with any handler.")
        self.handler.setToolTip("How constraints are handled. The search keeps its settings.")
        self.preset.setToolTip(
            "Classroom is small enough to follow by eye; paper is the paper's own."
        )
        for picker in (self.engine, self.handler):
            picker.setPlaceholderText("its own")
            picker.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            picker.picked.connect(self._mix)
        parts = ("&Problem", self.problem, "&Algorithm", self.algorithm, "E&ngine", self.engine)
        rest = ("Han&dler", self.handler, "Prese&t", self.preset, "&Seed", self.seed)
        self.setLayout(row(*parts, *rest, margin=4, spacing=6))
        self._own_problem: list[tuple[str, Problem]] = []
        self._own_algorithm: list[tuple[str, Algorithm]] = []
        self._shown: Problem | None = None
        self._choice: object = None
        self.problem.picked.connect(
            lambda p: self._ask(lambda s: s.on(p if isinstance(p, Problem) else load_problem(p)))
        )
        self.algorithm.picked.connect(self._pick_algorithm)
        self.preset.picked.connect(
            lambda name: self._ask(
                lambda s: replace(s, preset=name, parameters={}, evaluations=None)
            )
        )
        self.seed.valueChanged.connect(lambda seed: self._ask(lambda s: replace(s, seed=seed)))

    def _ask(self, change: Callable[[Setup], Setup]) -> None:
        self.changed.emit(change)

    def _pick_algorithm(self, choice: str | Algorithm) -> None:
        if choice == MIXED:
            return self._mix()
        self._ask(
            lambda s: s.by(choice if isinstance(choice, Algorithm) else find_algorithm(choice))
        )

    def _mix(self) -> None:
        name = f"{self.engine.value or 'es'}+{self.handler.value or 'feasibility'}"
        self._ask(lambda setup: setup.by(find_algorithm(name)))

    def show_setup(self, setup: Setup) -> None:
        problem, algorithm = setup.problem, setup.algorithm
        if problem is not self._shown:
            self._shown, built_in = problem, is_built_in(problem)
            self._own_problem = [own for own in self._own_problem if searchable(own[1]) is own[1]]
            if not built_in:
                self._own_problem = [
                    (problem.name[:40] + " (yours)" * (problem.name in problem_names()), problem)
                ]
            self.problem.offer([*((name, name) for name in problem_names()), *self._own_problem])
            self._choice = problem.name if built_in else problem
        self.problem.show_value(self._choice)
        engine = next((k for k, method in ENGINES.items() if method is algorithm.method), None)
        handler = algorithm.handler.name if algorithm.handler in HANDLERS.values() else None
        choice: object = algorithm.name
        if algorithm.name not in NAMED:
            choice = MIXED if engine and handler else algorithm
            if choice is algorithm:
                self._own_algorithm = [(algorithm.title[:60], algorithm)]
        self._own_algorithm = [
            own for own in self._own_algorithm if own[1] is algorithm or own[1].can_start
        ]
        named = [(title, name) for name, (title, _) in NAMED.items()]
        self.algorithm.offer([*named, ("Mix and match", MIXED), *self._own_algorithm])
        self.algorithm.show_value(choice)
        self.engine.show_value(engine)
        own = algorithm.handler is not Handler
        self.handler.setPlaceholderText(algorithm.handler.title if own else "its own")
        self.handler.show_value(handler)
        changed = setup.preset if setup.parameters or setup.evaluations else None
        self.preset.offer(
            (name + ", changed" * (name == changed), name) for name in algorithm.presets
        )
        for widget in (self.preset, self.seed):
            widget.setEnabled(algorithm.can_start)
        self.preset.show_value(setup.preset)
        self.seed.blockSignals(True)
        self.seed.setValue(min(setup.seed, LARGEST_SEED))
        self.seed.blockSignals(False)
