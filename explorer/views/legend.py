"""The legend that goes under the plots, on screen and in every exported figure."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.model.cast import CHILD, DISCARDED, SURVIVOR
from explorer.model.frame import Frame
from explorer.views import glyphs
from explorer.views.canvas import Canvas
from explorer.views.glyphs import Glyph
from explorer.views.look import LIGHT, Look

Entry = tuple[str, Glyph]
_ROW = 21


def _neutral(role: int) -> Glyph:
    glyph = glyphs.individual(glyphs.FEASIBLE, role)
    fill, line = (colour.replace("feasible", "quiet") for colour in (glyph.fill, glyph.line))
    return glyph._replace(fill=fill, line=line)


def entries_for(frame: Frame) -> list[Entry]:
    entries: list[Entry] = [
        ("feasible", glyphs.individual(glyphs.FEASIBLE, SURVIVOR)),
        ("infeasible", glyphs.individual(glyphs.INFEASIBLE, SURVIVOR)),
    ]
    if frame.undefined:
        entries.append(("undefined", glyphs.individual(glyphs.UNDEFINED, SURVIVOR)))
    if frame.can.explains:
        entries += [
            ("survivor", _neutral(SURVIVOR)),
            ("child", _neutral(CHILD)),
            ("discarded", _neutral(DISCARDED)),
            ("parent", glyphs.PARENT),
        ]
    if "archive" in frame.algorithm.steps:
        entries.append(("archive", glyphs.ARCHIVE._replace(radius=8)))
    entries += [
        ("non-dominated", glyphs.NON_DOMINATED),
        ("best", glyphs.BEST._replace(radius=9)),
    ]
    if frame.problem.best_known is not None:
        entries.append(("optimum", glyphs.OPTIMUM._replace(radius=8)))
    return entries


def layout(entries: Sequence[Entry], look: Look, width: float) -> list[QRectF]:
    """Where each entry goes, in centred rows."""
    metrics, height = QFontMetricsF(look.font(0.95)), _ROW * look.scale
    rows: list[list[float]] = [[]]
    for text, _ in entries:
        size = metrics.horizontalAdvance(text) + 27 * look.scale
        if rows[-1] and sum(rows[-1]) + size > width:
            rows.append([])
        rows[-1].append(size)
    return [
        QRectF((width - sum(row)) / 2 + sum(row[:k]), r * height, size, height)
        for r, row in enumerate(rows)
        for k, size in enumerate(row)
    ]


def height_of(entries: Sequence[Entry], look: Look, width: float) -> int:
    return round(layout(entries, look, width)[-1].bottom()) + 2 if entries else 0


def paint_legend(painter: QPainter, entries: Sequence[Entry], look: Look, rect: QRectF) -> None:
    canvas = Canvas(painter, look, rect, vector=True)
    for (text, glyph), spot in zip(entries, layout(entries, look, rect.width()), strict=True):
        spot = spot.translated(rect.topLeft())
        canvas.marks(glyph, (spot.left() + 11 * look.scale, spot.center().y()))
        canvas.text(text, spot.adjusted(23 * look.scale, 0, 0, 0), size=0.95)


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.look = LIGHT
        self.entries: Sequence[Entry] = ()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def set_entries(self, entries: Sequence[Entry]) -> None:
        if entries != self.entries:
            self.entries = entries
            self.set_look(self.look)

    def set_look(self, look: Look) -> None:
        self.look = look
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(200, height_of(self.entries, self.look, self.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.updateGeometry()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.look.paper)
            paint_legend(painter, self.entries, self.look, QRectF(self.rect()))
