"""A plot of a frame's individuals, with linked hover and selection."""

import numpy as np
from PySide6.QtCore import QPointF, Signal

from algorithms.basics.kernel import Array
from algorithms.basics.words import number, point
from algorithms.state.population import Individual, Population
from explorer.model.cast import ARCHIVED, CHILD, DISCARDED, SURVIVOR
from explorer.model.frame import Frame
from explorer.views import glyphs
from explorer.views.canvas import Canvas
from explorer.views.geometry import Draggable
from explorer.views.look import faded

REACH = 11  # pixels from a mark within which the mouse means it


def states(crowd: Population) -> Array:
    state = np.where(crowd.feasible, glyphs.FEASIBLE, glyphs.INFEASIBLE)
    state[crowd.undefined] = glyphs.UNDEFINED
    state[np.isnan(crowd.cost)] = glyphs.UNEVALUATED
    return state


def describe(one: Individual) -> str:
    x = f"x = {point(one.x[:4])}".replace(")", ", …)" if len(one.x) > 4 else ")")
    if not one.evaluated or one.undefined:
        return f"#{one.id}, {'undefined' if one.undefined else 'not yet evaluated'}\n{x}"
    return f"#{one.id}   f = {number(one.f, 6)}   G = {number(one.violation, 3)}\n{x}"


class CrowdPlot(Draggable):
    """`points` has a row for each of the frame's crowd: NaN for one that has no place here."""

    hovered = Signal(object)
    picked = Signal(object)

    def __init__(self, title: str, zoomable: bool = True) -> None:
        self.frame: Frame | None = None
        self.points = np.empty((0, 2))
        self.hover: int | None = None
        self.marked = np.empty(0, np.int64)  # the ids that another handler would keep
        self.motion, self.progress = "jump", 1.0
        super().__init__(title, zoomable)

    def show_frame(self, frame: Frame, motion: str = "jump") -> object:
        raise NotImplementedError

    def set_hover(self, identity: int | None) -> None:
        self.hover = identity
        self.refresh()

    def set_marked(self, ids: Array) -> None:
        self.marked = ids
        self.refresh()

    def set_progress(self, progress: float) -> None:
        """How far children have travelled and the discarded have faded, from 0 to 1."""
        self.progress = progress
        self.refresh()

    def moving_points(self, frame: Frame) -> Array:
        """Where the crowd is now, in pixels."""
        pixels = self.pixels(self.points).clip(-1e5, 1e5)
        if self.progress < 1:
            rows = np.flatnonzero((frame.origins >= 0) & (frame.fresh | (self.motion == "step")))
            left = 1 - min(1.0, self.progress / 0.65)
            pixels[rows] += (pixels[frame.origins[rows]] - pixels[rows]) * left**2
        return pixels

    def draw_crowd(self, canvas: Canvas, frame: Frame, front: bool = True) -> None:
        pixels, flat, state = self.moving_points(frame), canvas.in_pixels(), states(frame.crowd)
        crowded, fading = len(pixels) > 200, min(1.0, (1 - self.progress) / 0.35)
        kinds = frame.roles * 4 + state
        for kind in np.flatnonzero(np.bincount(kinds)).tolist():
            role, condition = divmod(kind, 4)
            group = pixels[kinds == kind]
            flat.marks(glyphs.individual(condition, role, crowded), group)
            if (
                role == DISCARDED
                and fading > 0
                and (self.motion == "step" or not frame.fresh.any())
            ):
                flat.marks(glyphs.individual(condition, CHILD, crowded), group, fading)
        shrink = 0.75 if crowded else 1.0
        for glyph, rows in (
            (glyphs.PARENT._replace(opacity=0.45), frame.parents & (frame.roles == DISCARDED)),
            (glyphs.PARENT, frame.parents & (frame.roles != DISCARDED)),
            (glyphs.NON_DOMINATED, frame.front if front else []),
            (glyphs.ARCHIVE, frame.roles == ARCHIVED),
            (glyphs.PICKED, np.isin(frame.crowd.ids, self.marked) if len(self.marked) else []),
        ):
            flat.marks(
                glyph._replace(radius=glyph.radius * shrink, width=glyph.width * shrink),
                pixels[rows],
            )

    def draw_links(self, canvas: Canvas, frame: Frame) -> None:
        """Thin lines from parents to the children that the current phase made."""
        rows = np.flatnonzero(frame.fresh & (frame.origins >= 0))
        if not frame.whole and 0 < len(rows) <= 120:
            pixels = self.moving_points(frame)
            colour = faded(self.look.quiet, 0.3)
            canvas.in_pixels().segments(pixels[frame.origins[rows]], pixels[rows], colour)

    def draw_replacements(self, canvas: Canvas, frame: Frame) -> None:
        entrants, leavers = self.points[frame.replacements[:80].T]
        canvas.arrows(entrants, leavers, faded(self.look.ink, 0.6), 1.1)

    def draw_attention(self, canvas: Canvas, frame: Frame) -> None:
        """The selected individual, its rival, and the one under the mouse in any view."""
        focus = frame.focus
        rival = focus.explanation.rival if focus and focus.explanation else None
        if rival is not None and (row := frame.crowd.find(rival)) is not None:
            canvas.marks(glyphs.RIVAL, self.points[row])
            canvas.label(f"rival #{rival}", self.points[row], self.look.accent, 0.9, 12, must=False)
        if focus and (row := frame.crowd.find(focus.individual.id)) is not None:
            canvas.marks(glyphs.SELECTED, self.points[row])
            canvas.label(f"#{focus.individual.id}", self.points[row], self.look.accent, 1, 12, True)
        if self.hover is not None and (row := frame.crowd.find(self.hover)) is not None:
            canvas.marks(glyphs.HOVERED, self.points[row])
            canvas.label(describe(frame.crowd[row]), self.points[row], gap=13)

    def at(self, position: QPointF) -> int | None:
        """The id of the individual under a point of the widget."""
        if self.frame is None or not len(self.points):
            return None
        gaps = np.hypot(*(self.pixels(self.points).clip(-1e5, 1e5) - position.toTuple()).T)
        gaps = np.nan_to_num(gaps, nan=np.inf) - (self.frame.roles == SURVIVOR)
        row = int(gaps.argmin())
        return self.frame.crowd[row].id if gaps[row] <= REACH * self.look.scale else None

    def pointed(self, at: QPointF | None) -> None:
        self.hovered.emit(None if at is None else self.at(at))

    def clicked(self, at: QPointF) -> None:
        self.picked.emit(self.at(at))
