"""Side by side: two to four runs on one problem, with linked axes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from algorithms.basics.errors import InputError
from algorithms.methods.method import TOLERANCE
from algorithms.methods.registry import ENGINES, NAMED, Algorithm, find_algorithm
from algorithms.problems.catalogue import load_problem, problem_names
from algorithms.problems.problem import Problem
from algorithms.problems.python_problem import searchable
from algorithms.runs.run import BUDGET
from explorer.model.frame import Frame
from explorer.model.playback import Playback
from explorer.model.race import FEWEST, MOST, Race, level_field
from explorer.model.settings_text import parse_line
from explorer.model.setup import Setup, is_built_in
from explorer.model.worker import Worker
from explorer.panels.setup_bar import LARGEST_SEED, handler_items
from explorer.panels.timeline import TransportBar
from explorer.panels.widgets import Picker, Readout, button, column, holding, plain_tip, row, spin
from explorer.views.legend import Legend
from explorer.views.linked import Linked
from explorer.views.look import Look
from explorer.views.sheet import Sheet
from explorer.window.tab import Tab

_FIRST_FIELD = ("es+feasibility", "es+stochastic", "cmode", "hea-act")


class Entrant(QWidget):
    """The pickers above one run."""

    changed = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.search, self.handler = Picker(letters=6), Picker(handler_items(), 6)
        self.search.setAccessibleName("Algorithm or engine")
        self.handler.setAccessibleName("Handler")
        self.handler.setPlaceholderText("its own handler")
        self.offer([])
        search, _, handler = name.partition("+")
        self.search.show_value(search)
        self.handler.show_value(handler)
        self.parameters = QLineEdit(placeholderText="parameters: name=value, …")
        self.setLayout(
            column(row(self.search, self.handler, spacing=2), self.parameters, margin=2, spacing=2)
        )
        self.search.picked.connect(self._pick)
        self.handler.picked.connect(self.changed)
        self.parameters.editingFinished.connect(self._typed)
        self.handler.setEnabled(search in ENGINES)

    def offer(self, own: Sequence[tuple[str, Algorithm]]) -> None:
        named = [(title, name) for name, (title, _) in NAMED.items()]
        self.search.offer([*named, *((f"{e.title} +", name) for name, e in ENGINES.items()), *own])

    def _pick(self, search: object) -> None:
        mixed = isinstance(search, str) and search in ENGINES
        self.handler.setEnabled(mixed)
        self.handler.show_value((self.handler.value or "feasibility") if mixed else None)
        self.parameters.clear()
        self.changed.emit()

    def _typed(self) -> None:
        if self.parameters.isModified():
            self.parameters.setModified(False)
            self.parameters.clearFocus()
            self.changed.emit()

    def algorithm(self) -> Algorithm:
        if isinstance(search := self.search.value, Algorithm):
            return search
        return find_algorithm(f"{search}+{self.handler.value}" if search in ENGINES else search)


class CompareTab(Tab):
    restarted = Signal()

    def __init__(self, actions: Mapping[str, QAction], explorer: Playback) -> None:
        super().__init__()
        self.explorer, self.race, self.scenery = explorer, Race(self), Worker(self)
        self.problem = Picker(((name, name) for name in problem_names()), 11)
        self.problem.show_value("g06")
        self.preset = Picker([("classroom", "classroom"), ("paper", "paper")])
        self.seed, self.count = spin(0, LARGEST_SEED, 1), spin(FEWEST, MOST, FEWEST)
        self.seed.setMaximumWidth(90)
        self.delta, self.budget = QLineEdit("1e-4"), QLineEdit("12000")
        self.entrants = [Entrant(name) for name in _FIRST_FIELD]
        self.linked, self.legend, self.note = Linked(MOST, self.scenery), Legend(), Readout()
        self.labels: list[str] = []
        names = ("reset", "step_back", "play", "step", "finish")
        self.bar = TransportBar(self.race, [actions[name] for name in names])
        self.bar.timeline.setToolTip("")
        self.follow = button("Follow", lambda: None, "Follow the populations (F).")
        self.follow.setCheckable(True)
        self.follow.toggled.connect(self.linked.set_following)
        self.controls = holding(
            row(
                *(
                    "&Problem",
                    self.problem,
                    "Prese&t",
                    self.preset,
                    "&Seed",
                    self.seed,
                    "δ",
                    self.delta,
                ),
                *("Evaluations", self.budget, "Ru&ns", self.count, self.follow, self.note),
                margin=4,
            )
        )
        self.controls.layout().setStretchFactor(self.note, 1)  # type: ignore[union-attr]
        self.panes = [
            holding(column(entrant, space, plane, spacing=0))
            for entrant, space, plane in zip(
                self.entrants, self.linked.spaces, self.linked.planes, strict=True
            )
        ]
        body = row(*self.panes, holding(column(*self.linked.curves, spacing=0)), spacing=1)
        for k in range(MOST + 1):
            body.setStretch(k, 4 if k < MOST else 3)
        self.setCentralWidget(
            holding(column(self.controls, body, self.legend, self.bar, spacing=0))
        )
        for line in (self.delta, self.budget):
            line.setFixedWidth(76)
            line.editingFinished.connect(lambda line=line: self._typed(line))
        changes = [
            self.problem.picked,
            self.preset.picked,
            self.seed.valueChanged,
            self.count.valueChanged,
        ]
        for signal in changes + [entrant.changed for entrant in self.entrants]:
            signal.connect(lambda *_: self.restart())
        self.race.updated.connect(self._show)
        self.race.failed.connect(self.failed)
        self.scenery.failed.connect(self.failed)
        self.bar.timeline.sought.connect(self.race.seek)
        for plot in self.linked.curves:
            plot.sought.connect(lambda spent: self.race.seek(int(spent)))
        for k, pair in enumerate(zip(self.linked.spaces, self.linked.planes, strict=True)):
            for plane in pair:
                plane.picked.connect(lambda identity, k=k: self.race.select(k, identity))

    def _typed(self, line: QLineEdit) -> None:
        if line.isModified():
            line.setModified(False)
            line.clearFocus()
            self.restart()

    def showEvent(self, event: QShowEvent) -> None:
        if setup := self.explorer.setup:  # offer what the user has brought to the explorer
            problem, algorithm = setup.problem, setup.algorithm
            if searchable(problem) is problem and not is_built_in(problem):
                self.problem.offer(
                    [*((n, n) for n in problem_names()), (f"{problem.name[:40]} (yours)", problem)]
                )
            if algorithm.scripts or ":" in algorithm.name:
                for entrant in self.entrants:
                    entrant.offer([(algorithm.title[:60], algorithm)])
        if not self.race.frames and not self.race.worker.busy:
            self.restart()

    def restart(self) -> None:
        count, choice = self.count.value(), self.problem.value
        try:
            problem = choice if isinstance(choice, Problem) else load_problem(choice)
            setups = [
                Setup(
                    problem,
                    e.algorithm(),
                    self.preset.value,
                    self.seed.value(),
                    None,
                    parse_line(e.parameters.text()),
                )
                for e in self.entrants[:count]
            ]
            field = level_field(
                setups, TOLERANCE.check(self.delta.text()), BUDGET.check(self.budget.text())
            )
        except InputError as error:
            self.note.set_text("The settings were refused; these are the earlier runs.")
            return self.failed.emit(error)
        for setup, entrant in zip(setups, self.entrants, strict=False):
            names = ", ".join(p.name for p in setup.algorithm.parameters if p.name != "delta")
            entrant.parameters.setToolTip(plain_tip(f"Its parameters: {names}."))
        labels = [
            f"{s.algorithm.name} {e.parameters.text()}".strip()
            for s, e in zip(setups, self.entrants, strict=False)
        ]
        self.labels = [f"{k}: {text.split('/')[-1]}" for k, text in enumerate(labels, 1)]
        earlier = self.race.frames[0].problem if self.race.frames else problem
        if earlier is not problem and not earlier.repeatable:
            self.scenery.abandon_job()  # its background may never come
        self.race.start(field)
        self.restarted.emit()

    def _labelled(self, frames: Sequence[Frame]) -> list[Frame]:
        pairs = zip(frames, [*self.labels, *[""] * MOST], strict=False)
        return [replace(frame, curves=replace(frame.curves, label=label)) for frame, label in pairs]

    def _show(self, frames: Sequence[Frame], motion: str) -> None:
        for k, pane in enumerate(self.panes):
            pane.setVisible(k < len(frames))
        self.linked.show_frames(self._labelled(frames), motion, self.race.spent)
        self.legend.set_entries(self.linked.entries())
        known = int(min(frame.curves.edges[-1] for frame in frames))
        self.bar.timeline.show_position(self.race.spent, known, frames[0].budget, {})
        self.bar.clock.set_text(f"{self.race.spent:,} evaluations each, at most")
        if motion == "new":
            self.note.set_text(self.race.note)

    def set_look(self, look: Look) -> None:
        self.look = self.bar.timeline.look = look
        self.linked.set_look(look)
        self.legend.set_look(look)
        self.bar.fit_text()
        for widget in (self.controls, *self.entrants):
            widget.setVisible(look.scale == 1)

    def sheet(self, part: str, size: tuple[int, int]) -> Sheet:
        if not (frames := self._labelled(self.race.frames)):
            return super().sheet(part, size)
        self.race.check_not_stuck(frames[0].problem)
        copy = Linked(len(frames))
        sheet = Sheet(
            [(3, copy.spaces), (3, copy.planes), (2, copy.curves)], self.look.scaled(1), size
        )
        sheet.heading = f"{frames[0].problem.name} · seed {frames[0].seed}"
        sheet.detail, sheet.footer = (
            f"{self.race.spent:,} evaluations each, at most",
            self.race.note,
        )
        sheet.entries = self.linked.entries()
        sheet.arrange()
        copy.show_frames(frames, "new", self.race.spent)
        for space in copy.spaces:
            if self.follow.isChecked() or not self.linked.automatic:
                space.box.setAspectLocked(False)
                space.take_range(*map(tuple, np.array(self.linked.spaces[0].box.viewRange())))
            space.survey_now()
        return sheet

    def shut_down(self) -> None:
        self.race.close()
        self.scenery.close()
