"""The explorer: one run in two planes, with its panels."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from html import escape
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QDockWidget,
    QMenu,
    QSplitter,
    QTabWidget,
    QToolBar,
    QToolButton,
    QWidget,
)

from algorithms.basics.errors import InputError
from algorithms.basics.kernel import Array
from algorithms.problems.problem import Problem
from algorithms.problems.sphere import Sphere
from explorer.model.frame import conditions
from explorer.model.overview import Overview
from explorer.model.playback import Playback, Update
from explorer.model.setup import Setup
from explorer.model.worker import Worker
from explorer.panels.details import Details
from explorer.panels.editor import Editor
from explorer.panels.inspector import Inspector
from explorer.panels.parameter_form import ParameterForm
from explorer.panels.planes import Planes
from explorer.panels.problem_panel import ProblemPanel
from explorer.panels.setup_bar import SetupBar
from explorer.panels.this_step import ThisStep, about
from explorer.panels.timeline import TransportBar
from explorer.panels.widgets import Page, Readout, column, holding, row, scrolling
from explorer.views.figure import Figure, describe_view, restore_view
from explorer.views.geometry import Handle, dragged, sphere_handles
from explorer.views.legend import Legend, entries_for
from explorer.views.look import Look
from explorer.views.sheet import Sheet
from explorer.window.tab import Tab

_LEFT, _RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
_READING_TIME = 0.25  # seconds between changes of the text panels while playing fast
TRANSPORT = ("reset", "step_back", "phase_back", "play", "phase", "step", "finish")


class ExplorerTab(Tab):
    def __init__(self, actions: Mapping[str, QAction], until: QMenu) -> None:
        super().__init__()
        self.playback, self.scenery = Playback(self), Worker(self)
        self.update_shown: Update | None = None
        self.setup_bar, self.problem_panel, self.form = SetupBar(), ProblemPanel(), ParameterForm()
        self.this_step, self.inspector, self.about = (
            ThisStep(),
            Inspector(),
            Page("About the algorithm"),
        )
        self.planes, self.legend, self.details = (
            Planes(self.scenery),
            Legend(),
            Details(self.playback),
        )
        self.editor = Editor()
        self.outcome, self.conditions = Readout(), Readout(Qt.AlignmentFlag.AlignRight)
        self.story = Page("This step")  # stands in for the panels while presenting
        self.story.hide()
        runner = QToolButton()
        runner.setText("Run until  ")
        runner.setMenu(until)
        runner.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        runner.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.bar = TransportBar(self.playback, [actions[name] for name in TRANSPORT], [runner])
        self._lay_out()
        self._written, self._remark, self._extra = 0.0, "", 0
        self._catch_up = QTimer(self, singleShot=True, interval=round(1000 * _READING_TIME))
        self._catch_up.timeout.connect(self._write)
        self._connect()

    def _lay_out(self) -> None:
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.addWidget(holding(column(self.planes, self.legend, spacing=0)))
        self.splitter.addWidget(self.details)
        self.splitter.setCollapsible(0, False)
        self.splitter.setSizes([700, 300])
        self.splitter.setStretchFactor(0, 7)
        self.splitter.setStretchFactor(1, 3)
        self.setCentralWidget(holding(column(self.splitter, self.story, spacing=0)))
        status = row(self.outcome, self.conditions)
        status.setContentsMargins(8, 0, 8, 2)
        status.setStretch(0, 5)
        status.setStretch(1, 2)
        self.top = self._strip("Set-up", self.setup_bar, Qt.ToolBarArea.TopToolBarArea)
        self._strip(
            "Transport",
            holding(column(self.bar, status, spacing=0)),
            Qt.ToolBarArea.BottomToolBarArea,
        )
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        self.docks: dict[str, QDockWidget] = {}
        for title, widget, side in (
            ("Problem", self.problem_panel, _LEFT),
            ("Parameters", self.form, _LEFT),
            ("Sources", self.about, _LEFT),
            ("Problem editor", scrolling(self.editor), _LEFT),
            ("This step", self.this_step, _RIGHT),
            ("Inspector", self.inspector, _RIGHT),
        ):
            self.docks[title] = dock = QDockWidget(title, self)
            dock.setObjectName(title)
            dock.setWidget(widget)
            self.addDockWidget(side, dock)
        self.tabifyDockWidget(self.docks["Parameters"], self.docks["Sources"])
        self.docks["Parameters"].raise_()
        self.docks["Problem editor"].hide()

    def size_docks(self) -> None:
        sides = [self.docks[name] for name in ("Problem", "Parameters", "This step", "Inspector")]
        self.resizeDocks(sides, [225, 225, 275, 275], Qt.Orientation.Horizontal)
        self.resizeDocks(sides, [270, 300, 290, 280], Qt.Orientation.Vertical)

    def _strip(self, name: str, widget: QWidget, area: Qt.ToolBarArea) -> QToolBar:
        strip = QToolBar(name)
        strip.setObjectName(name)
        strip.setMovable(False)
        strip.toggleViewAction().setVisible(False)
        strip.addWidget(widget)
        self.addToolBar(area, strip)
        return strip

    def _connect(self) -> None:
        playback = self.playback
        playback.updated.connect(self._show)
        playback.opened.connect(self._show_setup)
        playback.reverted.connect(self._show_setup)
        playback.hovered_changed.connect(self._show_hover)
        playback.failed.connect(self.failed)
        self.scenery.failed.connect(self.failed)
        self.setup_bar.changed.connect(self.change)
        self.setup_bar.seed.editingFinished.connect(self._leave_seed)
        self.planes.hovered.connect(playback.hover)
        self.planes.picked.connect(playback.select)
        self.planes.overview_arrived.connect(self._show_overview)
        self.planes.space.handle_moved.connect(self._drag)
        self.details.currentChanged.connect(self._fit_details)
        self.details.marked.connect(self.planes.set_marked)
        self.inspector.picked.connect(playback.select)
        self.bar.timeline.sought.connect(playback.seek)
        self.form.edited.connect(self._edit_parameter)
        self.form.finished_typing.connect(self.planes.plane.setFocus)
        self.form.branch_picked.connect(playback.show_branch)
        self.form.branch_removed.connect(playback.remove_branch)
        self.problem_panel.dimension_changed.connect(self._set_dimension)
        self.problem_panel.dragging.toggled.connect(self._show_handles)
        self.editor.problem_made.connect(self.use_problem)
        self.docks["Problem editor"].toggleViewAction().toggled.connect(self._make_room)
        for name in ("This step", "Inspector"):
            self.docks[name].visibilityChanged.connect(lambda: self._catch_up.start())

    # Changing the run

    def change(self, change: Callable[[Setup], Setup]) -> None:
        if self.playback.setup:
            try:
                self.playback.start(change(self.playback.setup))
            except Exception as error:  # the pickers go back, whoever is at fault
                self.failed.emit(error)
                self._show_setup()

    def use_problem(self, problem: Problem) -> None:
        self.change(lambda setup: setup.on(problem))

    def _leave_seed(self) -> None:
        if self.setup_bar.seed.hasFocus():
            self.planes.plane.setFocus()

    def _edit_parameter(self, name: str, value: Any) -> None:
        setup = self.playback.setup
        if setup is None:
            return
        if self.form.branching.isChecked():
            return self.playback.branch({name: value})
        changes = (
            {name: value}
            if name == "evaluations"
            else {"parameters": {**setup.parameters, name: value}}
        )
        try:
            self.playback.start(replace(setup, **changes))
        except InputError as error:
            self.form.complain(str(error))

    def _sphere(self) -> Sphere | None:
        problem = self.playback.setup.problem if self.playback.setup else None
        return problem if isinstance(problem, Sphere) else None

    def _set_dimension(self, n: int) -> None:
        if sphere := self._sphere():
            self.use_problem(sphere.in_dimension(n))

    def _drag(self, handle: Handle, to: Array) -> None:
        if sphere := self._sphere():
            self.use_problem(dragged(sphere, handle, to, self.planes.space.pair))

    # Showing it

    def _show_setup(self) -> None:
        playback, setup = self.playback, self.playback.setup
        if setup and playback.frame:
            self.setup_bar.show_setup(setup)
            frame = playback.frame
            self.form.show_values(
                frame.algorithm.parameters, playback.parameters | {"evaluations": frame.budget}
            )
            self.form.show_branches(playback.branches, playback.current)
            self.about.show_html(about(frame.algorithm), keep_place=False)
            if self.planes.frame is None or frame.problem is not self.planes.frame.problem:
                self.problem_panel.show_problem(frame.problem)
                if self.planes.frame and not self.planes.frame.problem.repeatable:
                    self.scenery.abandon_job()  # the old problem's background may never come
                if self.planes.frame and frame.problem not in self.editor.made:
                    self.docks["Problem editor"].hide()  # its edits are kept
            self._show_hover()

    def _show_overview(self, known: Overview | None) -> None:
        if known and (frame := self.planes.frame):
            self.problem_panel.show_problem(frame.problem, known.share)
            if frame.problem is self.editor.problem:
                self.editor.show_share(known.share)

    def _show_handles(self) -> None:
        sphere, space = self._sphere(), self.planes.space
        wanted = (
            sphere and sphere.n > max(space.pair) > 0 and self.problem_panel.dragging.isChecked()
        )
        space.handles = sphere_handles(sphere, space.pair) if sphere and wanted else ()
        space.refresh()

    def _show_hover(self) -> None:
        self.planes.set_hover(self.playback.hovered)
        self.details.set_hover(self.playback.hovered)

    def _show(self, update: Update) -> None:
        self.update_shown, frame, playback = update, update.frame, self.playback
        seconds = min(0.5, 0.9 / playback.speed) if playback.playing and playback.speed else 0.5
        self.planes.show_frame(frame, update.motion, seconds)
        self.legend.set_entries(entries_for(frame))
        self.details.show_frame(frame, update.compared, update.motion)
        self.bar.timeline.show_position(
            frame.position.generation, frame.known - 1, frame.last, update.marks
        )
        self.bar.clock.set_text(frame.clock)
        self.outcome.set_text(f"{self._remark}{'Finished. ' * frame.finished}{frame.outcome}")
        self._remark = ""
        self.conditions.set_text(conditions(frame))
        if update.motion != "play":
            self._show_handles()
        if update.motion != "play" or time.perf_counter() > self._written + _READING_TIME:
            self._write()
        else:
            self._catch_up.start()

    def remark(self, text: str) -> None:
        """A sentence before the result, until the run moves on."""
        self._remark = f"{text} " * self.playback.worker.busy
        self.outcome.set_text(
            f"{text} {self.playback.frame.outcome if self.playback.frame else ''}"
        )

    def _write(self) -> None:
        self._written = time.perf_counter()
        if frame := self.playback.frame:
            self.this_step.show_frame(frame, self.look)
            self.inspector.show_frame(frame, self.look)
            if self.story.isVisible():
                why = frame.focus.explanation if frame.focus else None
                line = frame.algorithm.steps.get(frame.phase_name, "")
                text = f"#{why.id}: {why.text}" if why else frame.text
                self.story.show_html(
                    f"<b>{escape(frame.caption)}. {escape(line)}</b> {escape(text)}"
                )

    def _fit_details(self) -> None:
        """The rank columns and the normalised plane need more height than curves do."""
        upper, lower = self.splitter.sizes()
        extra = round(0.12 * (upper + lower)) * (self.details.tab in ("others", "ranking"))
        self.splitter.setSizes([upper - extra + self._extra, lower + extra - self._extra])
        self._extra = extra

    def _make_room(self, editing: bool) -> None:
        """The editor takes the whole left side."""
        if self.top.isVisible():
            for name in ("Problem", "Sources", "Parameters"):
                self.docks[name].setVisible(not editing)
            self.docks["Parameters"].raise_()
            if editing:
                self.resizeDocks([self.docks["Problem editor"]], [290], Qt.Orientation.Horizontal)
            else:
                self.size_docks()

    def set_look(self, look: Look) -> None:
        self.look = self.editor.look = self.bar.timeline.look = look
        for part in (self.planes, self.legend, self.details):
            part.set_look(look)
        self.bar.fit_text()
        self.story.setFixedHeight(round(14 + 44 * look.scale))
        self._write()

    # For sessions, lessons and exports

    def view(self) -> dict[str, Any]:
        return describe_view(self.planes.space, self.planes.plane) | {
            "parallel": self.planes.showing_parallel,
            "tab": self.details.tab,
            "curve": self.details.own.curve.name,
        }

    def restore(self, view: Mapping[str, Any]) -> None:
        if bool(view.get("parallel")) != self.planes.showing_parallel:
            self.planes.toggle_parallel()
        self.details.own.choice = str(view.get("curve", ""))
        self.details.set_tab(str(view.get("tab", "curves")))
        self.details.refresh()
        try:
            restore_view({"camera": "box", **view}, self.planes.space, self.planes.plane)
        except (TypeError, IndexError):
            raise InputError(
                "The stored view cannot be understood, so the usual one is shown."
            ) from None

    def figure(self, part: str, size: tuple[int, int]) -> Figure:
        if frame := self.playback.frame:
            self.playback.check_not_stuck(frame.problem)
        return Figure(part, self.look, size, self.view())

    def sheet(self, part: str, size: tuple[int, int]) -> Sheet:
        if self.update_shown is None:
            return super().sheet(part, size)
        return self.figure(part, size).show(self.update_shown.frame, self.update_shown.compared)

    def shut_down(self) -> None:
        self.playback.close()
        self.scenery.close()
