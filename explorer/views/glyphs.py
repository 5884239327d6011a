"""The one vocabulary of marks that all plots and the legend share."""

import math
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPixmap, QPolygonF

from explorer.model.cast import ARCHIVED, CHILD, DISCARDED, SURVIVOR
from explorer.views.look import Look, faded

FEASIBLE, INFEASIBLE, UNDEFINED, UNEVALUATED = range(4)


class Glyph(NamedTuple):
    """Colours are fields of `Look`, or "" for none."""

    shape: str
    radius: float
    fill: str = ""
    line: str = ""
    width: float = 1.0
    opacity: float = 1.0


PARENT = Glyph("circle", 7.5, line="ink", width=1.4)
NON_DOMINATED = Glyph("square", 6.6, line="front", width=1.5)
ARCHIVE = Glyph("roof", 10, line="ink", width=1.4)
BEST = Glyph("sight", 13, line="ink", width=1.7)
OPTIMUM = Glyph("star", 10, "optimum", "ink", 0.9)
LOCAL_OPTIMUM = Glyph("star", 7.5, "paper", "ink", 0.9)
ATTRACTOR = Glyph("plus", 6, line="ink", width=1.6)
SELECTED = Glyph("circle", 10.5, line="accent", width=2.4)
HOVERED = Glyph("circle", 10.5, line="ink", width=1.2)
RIVAL = Glyph("square", 10, line="accent", width=1.2)
PICKED = Glyph("circle", 9, line="rim", width=2.2)  # by another handler
NODE = Glyph("circle", 2.6, "accent")
ANCESTOR = Glyph("circle", 2.4, "quiet")
HANDLE = Glyph("square", 4.5, "paper", "accent", 1.6)
BEYOND = Glyph("dash", 3, line="quiet", width=1.4, opacity=0.7)
DOT = Glyph("circle", 1.9, "feasible", opacity=0.55)


def individual(state: int, role: int, crowded: bool = False) -> Glyph:
    shape = ("circle", "diamond", "cross", "circle")[state]
    colour = ("feasible", "infeasible", "quiet", "quiet")[state]
    size = (1.0, 1.22, 0.9, 0.9)[state] * (0.78 if crowded else 1.0)
    if state == UNDEFINED:
        return Glyph(
            shape, 4 * size, line=colour, width=1.6, opacity=0.6 if role == DISCARDED else 1
        )
    return {
        DISCARDED: Glyph(shape, 3.1 * size, colour, opacity=0.36),
        CHILD: Glyph(shape, 3.8 * size, "paper", colour, 1.5),
        SURVIVOR: Glyph(shape, 5.0 * size, colour, "paper", 0.8),
        ARCHIVED: Glyph(shape, 3.6 * size, colour),
    }[role]


def _polygon(corners: int, radii: tuple[float, ...]) -> QPolygonF:
    turns = [2 * math.pi * k / corners for k in range(corners)]
    sizes = (radii * corners)[:corners]
    return QPolygonF(
        [QPointF(r * math.sin(a), -r * math.cos(a)) for a, r in zip(turns, sizes, strict=True)]
    )


@lru_cache(maxsize=256)
def _path(shape: str, r: float) -> QPainterPath:
    path = QPainterPath()
    corners = {"diamond": (4, (r,)), "roof": (3, (r,)), "star": (10, (r, 0.42 * r))}
    strokes: dict[str, list[tuple[float, ...]]] = {
        "cross": [(-r, -r, r, r), (-r, r, r, -r)],
        "dash": [(-r, 0, r, 0)],
        "tick": [(0, -r, 0, r)],
        "plus": [(-r, 0, r, 0), (0, -r, 0, r)],
        "sight": [
            (r * a, r * b, 0.5 * r * a, 0.5 * r * b) for a, b in ((1, 0), (-1, 0), (0, 1), (0, -1))
        ],
    }
    if shape == "circle":
        path.addEllipse(QPointF(), r, r)
    elif shape == "square":
        path.addRoundedRect(QRectF(-r, -r, 2 * r, 2 * r), r / 4, r / 4)
    elif shape in corners:
        path.addPolygon(_polygon(*corners[shape]))
        path.closeSubpath()
    for x0, y0, x1, y1 in strokes.get(shape, []):
        path.moveTo(x0, y0)
        path.lineTo(x1, y1)
    return path


def paint(painter: QPainter, glyph: Glyph, look: Look, points: list[list[float]]) -> None:
    def colour(name: str) -> QColor:
        return faded(getattr(look, name), glyph.opacity)

    painter.setPen(
        QPen(colour(glyph.line), glyph.width * look.scale) if glyph.line else Qt.PenStyle.NoPen
    )
    painter.setBrush(colour(glyph.fill) if glyph.fill else Qt.BrushStyle.NoBrush)
    path = _path(glyph.shape, glyph.radius * look.scale)
    for x, y in points:
        painter.drawPath(path.translated(x, y))


@lru_cache(maxsize=256)
def sprite(glyph: Glyph, look: Look, ratio: float) -> QPixmap:
    """The glyph drawn once, in device pixels, to be stamped many times."""
    side = 2 * math.ceil((glyph.radius + glyph.width) * look.scale * ratio) + 2
    pixmap = QPixmap(side, side)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(side / 2, side / 2)
    painter.scale(ratio, ratio)
    paint(painter, glyph, look, [[0, 0]])
    painter.end()
    return pixmap
