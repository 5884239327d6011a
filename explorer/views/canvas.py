"""Drawing in data coordinates.

Points are mapped to pixels in NumPy and not by Qt's transforms, which lose their precision long
before a zoom reaches 1e-12.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from algorithms.basics.kernel import Array
from algorithms.basics.shapes import Shape, convex_hull
from explorer.views import glyphs
from explorer.views.glyphs import Glyph
from explorer.views.look import Look, faded

Colour = str | QColor
FAR = 1e5  # pixels; anything further off is drawn as if it were this far


def polygon(pixels: Array) -> QPolygonF:
    result = pg.functions.create_qpolygonf(len(pixels))
    if len(pixels):
        pg.functions.ndarray_from_qpolygonf(result)[:] = pixels
    return result


class Canvas:
    """`mapping` turns rows of data into rows of pixels. With `vector`, no pixmaps are used."""

    def __init__(
        self,
        painter: QPainter,
        look: Look,
        rect: QRectF,
        mapping: Callable[[Array], Array] = lambda points: points,
        vector: bool = False,
    ) -> None:
        self.painter, self.look, self.rect, self.vector = painter, look, rect, vector
        self._mapping = mapping
        self.taken: list[QRectF] = []  # by labels
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def in_pixels(self) -> "Canvas":
        twin = Canvas(self.painter, self.look, self.rect, vector=self.vector)
        twin.taken = self.taken
        return twin

    def pixels(self, points: Any) -> Array:
        return self._mapping(np.asarray(points, float).reshape(-1, 2)).clip(-FAR, FAR)

    def inside(self, pixels: Array, margin: float = 0) -> Array:
        r, x, y = self.rect, pixels[:, 0], pixels[:, 1]
        across = (x >= r.left() - margin) & (x <= r.right() + margin)
        return across & (y >= r.top() - margin) & (y <= r.bottom() + margin)

    def _pen(self, colour: Colour, width: float, dashed: bool = False) -> None:
        pen = QPen(QColor(colour), width * self.look.scale, c=Qt.PenCapStyle.FlatCap)
        if dashed:
            pen.setDashPattern([4, 3])
        self.painter.setPen(pen)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def marks(self, glyph: Glyph, points: Any, opacity: float = 1.0) -> None:
        pixels = self.pixels(points)
        pixels = pixels[self.inside(pixels, 12)]
        if not len(pixels):
            return
        ratio = self.painter.device().devicePixelRatioF()
        if len(pixels) > 50:  # a collapsed population is drawn once, not a thousand times
            cells = np.rint(pixels * ratio) @ (1.0, 2.0**20)
            pixels = pixels[np.unique(cells, return_index=True)[1]]
        if self.vector:
            glyph = glyph._replace(opacity=glyph.opacity * opacity)
            return glyphs.paint(self.painter, glyph, self.look, pixels.tolist())
        sprite = glyphs.sprite(glyph, self.look, ratio)
        stamps = pg.Qt.internals.PrimitiveArray(QPainter.PixmapFragment, 10)
        stamps.resize(len(pixels))
        table = stamps.ndarray()
        table[:, :2] = np.rint(pixels * ratio) / ratio
        table[:, 2:] = 0, 0, sprite.width(), sprite.height(), 1 / ratio, 1 / ratio, 0, opacity
        arguments: list[Any] = [*stamps.drawargs(), sprite]
        self.painter.drawPixmapFragments(*arguments)

    def segments(
        self, tails: Any, heads: Any, colour: Colour, width: float = 1.0, dashed: bool = False
    ) -> None:
        ends = np.hstack([self.pixels(tails), self.pixels(heads)])
        ends = self._clipped(ends[np.isfinite(ends).all(1)])
        if len(ends):
            self._pen(colour, width, dashed)
            lines = pg.Qt.internals.PrimitiveArray(pg.QtCore.QLineF, 4)
            lines.resize(len(ends))
            lines.ndarray()[:] = ends
            self.painter.drawLines(*lines.drawargs())

    def _clipped(self, ends: Array) -> Array:
        """The parts of segments that are in view: Qt would dash them along their whole length."""
        r = self.rect.adjusted(-4, -4, 4, 4)
        if self.inside(ends.reshape(-1, 2), 4).all():
            return ends
        start, way = ends[:, :2], ends[:, 2:] - ends[:, :2]
        safe = np.where(way == 0, 1e-9, way)
        a, b = ((r.left(), r.top()) - start) / safe, ((r.right(), r.bottom()) - start) / safe
        enter, leave = np.minimum(a, b).max(1).clip(0, None), np.maximum(a, b).min(1).clip(None, 1)
        return np.hstack([start + way * enter[:, None], start + way * leave[:, None]])[
            enter < leave
        ]

    def line(self, points: Any, colour: Colour, width: float = 1.0, dashed: bool = False) -> None:
        """A polyline, broken where a point is NaN."""
        pixels = self.pixels(points)
        if len(pixels) < 2:
            return
        thin = width * self.look.scale * self.painter.device().devicePixelRatioF() <= 1
        if len(pixels) == 2 or not (thin or dashed or self.vector):
            # Qt strokes a wide polyline far more slowly than its pieces.
            return self.in_pixels().segments(pixels[:-1], pixels[1:], colour, width, dashed)
        self._pen(colour, width, dashed)
        good = np.isfinite(pixels).all(1)
        if dashed:
            near = self.inside(pixels, 2000)
            good &= near | np.r_[near[1:], False] | np.r_[False, near[:-1]]
        edges = np.flatnonzero(np.diff(np.r_[False, good, False]))
        for first, end in zip(edges[::2], edges[1::2], strict=True):
            self.painter.drawPolyline(polygon(pixels[first:end]))

    def path(self, loops: Iterable[Any]) -> QPainterPath:
        path = QPainterPath()
        for loop in loops:
            pixels = self.pixels(loop)
            path.addPolygon(polygon(pixels[np.isfinite(pixels).all(1)]))
            path.closeSubpath()
        return path

    def area(self, loops: Iterable[Any], fill: Colour | QBrush) -> None:
        self.painter.fillPath(self.path(loops), fill if isinstance(fill, QBrush) else QColor(fill))

    def box(self, a: Any, b: Any, fill: Colour) -> None:
        (x0, y0), (x1, y1) = self.pixels([a, b]).tolist()
        rect = QRectF(QPointF(x0, y0), QPointF(x1, y1)).normalized()
        self.painter.fillRect(rect.intersected(self.rect), QColor(fill))

    def arrows(
        self, tails: Any, heads: Any, colour: Colour, width: float = 1.5, dashed: bool = False
    ) -> None:
        a, b = self.pixels(tails), self.pixels(heads)
        length = np.hypot(*(b - a).T)[:, None]
        visible = length[:, 0] > 3
        a, b, length = a[visible], b[visible], length[visible]
        back = (a - b) / length * np.minimum((5 + 2 * width) * self.look.scale, length / 2)
        side = back[:, ::-1] * (0.45, -0.45)
        flat = self.in_pixels()
        flat.segments(a, b, colour, width, dashed)
        flat.segments(
            np.vstack([b + back + side, b + back - side]), np.vstack([b, b]), colour, width
        )

    def reserve(self, at: Any) -> None:
        """Keep labels off a mark."""
        (x, y), r = self.pixels(at)[0].tolist(), 7 * self.look.scale
        self.taken.append(QRectF(x - r, y - r, 2 * r, 2 * r))

    def label(
        self,
        text: str,
        at: Any,
        colour: Colour | None = None,
        size: float = 1.0,
        gap: float = 8,
        bold: bool = False,
        must: bool = True,
    ) -> None:
        """Text beside a point, on whichever side is free. Unless it `must`, it may be left out."""
        pixels = self.pixels(at)
        if not self.inside(pixels, 1).all():
            return
        (x, y), font, gap = pixels[0].tolist(), self.look.font(size, bold), gap * self.look.scale
        extent = QFontMetricsF(font).size(0, text)
        w, h = extent.width() + 6, extent.height()
        corners = [
            (gap, -h - gap / 3),
            (gap, gap / 3),
            (-gap - w, -h - gap / 3),
            (-gap - w, gap / 3),
        ]
        corners += [(-w / 2, -h - 2 * gap), (-w / 2, 2 * gap)]
        spots = [QRectF(x + dx, y + dy, w, h) for dx, dy in corners]
        spots = [spot for spot in spots if self.rect.contains(spot)] or [self._within(spots[0])]
        free = [spot for spot in spots if not any(spot.intersects(other) for other in self.taken)]
        if free or must:
            spot = (free or spots)[0]
            self.taken.append(spot)
            self.painter.fillRect(spot, faded(self.look.paper, 0.78))
            self.text(text, spot, colour, size, bold, Qt.AlignmentFlag.AlignCenter)

    def _within(self, spot: QRectF) -> QRectF:
        r = self.rect
        x = max(r.left(), min(spot.left(), r.right() - spot.width()))
        y = max(r.top(), min(spot.top(), r.bottom() - spot.height()))
        return QRectF(x, y, spot.width(), spot.height())

    def text(
        self,
        text: str,
        rect: QRectF,
        colour: Colour | None = None,
        size: float = 1.0,
        bold: bool = False,
        align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft,
        wrap: bool = False,
    ) -> None:
        """Plain text in a rectangle of pixels. One line that is too long is shortened."""
        font = self.look.font(size, bold)
        if not wrap and "\n" not in text:
            text = QFontMetricsF(font).elidedText(
                text, Qt.TextElideMode.ElideRight, rect.width() + 1
            )
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour or self.look.ink))
        flags = (align | Qt.AlignmentFlag.AlignVCenter).value
        self.painter.drawText(rect, flags | (Qt.TextFlag.TextWordWrap.value if wrap else 0), text)

    def width_of(self, text: str, size: float = 1.0, bold: bool = False) -> float:
        return QFontMetricsF(self.look.font(size, bold)).horizontalAdvance(text)

    def notice(self, text: str) -> None:
        """A sentence in the middle of an otherwise empty plot."""
        rect = self.rect.adjusted(8, 0, -8, 0)
        self.text(text, rect, self.look.quiet, align=Qt.AlignmentFlag.AlignCenter, wrap=True)

    def shapes(
        self, shapes: Iterable[Shape], colour: str, project: Callable[[Array], Array]
    ) -> None:
        """What an operator or a handler handed over. `project` gives two coordinates a point."""
        labels = []
        for item in shapes:
            points = project(item.points)
            tone, width = (faded(colour, 0.7), 1.1) if item.faint else (QColor(colour), 1.8)
            spots = points
            if item.kind == "dots":
                self.marks(glyphs.NODE, points)
            elif item.kind == "arrow":
                self.arrows(points[0], points[1], tone, width, item.faint)
                ends = self.pixels(points)
                middle = ends.mean(0, keepdims=True)[: int(np.hypot(*(ends[1] - ends[0])) > 24)]
                labels.append((item.label, middle))
                continue
            else:
                spots = _outline(item.kind, points)
                if item.kind != "line":
                    self.area([spots], faded(colour, 0.05))
                self.line(spots, tone, width * 0.85, item.faint)
            pixels = self.pixels(spots)
            if item.kind == "line" and len(pixels) == 2:
                pixels = self._clipped(pixels.reshape(1, 4)).reshape(-1, 2)
                pixels = np.linspace(pixels[0], pixels[1], 9)[1:-1] if len(pixels) else pixels
            labels.append((item.label, pixels))
        for text, pixels in labels:
            if text and len(pixels := pixels[self.inside(pixels, -8)]):
                self.in_pixels().label(
                    text, pixels[pixels[:, 1].argmin()], colour, 0.95, 5, must=False
                )


def ellipse(centre: Any, radii: Any) -> Array:
    angle = np.linspace(0, 2 * np.pi, 121)
    return centre + radii * np.column_stack([np.cos(angle), np.sin(angle)])


def _outline(kind: str, points: Array) -> Array:
    if kind == "ellipse":
        return ellipse(*points)
    if kind == "box":
        (x0, y0), (x1, y1) = points
        return np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)])
    if kind == "hull":
        corners = convex_hull(points)
        return np.vstack([corners, corners[:1]])
    return points
