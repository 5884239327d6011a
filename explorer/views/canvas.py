"""Draws arrays of pixels with Qt. pyqtgraph hands the arrays over without a Python loop."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from algorithms.basics.kernel import Array
from explorer.scene.axes import Box
from explorer.scene.glyphs import Glyph
from explorer.scene.theme import Theme
from explorer.views.fonts import font, text_width
from explorer.views.sprites import faded, paint_glyph, sprite

_FEW = 12  # marks or lines, up to which a loop is quicker than handing over an array
_ALIGNMENTS = {
    "left": Qt.AlignmentFlag.AlignLeft,
    "centre": Qt.AlignmentFlag.AlignHCenter,
    "right": Qt.AlignmentFlag.AlignRight,
}


def polygon(pixels: Array) -> QPolygonF:
    result = pg.functions.create_qpolygonf(len(pixels))
    if len(pixels):
        pg.functions.ndarray_from_qpolygonf(result)[:] = pixels
    return result


def path_of(loops: Iterable[Array]) -> QPainterPath:
    path = QPainterPath()
    for pixels in loops:
        path.addPolygon(polygon(pixels[np.isfinite(pixels).all(1)]))
        path.closeSubpath()
    return path


class Canvas:
    """`ratio` device pixels make one of ours. With `vector`, no pixmaps are used."""

    def __init__(
        self, painter: QPainter, theme: Theme, ratio: float = 1.0, vector: bool = False
    ) -> None:
        self.painter, self.theme, self.ratio, self.vector = painter, theme, ratio, vector
        self.area = Box(-1e4, -1e4, 2e4, 2e4)  # what is outside it need not be drawn
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def colour(self, name: str, opacity: float = 1.0) -> QColor:
        return faded(self.theme.colour(name), opacity)

    def _pen(self, colour: QColor, width: float, dashed: bool) -> None:
        pen = QPen(colour, width, c=Qt.PenCapStyle.FlatCap)
        if dashed:
            pen.setDashPattern([4, 3])
        self.painter.setPen(pen)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def marks(self, glyph: Glyph, pixels: Array, opacity: float = 1.0) -> None:
        if len(pixels) <= _FEW and not self.vector:
            return self._stamp(glyph, pixels.tolist(), opacity)
        pixels, ratio = pixels[self.area.grown(14).holds(pixels)], self.ratio
        if not len(pixels):
            return
        cells = np.rint(pixels * ratio)
        if len(pixels) > 50:  # a collapsed population is drawn once, not a thousand times
            rows = np.unique(cells @ (1.0, 2.0**20), return_index=True)[1]
            pixels, cells = pixels[rows], cells[rows]
        if self.vector:
            glyph = glyph._replace(opacity=glyph.opacity * opacity)
            return paint_glyph(self.painter, glyph, self.theme, pixels.tolist())
        picture = sprite(glyph, self.theme, ratio)
        stamps = pg.Qt.internals.PrimitiveArray(QPainter.PixmapFragment, 10)
        stamps.resize(len(pixels))
        table = stamps.ndarray()
        table[:, :2] = cells / ratio
        table[:, 2:] = 0, 0, picture.width(), picture.height(), 1 / ratio, 1 / ratio, 0, opacity
        arguments: list[Any] = [*stamps.drawargs(), picture]
        self.painter.drawPixmapFragments(*arguments)

    def _stamp(self, glyph: Glyph, points: list[list[float]], opacity: float) -> None:
        picture, ratio = sprite(glyph, self.theme, self.ratio), self.ratio
        half, source = picture.width() // 2, QRectF(picture.rect())
        self.painter.setOpacity(opacity)
        for x, y in points:
            if math.isfinite(x + y):
                left, top = (round(x * ratio) - half) / ratio, (round(y * ratio) - half) / ratio
                place = QRectF(left, top, 2 * half / ratio, 2 * half / ratio)
                self.painter.drawPixmap(place, picture, source)
        self.painter.setOpacity(1)

    def segments(
        self, tails: Array, heads: Array, colour: QColor, width: float = 1.0, dashed: bool = False
    ) -> None:
        ends = np.concatenate([tails, heads], axis=1)
        if not self.area.grown(4).holds(ends.reshape(-1, 2)).all():
            ends = self._clipped(ends[np.isfinite(ends).all(1)])
        self._pen(colour, width, dashed)
        if len(ends) <= _FEW:
            self.painter.drawLines([QLineF(*row) for row in ends.tolist()])
        else:
            lines = pg.Qt.internals.PrimitiveArray(QLineF, 4)
            lines.resize(len(ends))
            lines.ndarray()[:] = ends
            self.painter.drawLines(*lines.drawargs())

    def _clipped(self, ends: Array) -> Array:
        """The parts of segments that are in view: Qt would dash them along their whole length."""
        box = self.area.grown(4)
        start, way = ends[:, :2], ends[:, 2:] - ends[:, :2]
        safe = np.where(way == 0, 1e-9, way)
        a, b = ((box.left, box.top) - start) / safe, ((box.right, box.bottom) - start) / safe
        enter, leave = np.minimum(a, b).max(1).clip(0, None), np.maximum(a, b).min(1).clip(None, 1)
        clipped = np.hstack([start + way * enter[:, None], start + way * leave[:, None]])
        return clipped[enter < leave]

    def line(self, pixels: Array, colour: QColor, width: float = 1.0, dashed: bool = False) -> None:
        """A polyline, broken where a point is NaN."""
        if len(pixels) < 2:
            return
        if len(pixels) == 2 or not (width * self.ratio <= 1 or dashed or self.vector):
            # Qt strokes a wide polyline far more slowly than its pieces.
            return self.segments(pixels[:-1], pixels[1:], colour, width, dashed)
        self._pen(colour, width, dashed)
        if self.area.grown(4).holds(pixels).all():
            return self.painter.drawPolyline(polygon(pixels))
        ends = np.concatenate([pixels[:-1], pixels[1:]], axis=1)
        ends = self._clipped(ends[np.isfinite(ends).all(1)])
        breaks = np.flatnonzero(np.abs(ends[1:, :2] - ends[:-1, 2:]).sum(1) > 1e-6) + 1
        for run in np.split(ends, breaks) if len(ends) else ():
            self.painter.drawPolyline(polygon(np.concatenate([run[:1, :2], run[:, 2:]])))

    def arrows(
        self, tails: Array, heads: Array, colour: QColor, width: float, dashed: bool = False
    ) -> None:
        length = np.hypot(*(heads - tails).T)[:, None]
        visible = length[:, 0] > 3
        tails, heads, length = tails[visible], heads[visible], length[visible]
        back = (tails - heads) / length * np.minimum(5 + 2.5 * width, length / 2)
        side = back[:, ::-1] * (0.45, -0.45)
        self.segments(tails, heads, colour, width, dashed)
        barbs = np.vstack([heads + back + side, heads + back - side])
        self.segments(barbs, np.vstack([heads, heads]), colour, width)

    def fill(self, loops: Iterable[Array], fill: QColor | QBrush) -> None:
        self.painter.fillPath(path_of(loops), fill)

    def plate(self, box: Box, colour: QColor, edge: QColor | None = None) -> None:
        self.painter.setPen(edge or Qt.PenStyle.NoPen)
        self.painter.setBrush(colour)
        self.painter.drawRoundedRect(QRectF(*box), 4, 4)

    def text(
        self,
        text: str,
        box: Box,
        colour: QColor,
        size: float = 13,
        bold: bool = False,
        align: str = "centre",
        wrap: bool = False,
    ) -> None:
        """Plain text. One line that is too long is shortened."""
        face = font(size, bold)
        if not wrap and "\n" not in text and text_width(text, size, bold) > box.width + 1:
            text = QFontMetricsF(face).elidedText(text, Qt.TextElideMode.ElideRight, box.width + 1)
        self.painter.setFont(face)
        self.painter.setPen(colour)
        flags = (_ALIGNMENTS[align] | Qt.AlignmentFlag.AlignVCenter).value
        flags |= Qt.TextFlag.TextWordWrap.value if wrap else Qt.TextFlag.TextDontClip.value
        self.painter.drawText(QRectF(*box), flags, text)
