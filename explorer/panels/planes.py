"""Decision space beside the (f, G) plane, with their controls, linked and animated."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QVariantAnimation, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSplitter, QStackedWidget, QToolButton

from algorithms.basics.kernel import Array
from algorithms.problems.python_problem import searchable
from explorer.model.frame import Frame
from explorer.model.overview import Overview, overview
from explorer.model.worker import Worker
from explorer.panels.widgets import Picker, tool
from explorer.views.crowd_plot import CrowdPlot
from explorer.views.decision_space import DecisionSpace
from explorer.views.fg_plane import FgPlane
from explorer.views.look import Look
from explorer.views.parallel import ParallelCoordinates
from explorer.views.plot import Plot


def plot_button(
    plot: Plot, text: str, tip: str, pressed: Callable[[], object], checkable: bool = False
) -> QToolButton:
    action = QAction(text, plot)
    action.setToolTip(tip)
    action.setCheckable(checkable)
    action.triggered.connect(lambda: pressed())
    widget = tool(action)
    widget.setAutoRaise(False)
    widget.setMaximumHeight(21)
    plot.tool_row.addWidget(widget)
    return widget


class Planes(QSplitter):
    hovered = Signal(object)
    picked = Signal(object)
    overview_arrived = Signal(object)

    def __init__(
        self, scenery: Worker, orientation: Qt.Orientation = Qt.Orientation.Horizontal
    ) -> None:
        super().__init__(orientation)
        self.scenery = scenery
        self.frame: Frame | None = None
        self.space, self.plane, self.parallel = (
            DecisionSpace(scenery),
            FgPlane(),
            ParallelCoordinates(),
        )
        self.plots: list[CrowdPlot] = [self.space, self.plane, self.parallel]
        self.stack = QStackedWidget()
        self.stack.addWidget(self.space)
        self.stack.addWidget(self.parallel)
        self.addWidget(self.stack)
        self.addWidget(self.plane)
        self.setChildrenCollapsible(False)
        self.setHandleWidth(1)
        self.setSizes([1100, 900])
        for plot in self.plots:
            plot.hovered.connect(self.hovered)
            plot.picked.connect(self.picked)
        self._build_tools()
        self.motion = QVariantAnimation(self)
        self.motion.setStartValue(0.0)
        self.motion.setEndValue(1.0)
        self.motion.valueChanged.connect(self._animate)
        self.space.camera_changed.connect(self._show_tools)
        self.space.surveyed.connect(self._show_tools)

    def _build_tools(self) -> None:
        space = self.space
        self.variables = Picker(letters=2), Picker(letters=2)
        for k, picker in enumerate(self.variables):
            picker.setToolTip(f"The variable that runs {('across', 'up')[k]}.")
            picker.setAccessibleName(picker.toolTip())
            picker.setMaximumHeight(21)
            picker.picked.connect(lambda j, k=k: self._pick_variable(k, j))
            space.tool_row.addWidget(picker)
        self.sample = plot_button(
            space, "Sample", "Evaluate the background on a coarse grid.", lambda: space.survey(True)
        )
        self.all = plot_button(
            space, "All", "Show all variables as parallel coordinates (P).", self.toggle_parallel
        )
        self.region = plot_button(
            space,
            "Feasible",
            "Zoom to the feasible region (G).",
            lambda: self.toggle_camera("feasible"),
            True,
        )
        self.follow = plot_button(
            space,
            "Follow",
            "Follow the population (F).",
            lambda: self.toggle_camera("follow"),
            True,
        )
        self.linear = plot_button(
            self.plane, "Linear", "Show G on a linear scale (L).", self.toggle_scale, True
        )
        plot_button(
            self.parallel,
            "Slice",
            "Show two variables over the landscape (P).",
            self.toggle_parallel,
        )

    def _pick_variable(self, axis: int, j: int) -> None:
        pair = list(self.space.pair)
        if pair[1 - axis] == j:
            pair[1 - axis] = pair[axis]
        pair[axis] = j
        self.space.set_pair(*pair)
        self._show_tools()

    def toggle_camera(self, camera: str) -> None:
        space = self.space
        space.set_camera("box" if space.automatic and space.camera == camera else camera)

    def toggle_scale(self) -> None:
        self.plane.set_logarithmic(not self.plane.logarithmic)
        if self.frame:
            self.plane.show_frame(self.frame)
        self._show_tools()

    @property
    def showing_parallel(self) -> bool:
        return self.stack.currentWidget() is self.parallel

    def toggle_parallel(self) -> None:
        self.stack.setCurrentWidget(self.space if self.showing_parallel else self.parallel)
        self.parallel.arrange()
        if self.frame:
            self.show_frame(self.frame, "jump")

    def _show_tools(self) -> None:
        space, n = self.space, self.frame.problem.n if self.frame else 2
        for widget, camera in ((self.follow, "follow"), (self.region, "feasible")):
            widget.defaultAction().setChecked(space.automatic and space.camera == camera)
        self.linear.defaultAction().setChecked(not self.plane.logarithmic)
        slow = bool(space.landscape and not space.landscape.slice.problem.repeatable)
        found = bool(space.overview and space.overview.region is not None)
        wanted = {self.sample: slow, self.all: n > 2, self.region: found and n <= 2}
        for widget, shown in wanted.items():
            widget.setVisible(shown)
        for picker, j in zip(self.variables, space.pair, strict=True):
            picker.setVisible(n > 2)
            picker.show_value(j)
        space.place_tools()

    def show_frame(self, frame: Frame, motion: str, seconds: float = 0.45) -> None:
        old, self.frame = self.frame, frame
        self.motion.stop()
        for plot in (self.space, self.plane, *[self.parallel] * self.showing_parallel):
            plot.progress = 1.0
            plot.show_frame(frame, motion)
        if old is None or (frame.problem, frame.final_delta) != (old.problem, old.final_delta):
            self._enter(frame)
        if motion in ("step", "phase") and self.isVisible():
            self.motion.setDuration(round(1000 * seconds))
            self._animate(0.0)
            self.motion.start()

    def _enter(self, frame: Frame) -> None:
        problem = frame.problem

        def arrived(known: Overview | None) -> None:
            if self.frame and self.frame.problem is problem:
                self.space.set_overview(known)
                self.plane.set_overview(known)
                self._show_tools()
                self.overview_arrived.emit(known)

        for picker in self.variables:
            picker.offer((variable.name, j) for j, variable in enumerate(problem.variables))
        self._show_tools()
        self.space.survey()  # first, so that the shading does not wait for the front
        if scenery := searchable(problem):
            self.scenery.submit(
                lambda: overview(scenery, frame.final_delta), arrived, key=(id(self), "front")
            )

    def _animate(self, progress: float) -> None:
        self.space.set_progress(progress)
        self.plane.set_progress(progress)

    def set_hover(self, identity: int | None) -> None:
        for plot in self.plots:
            plot.set_hover(identity)

    def set_marked(self, ids: Array) -> None:
        for plot in self.plots:
            plot.set_marked(ids)

    def set_look(self, look: Look) -> None:
        for plot in self.plots:
            plot.set_look(look)
