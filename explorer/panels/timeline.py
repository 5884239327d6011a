"""The transport bar: buttons, a timeline with event marks, the clock and the speed."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QAction, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QSlider, QWidget

from algorithms.basics.kernel import Array
from algorithms.runs.events import Event
from explorer.model.transport import SPEEDS, Transport, speed_name
from explorer.panels.widgets import Part, Readout, row, tool
from explorer.views.canvas import Canvas
from explorer.views.glyphs import Glyph
from explorer.views.look import LIGHT, faded

_EDGE = 9
_MARKS = {  # the glyph, and its height on the bar
    "improves": (Glyph("tick", 3, line="feasible", opacity=0.8), -8),
    "best-lost": (Glyph("tick", 3, line="infeasible", opacity=0.8), 8),
    "undefined": (Glyph("cross", 2.5, line="quiet"), 8),
    "first-feasible": (Glyph("diamond", 5.5, "rim", "paper"), -7),
}
_WATCHED = Glyph("roof", 4.5, "accent"), 9
_KEY = (
    "<qt>Drag to any generation. Green diamond: first feasible point. Blue ticks: the "
    "best improves. "
    "Orange ticks: the best feasible member is lost. Crosses: undefined values. "
    "Triangles: the event "
    "you last ran to.</qt>"
)


class Timeline(QSlider):
    sought = Signal(int)

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.look, self.known = LIGHT, 0
        self.marks: Mapping[Event, Array] = {}
        self.setAccessibleName("Timeline")
        self.setToolTip(_KEY)
        self.setMinimumSize(120, 26)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.actionTriggered.connect(lambda: self.sought.emit(self.sliderPosition()))

    def show_position(self, at: int, known: int, last: int, marks: Mapping[Event, Array]) -> None:
        self.known, self.marks = known, marks
        if not self.isSliderDown():
            self.setMaximum(min(last, 2**31 - 1))
            self.setValue(at)
        self.update()

    def x_of(self, value: Array | float) -> Array:
        return _EDGE + (self.width() - 2 * _EDGE) * np.asarray(value) / max(1, self.maximum())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(True)
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            share = (event.position().x() - _EDGE) / (self.width() - 2 * _EDGE)
            self.setValue(round(min(max(share, 0), 1) * self.maximum()))
            self.sought.emit(self.value())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        look, middle = self.look.scaled(1), self.height() / 2
        with QPainter(self) as painter:
            canvas = Canvas(painter, look, QRectF(self.rect()))
            for value, colour in (
                (self.maximum(), faded(look.quiet, 0.25)),
                (self.known, faded(look.quiet, 0.7)),
            ):
                canvas.box((_EDGE, middle - 2), (self.x_of(value), middle + 2), colour)
            for kind, generations in self.marks.items():
                glyph, rise = _MARKS.get(kind.kind, _WATCHED)
                x = self.x_of(generations[:: len(generations) // 400 + 1])
                canvas.marks(glyph, np.column_stack([x, np.full(len(x), middle + rise)]))
            knob = Glyph("circle", 6.5, "paper", "accent" if self.hasFocus() else "ink", 2)
            canvas.marks(knob, (self.x_of(self.value()), middle))


class TransportBar(QWidget):
    def __init__(
        self, transport: Transport, actions: Sequence[QAction], extras: Sequence[QWidget] = ()
    ) -> None:
        super().__init__()
        self.timeline, self.clock, self.rate = Timeline(), Readout(), Readout()
        self.speed = QSlider(Qt.Orientation.Horizontal)
        self.speed.setRange(0, len(SPEEDS) - 1)
        self.speed.setPageStep(1)
        self.speed.setFixedWidth(90)
        self.speed.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.buttons = [tool(action) for action in actions]
        for widget in self.buttons:
            widget.setIconSize(QSize(22, 22))
        parts: tuple[Part, ...] = (
            *self.buttons,
            self.timeline,
            self.clock,
            *extras,
            " Speed",
            self.speed,
            self.rate,
        )
        self.setLayout(row(*parts, margin=2, spacing=3))
        self.fit_text()
        self.speed.valueChanged.connect(lambda notch: transport.set_speed(SPEEDS[notch]))
        transport.speed_changed.connect(self._show_speed)
        self._show_speed(transport.speed)

    def fit_text(self) -> None:
        width = self.fontMetrics().horizontalAdvance
        self.clock.setFixedWidth(width("generation 8,888, step 8 of 8 · 888,888 evaluations"))
        self.rate.setFixedWidth(width("1000 gen/s") + 4)
        for readout in (self.clock, self.rate):
            readout.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)

    def _show_speed(self, speed: float) -> None:
        self.speed.setValue(SPEEDS.index(speed))
        self.rate.set_text(speed_name(speed))
