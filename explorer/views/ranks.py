"""How a pool was ranked: linked rank columns, and a handler's own plane."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from algorithms.basics.kernel import Array
from algorithms.basics.shapes import Shape
from algorithms.basics.sorting import places
from algorithms.handlers.handler import Ranking
from algorithms.state.population import Population
from explorer.model.cast import DISCARDED, SURVIVOR, rows_of
from explorer.model.frame import Frame
from explorer.views import glyphs
from explorer.views.axes import Range, Ticks, count_ticks
from explorer.views.canvas import Canvas
from explorer.views.crowd_plot import REACH, CrowdPlot, describe, states
from explorer.views.fg_plane import subject
from explorer.views.look import faded


class Column(NamedTuple):
    title: str
    places: Array
    kept: Array | None = None  # the rows that survive, where no cut says so


def ranking_columns(ranking: Ranking) -> list[Column]:
    pool = ranking.pool
    by_key = ranking.key if ranking.key_name.endswith(("violation", "level")) else pool.violation
    name = ranking.key_name if by_key is ranking.key else "G"
    return [
        Column("by f", places(np.argsort(pool.cost, kind="stable"))),
        Column("in the end", ranking.places),
        Column(f"by {name}", places(np.lexsort((ranking.places, by_key)))),
    ]


class RankColumns(CrowdPlot):
    """Each individual is a line through its place in every column. The best are at the top."""

    column_chosen = Signal(object)
    margins = (40, 24, 10, 32)

    def __init__(self, title: str, choosable: bool = False) -> None:
        self.pool: Population | None = None
        self.columns: Sequence[Column] = ()
        self.cut: int | None = None
        self.choosable, self.empty_text = choosable, ""
        self.chosen: int | None = None
        super().__init__(title, zoomable=False)

    def x_ticks(self, low: float, high: float, count: float) -> Ticks:
        return []

    def y_ticks(self, low: float, high: float, count: float) -> Ticks:
        ticks = count_ticks(2, len(self.pool), count) if self.pool and len(self.pool) > 2 else []
        return (
            [(0, "1st"), *((1 - v, text) for v, text in ticks if v > -low / 8)] if self.pool else []
        )

    def show_columns(
        self, frame: Frame, pool: Population | None, columns: Sequence[Column], cut: int | None
    ) -> None:
        self.frame, self.pool, self.columns, self.cut = frame, pool, columns, cut
        count = len(pool) if pool else 1
        self.show_range((-0.5, max(1, len(columns)) - 0.5), (-count * 1.04, count * 0.05))
        self.redraw_axes()
        self._captions.update()
        self.refresh()

    def _vertices(self) -> Array:
        """By individual, column and coordinate."""
        heights = -np.column_stack([column.places for column in self.columns]).astype(float)
        return np.stack(np.broadcast_arrays(np.arange(len(self.columns)), heights), -1)

    def draw_margins(self, canvas: Canvas) -> None:
        width = self.area.width() / max(1, len(self.columns))
        for k, column in enumerate(self.columns):
            spot = QRectF(
                self.area.left() + k * width, self.area.bottom() + 1, width, 30 * self.look.scale
            )
            colour = self.look.rim if k == self.chosen else self.look.ink
            size = 0.95 if width > 90 * self.look.scale else 0.84
            canvas.text(
                column.title, spot, colour, size, False, Qt.AlignmentFlag.AlignHCenter, True
            )

    def draw(self, canvas: Canvas) -> None:
        frame, pool, look = self.frame, self.pool, self.look
        if frame is None or pool is None:
            return canvas.notice(self.empty_text)
        points, state = self._vertices(), states(pool)
        if self.chosen is not None:
            canvas.box(
                (self.chosen - 0.5, -np.inf), (self.chosen + 0.5, np.inf), faded(look.rim, 0.14)
            )
        kept = -points[..., 1] < (self.cut or len(pool))
        for k, column in enumerate(self.columns):
            if column.kept is not None:
                kept[:, k] = np.isin(np.arange(len(pool)), column.kept)
        linked = np.zeros(len(pool), bool)
        linked[np.argsort(-points[..., 1].max(1))[: 900 // len(self.columns)]] = True
        for condition in np.unique(state).tolist():
            mine, colour = (
                state == condition,
                (look.feasible, look.infeasible, look.quiet, look.quiet)[condition],
            )
            lines = points[mine & linked]
            canvas.segments(lines[:, :-1], lines[:, 1:], faded(colour, 0.25), 1 / look.scale)
            for role, mask in ((DISCARDED, ~kept), (SURVIVOR, kept)):
                glyph = glyphs.individual(condition, role, crowded=True)
                size = glyph.radius * (0.8 if self.choosable else 1.15)
                canvas.marks(glyph._replace(radius=size), points[mask & mine[:, None]])
        if self.cut:
            canvas.line(
                [(-0.5, 0.5 - self.cut), (len(self.columns), 0.5 - self.cut)], look.ink, 1.2, True
            )
            canvas.label("cut", (-0.5, 0.5 - self.cut), size=0.9, gap=2)
        selected = frame.focus.individual.id if frame.focus else None
        for identity, colour in ((selected, look.accent), (self.hover, look.ink)):
            if identity is not None and (row := pool.find(identity)) is not None:
                canvas.line(points[row], colour, 2.2)
                if identity == self.hover:
                    canvas.label(describe(pool[row]), points[row, 0])

    def at(self, position: QPointF) -> int | None:
        if self.pool is None:
            return None
        gaps = np.hypot(*(self.pixels(self._vertices().reshape(-1, 2)) - position.toTuple()).T)
        return (
            self.pool[gaps.argmin() // len(self.columns)].id if gaps.min() <= REACH * 0.6 else None
        )

    def choose(self, column: int | None) -> None:
        self.chosen = column
        self._captions.update()
        self.refresh()
        self.column_chosen.emit(column)

    def clicked(self, at: QPointF) -> None:
        if not self.choosable or self.at(at) is not None:
            super().clicked(at)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        column = round(float(self.view_at(event.position())[0]))
        if self.choosable and self.at(event.position()) is None and 0 <= column < len(self.columns):
            self.choose(None if column == self.chosen else column)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and Down choose a column."""
        way = {Qt.Key.Key_Down.value: 1, Qt.Key.Key_Up.value: -1}.get(event.key())
        if way and self.choosable and self.columns:
            self.choose(0 if self.chosen is None else (self.chosen + way) % len(self.columns))
        else:
            super().keyPressEvent(event)


