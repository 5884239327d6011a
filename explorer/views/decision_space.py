"""Decision space: the population over the feasible region and the contours of f."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QTimer, Signal

from algorithms.basics.kernel import Array
from algorithms.basics.shapes import Shape
from algorithms.basics.words import number
from algorithms.problems.problem import STEP, Problem
from algorithms.problems.python_problem import searchable
from explorer.model.cast import DISCARDED
from explorer.model.frame import Frame
from explorer.model.landscape import Landscape, Slice, Surveyor
from explorer.model.overview import Overview
from explorer.model.worker import Worker
from explorer.views import backdrop, glyphs
from explorer.views.axes import Range, extent, padded, steady
from explorer.views.canvas import Canvas
from explorer.views.crowd_plot import CrowdPlot
from explorer.views.look import faded

CAMERAS = ("box", "feasible", "follow")


def outline(problem: Problem | None) -> object:
    """Problems with the same outline share a view, so that editing one does not move the camera."""
    return problem and (problem.n, *(tuple(corner) for corner in problem.window()))


class DecisionSpace(CrowdPlot):
    """With a `worker` the background is computed there; without one, by `survey_now`."""

    camera_changed = Signal()
    surveyed = Signal()
    margins = (74, 40, 10, 36)  # a deep zoom has tick labels as long as −1.2e-7

    def __init__(self, worker: Worker | None = None) -> None:
        self.pair, self.camera = [0, 1], "box"
        self.landscape: Landscape | None = None
        self.overview: Overview | None = None
        self.worker, self.surveyor = worker, Surveyor()
        self._asked: Slice | None = None
        self._landmarks = np.empty((0, 2))
        super().__init__("Decision space")
        self._delay = QTimer(self, singleShot=True)
        self._delay.timeout.connect(self.survey)
        self.moved_by_hand.connect(self.camera_changed)

    @property
    def _line(self) -> bool:
        return self.frame is not None and self.frame.problem.n == 1

    def project(self, x: Array, f: Array | float = np.nan) -> Array:
        """Points of decision space as they are plotted. With one variable, f is the height."""
        x = np.atleast_2d(x)
        return np.column_stack([x[:, 0], np.zeros(len(x)) + f]) if self._line else x[:, self.pair]

    def show_frame(self, frame: Frame, motion: str = "jump") -> None:
        old = self.frame.problem if self.frame else None
        self.frame, self.motion = frame, motion
        if frame.problem is not old:
            self._enter(frame.problem, old)
        self.points = self.project(frame.crowd.x, frame.crowd.f)
        if self.automatic:
            self._aim(ease=motion != "new" or outline(old) == outline(frame.problem))
        self._caption()
        self.refresh()
        self._survey_soon(250 if motion == "play" else 0)

    def _enter(self, problem: Problem, old: Problem | None) -> None:
        self.overview = None
        if outline(problem) != outline(old):
            self.pair, self.landscape = [0, min(1, problem.n - 1)], None
            self.camera = "follow" if self.camera == "follow" and self.automatic else "box"
            self.automatic, self.goal = True, None
            self.camera_changed.emit()
        elif old and old.name != problem.name:
            self.landscape = None
        self._orient(problem)

    def _orient(self, problem: Problem) -> None:
        names = [problem.variables[j].name for j in self.pair]
        self.names = names[0], "f" if self._line else names[1]
        marks = np.reshape([mark.x for mark in problem.landmarks()], (-1, problem.n))
        self._landmarks = self.project(
            marks, np.nan if problem.best_known is None else problem.best_known
        )
        self._captions.update()
        self.refresh(backdrop=True)

    def set_pair(self, first: int, second: int) -> None:
        if self.frame and [first, second] != self.pair:
            self.pair, self.landscape, self.automatic, self.goal = [first, second], None, True, None
            self._orient(self.frame.problem)
            self.show_frame(self.frame)
            self._aim(ease=False)

    def set_overview(self, overview: Overview | None) -> None:
        self.overview = overview
        if self.automatic and self.camera == "feasible":
            self._aim(ease=True)

    def set_camera(self, camera: str) -> None:
        self.camera, self.automatic, self.goal = camera, True, None
        self._aim(ease=True)
        self.camera_changed.emit()

    def fit(self) -> None:
        self.set_camera("box")

    def wanted(self) -> tuple[Range | None, Range | None]:
        """The extent that the following camera must hold."""
        assert self.frame is not None
        points = self.points[(self.frame.roles != DISCARDED) | self.frame.parents]
        if (birth := self.frame.sketched) and not self._line and self.frame.fresh.any():
            # While a child is being made, hold its drawing; for a selected child, nothing else.
            drawn = [self.project(shape.corners()) for shape in birth.sketch.shapes]
            parents = self.points[self.frame.parents]
            points = np.vstack([parents if self.frame.focus and len(parents) else points, *drawn])
        return extent(points[:, 0]), extent(points[:, 1])

    def _aim(self, ease: bool) -> None:
        if self.frame is None or self.steered:
            return
        low, high = (corner[self.pair] for corner in self.frame.problem.window())
        held = self.goal or (None, None)
        corners = self.overview.region if self.overview and self.camera == "feasible" else None
        if self.camera == "follow":
            least = 4 * self.frame.problem.box[STEP, self.pair]  # a few steps, if it has them
            x, y = map(steady, held, self.wanted(), least)
        elif corners is not None:
            x, y = (padded((corners[0, j], corners[1, j]), 0.2) for j in self.pair)
        else:
            x, y = (padded((a, b), 0.02, float(a == b)) for a, b in zip(low, high, strict=True))
        if self._line and self.camera != "follow":
            curve: Array | list[float] = (
                self.landscape.curve[:, 1]
                if self.landscape and self.landscape.curve is not None
                else []
            )
            y = steady(held[1], extent(np.r_[curve, self.points[:, 1]]))
        # Circles stay round where both variables have the same range.
        square = self.camera == "box" and not self._line and high[0] - low[0] == high[1] - low[1]
        if bool(self.box.state["aspectLocked"]) != square:
            self.box.setAspectLocked(square)
            self.goal = None
        self.show_range(x, y, ease)

    # The background

    def range_changed(self) -> None:
        super().range_changed()
        if self.frame:
            self._caption()
            self._survey_soon(120 if self.motion == "play" else 25)

    def _survey_soon(self, delay: int) -> None:
        if self.worker and (not self._delay.isActive() or self._delay.remainingTime() > delay):
            self._delay.start(delay)

    def _slice(self, insist: bool) -> Slice | None:
        frame = self.frame
        problem = searchable(frame.problem) if frame else None
        if frame is None or problem is None:
            return None
        one = frame.focus.individual if frame.focus else frame.best
        anchor = one.x.copy()
        anchor[self.pair] = problem.lower[self.pair]
        through = f"the {'selected' if frame.focus else 'best'} point, #{one.id}"
        if not problem.repeatable and not insist and self._asked and self._asked.problem is problem:
            anchor, through = np.array(self._asked.anchor), self._asked.through  # costly to move
        view = np.array(self.box.viewRange()).T
        low, high = problem.lower[self.pair], problem.upper[self.pair]
        fixed = (low == high) * np.diff(view, axis=0)[0] * 0.01  # a fixed variable is a thin strip
        low, high = np.maximum(view[0], low - fixed), np.minimum(view[1], high + fixed)
        if self._line:
            low[1], high[1] = 0, 1
        delta = frame.delta if problem.equalities else 0.0
        pair = self.pair[0], self.pair[1]
        return Slice(problem, pair, tuple(anchor), tuple(low), tuple(high), delta, through, insist)

    def survey(self, insist: bool = False) -> None:
        view = self._slice(insist)
        if view is None or self.worker is None or not self.isVisible():
            return
        if self._asked is None or (
            view != self._asked and replace(view, insist=True) != self._asked
        ):
            if self._asked and self._asked.insist:  # it may take many seconds, and is outdated
                self.worker.interrupt()
            self._asked = view
            self.worker.submit(lambda: self.surveyor.survey(view), self._arrived, key=id(self))

    def survey_now(self) -> None:
        for _ in range(2 if self._line else 1):
            if (view := self._slice(False)) and view != self._asked:
                self._asked = view
                self._arrived(self.surveyor.survey(view))

    @property
    def sharp(self) -> bool:
        """Is the background the one for what is in view?"""
        return self.landscape is not None and self.landscape.slice == self._slice(False)

    def _arrived(self, landscape: Landscape) -> None:
        view = landscape.slice
        if (
            self.frame
            and view.problem is searchable(self.frame.problem)
            and list(view.axes) == self.pair
        ):
            self.landscape = landscape
            if self._line and self.automatic:
                self._aim(ease=False)
            self._caption()
            self.refresh(backdrop=True)
            self.surveyed.emit()

    def showEvent(self, event: object) -> None:
        super().showEvent(event)
        self._survey_soon(0)

    def _caption(self) -> None:
        assert self.frame is not None
        land, problem = self.landscape, self.frame.problem
        if searchable(problem) is None:
            text = "no background: only this run's values are known"
        elif land and not land.sampled:
            text = "the objective is slow, so the background is sampled on request"
        elif land and problem.n > 2:
            text = f"slice through {land.slice.through}; others are projected"
        elif land and land.any_curve:
            text = f"feasible: |h| ≤ δ = {number(land.slice.delta, 3)}, along the green curve"
        elif land and not land.any_feasible and land.boundaries:
            text = "no feasible region is wide enough to see here"
        else:
            text = "green is feasible; " + (
                "the curve is f" if self._line else "grey lines join equal f"
            )
        self.caption(self.title, text)

    # Drawing

    def draw_backdrop(self, canvas: Canvas) -> None:
        if self.frame is None:
            return
        problem = self.frame.problem
        if self.landscape:
            backdrop.paint_landscape(canvas, self.landscape)
        low, high, steps = (
            problem.lower[self.pair],
            problem.upper[self.pair],
            problem.box[STEP, self.pair],
        )
        fixed = (low == high) * np.diff(self.box.viewRange()).ravel() * 0.01
        low, high = low - fixed, high + fixed
        if self._line:
            low[1], high[1], steps[1] = -np.inf, np.inf, 0
        if searchable(problem):
            backdrop.paint_box(canvas, low, high, steps)
        backdrop.paint_landmarks(canvas, problem, self._landmarks)
        if self.landscape:
            backdrop.label_boundaries(canvas, self.landscape)

    def draw(self, canvas: Canvas) -> None:
        frame = self.frame
        if frame is None:
            return
        self.draw_links(canvas, frame)
        if frame.focus and len(trail := frame.focus.trail) > 1 and not frame.fresh.any():
            points = self.project(
                np.array([one.x for one in trail]), np.array([one.f for one in trail])
            )
            canvas.line(points, faded(self.look.quiet, 0.55), 1.0, dashed=True)
            canvas.marks(glyphs.ANCESTOR, points[1:])
        if self.motion != "play" and len(frame.replacements) <= 12:
            self.draw_replacements(canvas, frame)
        self.draw_crowd(canvas, frame)
        canvas.marks(glyphs.BEST, self.project(frame.best.x, frame.best.f))
        if frame.sketched and self.progress >= 1:
            height = self.box.viewRange()[1][0] * 0.9 + self.box.viewRange()[1][1] * 0.1
            shapes = (
                map(_flattened, frame.sketched.sketch.shapes)
                if self._line
                else frame.sketched.sketch.shapes
            )
            canvas.shapes(shapes, self.look.accent, lambda x: self.project(x, height))
        self.draw_handles(canvas)
        self.draw_attention(canvas, frame)


def _flattened(item: Shape) -> Shape:
    """With one variable an ellipse is an interval."""
    return replace(item, kind="line", points=item.corners()) if item.kind == "ellipse" else item
