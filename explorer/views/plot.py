"""The frame that every plot shares: title, axes, a cached backdrop, a foreground and the mouse."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsItem, QHBoxLayout, QWidget

from algorithms.basics.kernel import Array
from algorithms.basics.words import number
from explorer.views.axes import Axis, Range, Ticks, linear_ticks, offset_of
from explorer.views.canvas import Canvas
from explorer.views.look import LIGHT, Look

_CENTRE = Qt.AlignmentFlag.AlignCenter


class Layer(QGraphicsItem):
    def __init__(self, draw: Callable[[QPainter], None], depth: int) -> None:
        super().__init__()
        self.draw, self.rect = draw, QRectF()
        self.setZValue(depth)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def place(self, rect: QRectF) -> None:
        self.prepareGeometryChange()
        self.rect = rect
        self.update()

    def boundingRect(self) -> QRectF:
        return self.rect

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setClipRect(self.rect, Qt.ClipOperation.IntersectClip)
        try:
            self.draw(painter)
        except Exception as error:  # an exception must not unwind through Qt's painting
            QTimer.singleShot(0, partial(sys.excepthook, type(error), error, error.__traceback__))


class Plot(pg.GraphicsView):
    """Subclasses write `draw_backdrop` and `draw`, and call `refresh` when their data changes."""

    moved_by_hand = Signal()
    fitted = Signal()  # the user has asked for the automatic range again
    margins = (58, 40, 10, 36)  # left, top, right, bottom

    def __init__(self, title: str = "", zoomable: bool = True) -> None:
        self._ready = False
        super().__init__()
        self.look, self.vector = LIGHT, False
        self.title, self.subtitle, self.names = title, "", ("", "")
        self.automatic = True  # until the user pans or zooms
        self.steered = False  # true if somebody else sets the automatic range
        self.goal: tuple[Range, Range] | None = None
        self.area = QRectF(0, 0, 1, 1)
        self.box = pg.ViewBox(enableMenu=False, enableMouse=zoomable, defaultPadding=0)
        self.box.disableAutoRange()
        self.box.setLimits(xMin=-1e305, xMax=1e305, yMin=-1e305, yMax=1e305)
        self.box.setLimits(minXRange=1e-200, minYRange=1e-200)
        self.axes = Axis("bottom", self.x_ticks), Axis("left", self.y_ticks)
        self._captions = Layer(self._paint_captions, -3)
        self._backdrop = Layer(self._paint_backdrop, -2)
        self._foreground = Layer(self._paint_foreground, -1)
        self._labelled: list[QRectF] = []  # where the backdrop has text
        for item in (self.box, *self.axes, self._captions, self._backdrop, self._foreground):
            self.scene().addItem(item)
        for axis in self.axes:
            axis.linkToView(self.box)
        self.set_vector(False)
        self.tools = QWidget(self)
        self.tool_row = QHBoxLayout(self.tools)
        self.tool_row.setContentsMargins(0, 0, 0, 0)
        self.tool_row.setSpacing(2)
        self._easing = QTimer(self, interval=16)
        self._easing.timeout.connect(self._ease)
        self._pressed: QPointF | None = None
        self.box.sigRangeChanged.connect(self.range_changed)
        self.box.sigRangeChangedManually.connect(self._by_hand)
        self.setAccessibleName(title)
        self.setAcceptDrops(False)  # the window takes dropped files
        self.setMinimumSize(150, 110)
        self._ready = True
        self.set_look(LIGHT)

    # For subclasses

    def draw_backdrop(self, canvas: Canvas) -> None:
        """What changes seldom. It is kept as a picture between frames."""

    def draw(self, canvas: Canvas) -> None:
        """What changes with every frame."""

    def draw_margins(self, canvas: Canvas) -> None:
        """Anything outside the plotting area, in pixels."""

    def x_ticks(self, low: float, high: float, count: float) -> Ticks:
        return linear_ticks(low, high, count)

    def y_ticks(self, low: float, high: float, count: float) -> Ticks:
        return linear_ticks(low, high, count)

    def axis_name(self, axis: int) -> str:
        name, offset = self.names[axis], offset_of(*self.box.viewRange()[axis])
        if name and offset:
            return f"{name} {'−' if offset > 0 else '+'} {number(abs(offset), 15)}"
        return name

    def to_view(self, points: Array) -> Array:
        """Data as the coordinates of the axes, where those are not linear."""
        return points

    def pointed(self, at: QPointF | None) -> None:
        """The mouse is here with no button down, or has left."""

    def clicked(self, at: QPointF) -> None:
        """A press and release without a drag."""

    def fit(self) -> None:
        """Go back to the automatic range."""

    # Ranges

    def pixels(self, points: Array) -> Array:
        (x0, x1), (y0, y1) = self.box.state["viewRange"]
        area = self.area
        with np.errstate(all="ignore"):
            scale = area.width() / (x1 - x0), -area.height() / (y1 - y0)
            return (self.to_view(points) - (x0, y0)) * scale + (area.left(), area.bottom())

    def view_at(self, at: QPointF) -> Array:
        (x0, x1), (y0, y1) = self.box.viewRange()
        across = (at.x() - self.area.left()) / self.area.width()
        up = (self.area.bottom() - at.y()) / self.area.height()
        return np.array([x0 + across * (x1 - x0), y0 + up * (y1 - y0)])

    def show_range(self, x: Range, y: Range, ease: bool = False) -> None:
        if (x, y) == self.goal and (ease or not self._easing.isActive()):
            return
        self.goal = x, y
        if ease and self.isVisible():
            self._easing.start()
        else:
            self._easing.stop()
            self.box.setRange(xRange=x, yRange=y, padding=0)

    @property
    def easing(self) -> bool:
        return self._easing.isActive()

    def take_range(self, x: Range, y: Range) -> None:
        """Show a range and keep it, as if the user had zoomed there."""
        self.automatic = False
        self.show_range(x, y)

    def _ease(self) -> None:
        if self.goal is None:
            return self._easing.stop()
        now, goal = np.array(self.box.targetRange()), np.array(self.goal)
        span = np.diff(goal)
        if np.abs((now - goal) / span).max() < 0.02:
            return self.show_range(*self.goal)
        # Far off, close in by a large factor each time, so that a deep zoom takes no longer.
        share = 0.35 if np.abs((now - goal) / span).max() < 8 else 0.8
        x, y = (now + (goal - now) * share).tolist()
        self.box.setRange(xRange=x, yRange=y, padding=0)
        if np.array_equal(now, self.box.targetRange()):
            self._easing.stop()

    def _by_hand(self) -> None:
        self._easing.stop()
        self.automatic, self.goal = False, None
        self.moved_by_hand.emit()

    def range_changed(self) -> None:
        self._captions.update()
        self.refresh(backdrop=True)

    # Appearance

    def canvas(self, painter: QPainter) -> Canvas:
        return Canvas(painter, self.look, self.area, self.pixels, self.vector)

    def refresh(self, backdrop: bool = False) -> None:
        self._foreground.update()
        if backdrop:
            self._backdrop.update()

    def caption(self, title: str, subtitle: str = "", names: tuple[str, str] | None = None) -> None:
        if (title, subtitle, names or self.names) != (self.title, self.subtitle, self.names):
            self.title, self.subtitle, self.names = title, subtitle, names or self.names
            self._captions.update()

    def set_vector(self, vector: bool) -> None:
        """Without cached pictures, for export."""
        self.vector = vector
        mode = QGraphicsItem.CacheMode
        for item in (*self.axes, self._captions, self._backdrop):
            item.setCacheMode(mode.NoCache if vector else mode.DeviceCoordinateCache)

    def set_look(self, look: Look) -> None:
        self.look = look
        self.setBackground(look.paper)
        for axis, room in zip(self.axes, (72, 34), strict=True):
            axis.room = room * look.scale
            axis.setPen(pg.mkPen(look.quiet, cosmetic=False))
            axis.setTextPen(look.quiet)
            axis.setTickFont(look.font(0.92))
        self.arrange()

    def arrange(self) -> None:
        left, top, right, bottom = (round(margin * self.look.scale) for margin in self.margins)
        whole = QRectF(
            0, 0, max(self.width(), left + right + 9), max(self.height(), top + bottom + 9)
        )
        self.area = area = whole.adjusted(left, top, -right, -bottom)
        self.box.setGeometry(area)
        self.axes[0].setHeight(bottom)
        self.axes[0].setGeometry(QRectF(left, area.bottom(), area.width(), bottom))
        self.axes[1].setWidth(left)
        self.axes[1].setGeometry(QRectF(0, top, left, area.height()))
        self._captions.place(whole)
        self._backdrop.place(area)
        self._foreground.place(area)
        self.place_tools()

    def place_tools(self) -> None:
        self.tool_row.activate()
        self.tools.resize(self.tool_row.sizeHint())
        self.tools.move(self.width() - self.tools.width() - 4, 1)
        self._captions.update()

    def redraw_axes(self) -> None:
        for axis in self.axes:
            axis.update()

    def _paint_backdrop(self, painter: QPainter) -> None:
        canvas = self.canvas(painter)
        self.draw_backdrop(canvas)
        self._labelled = canvas.taken

    def _paint_foreground(self, painter: QPainter) -> None:
        canvas = self.canvas(painter)
        canvas.taken += self._labelled
        self.draw(canvas)

    def _paint_captions(self, painter: QPainter) -> None:
        canvas, area, look = self.canvas(painter), self.area, self.look
        line, width = 18 * look.scale, self._captions.rect.width()
        tools = self.tools.width() + 6 if self.tools.isVisible() and self.tool_row.count() else 0
        canvas.text(self.title, QRectF(8, 3, width - 12 - tools, line), size=1.08, bold=True)
        canvas.text(self.subtitle, QRectF(8, 3 + line, width - 12, line), look.quiet, 0.92)
        below = QRectF(area.left(), self._captions.rect.bottom() - line, area.width(), line)
        canvas.text(self.axis_name(0), below, align=_CENTRE)
        painter.setPen(QColor(look.grid))
        painter.drawRect(area.adjusted(-0.5, -0.5, 0.5, 0.5))
        self.draw_margins(canvas.in_pixels())
        painter.save()
        painter.translate(0, area.bottom())
        painter.rotate(-90)
        canvas.text(self.axis_name(1), QRectF(0, 0, area.height(), line * 0.9), align=_CENTRE)
        painter.restore()

    # Events

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._ready:
            self.arrange()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if event.buttons() == Qt.MouseButton.NoButton:
            self.pointed(event.position() if self.area.contains(event.position()) else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        start, self._pressed, at = self._pressed, None, event.position()
        still = start is not None and (at - start).manhattanLength() < 5
        if still and event.button() == Qt.MouseButton.LeftButton and self.area.contains(at):
            self.clicked(at)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()
        self.fitted.emit()

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Z and X zoom, W, A, S and D pan, and 0 fits."""
        key = event.text().lower()
        pans = {"w": (0, 1), "a": (-1, 0), "s": (0, -1), "d": (1, 0)}
        if key == "0":
            self.fit()
            self.fitted.emit()
        elif key and key in "zxwasd" and self.box.mouseEnabled()[0]:
            now = np.array(self.box.viewRange())
            middle, span = now.mean(1, keepdims=True), np.diff(now)
            zoom = {"z": 0.7, "x": 1 / 0.7}.get(key, 1.0)
            shift = 0.2 * span * np.reshape(pans.get(key, (0, 0)), (2, 1))
            x, y = (middle + (now - middle) * zoom + shift).tolist()
            self.box.setRange(xRange=x, yRange=y, padding=0)
            self._by_hand()
        else:
            event.ignore()