class RankRows(RankColumns):
    """The same, turned on its side: for a few orders, this gives each individual more room."""

    margins = (128, 24, 12, 20)

    def __init__(self) -> None:
        super().__init__("Each line is one individual, in three orders")

    def to_view(self, points: Array) -> Array:
        return -points[:, ::-1]

    def show_range(self, x: Range, y: Range, ease: bool = False) -> None:
        super().show_range((-y[1], -y[0]), (-x[1], -x[0]), ease)

    def x_ticks(self, low: float, high: float, count: float) -> Ticks:
        return [(-at, text) for at, text in super().y_ticks(-high, -low, count)]

    def y_ticks(self, low: float, high: float, count: float) -> Ticks:
        return []

    def draw_margins(self, canvas: Canvas) -> None:
        height = self.area.height() / max(1, len(self.columns))
        for k, column in enumerate(self.columns):
            spot = QRectF(2, self.area.top() + k * height, self.area.left() - 8, height)
            canvas.text(column.title, spot, size=0.95, align=Qt.AlignmentFlag.AlignRight, wrap=True)


class HandlerPlane(CrowdPlot):
    """The normalised plane of a handler that has one."""

    margins = (46, 24, 10, 34)

    def __init__(self) -> None:
        self.shapes: tuple[Shape, ...] = ()
        super().__init__("Normalised plane")

    def show_frame(self, frame: Frame, motion: str = "jump") -> bool:
        """False if the frame's ranking has no plane of its own."""
        plane = frame.ranking.own_plane(subject(frame)) if frame.ranking else None
        if plane is None or frame.ranking is None:
            self.frame = None
            self.refresh()
            return False
        self.frame, self.shapes = frame, plane.shapes
        pool = frame.ranking.pool
        self.points = np.full((len(frame.crowd), 2), np.nan)
        self.points[rows_of(pool.ids, frame.crowd.ids)] = np.where(
            pool.undefined[:, None], np.nan, plane.points
        )
        self.caption(plane.title, "", plane.labels)
        if self.automatic:
            self.fit()
        self.refresh()
        return True

    def fit(self) -> None:
        self.automatic = True
        self.show_range((-0.04, 1.04), (-0.08, 1.08))

    def draw(self, canvas: Canvas) -> None:
        if self.frame is None:
            return canvas.notice("Nothing is normalised at this step.")
        self.draw_crowd(canvas, self.frame, front=False)
        canvas.shapes(self.shapes, self.look.accent, lambda points: points)
        self.draw_attention(canvas, self.frame)
