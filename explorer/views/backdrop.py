"""Paints a landscape: the feasible region, the boundaries and the contours of f."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor

from algorithms.basics.kernel import Array
from algorithms.problems.problem import Problem
from explorer.model.landscape import Landscape
from explorer.views import glyphs
from explorer.views.canvas import Canvas
from explorer.views.look import faded

_LANDMARKS = {
    "optimum": glyphs.OPTIMUM,
    "local": glyphs.LOCAL_OPTIMUM,
    "attractor": glyphs.ATTRACTOR,
}


def paint_landscape(canvas: Canvas, land: Landscape) -> None:
    look = canvas.look
    for outline in land.satisfied:
        canvas.area(outline, look.region)
    for outline in land.violated:
        canvas.area(outline, look.paper)
    if land.violated and land.satisfied:  # soft edges leave a green hairline round the sampled area
        frame = np.vstack([land.satisfied[0][0], land.satisfied[0][0][:1]])
        canvas.line(frame, look.paper, 1.0)
    if land.undefined:
        canvas.area(land.undefined, look.paper)
        canvas.area(land.undefined, QBrush(QColor(look.contour), Qt.BrushStyle.BDiagPattern))
    for lines in land.contours:
        for line in lines:
            canvas.line(line, look.contour, 1 / look.scale)
    if land.curve is not None:
        canvas.line(land.curve, look.quiet, 1.8)
    wall = faded(look.boundary, 1.0 if len(land.boundaries) <= 3 else 0.6)
    for lines in land.boundaries.values():
        for line in lines:
            canvas.line(line, wall, 1.2)
    for lines in land.curves.values():
        for line in lines:
            canvas.line(line, look.rim, 2.2)


def label_boundaries(canvas: Canvas, land: Landscape) -> None:
    """Each label goes on its line, where that is furthest from the edges and from other labels."""
    flat, problem, rect = canvas.in_pixels(), land.slice.problem, canvas.rect
    placed = [spot.center().toTuple() for spot in canvas.taken]
    for j, lines in land.boundaries.items():
        if not lines:
            continue
        pixels = canvas.pixels(np.vstack(lines))
        if problem.n == 1:
            pixels[:, 1] = rect.top() + 30
        pixels = pixels[canvas.inside(pixels)]
        if len(pixels):
            to_edges = np.hstack(
                [pixels - rect.topLeft().toTuple(), rect.bottomRight().toTuple() - pixels]
            )
            room = np.minimum(to_edges.min(1), 30) * 3
            for other in placed:
                room = np.minimum(room, np.hypot(*(pixels - other).T))
            spot = pixels[room.argmax()]
            placed.append(spot)
            colour = canvas.look.boundary
            flat.label(f"{problem.constraint_names[j]} = 0", spot, colour, 0.95, 2, must=False)


def paint_box(canvas: Canvas, low: Array, high: Array, steps: Array) -> None:
    """Grey outside the bounds, and faint lines on the values that a stepped variable can take."""
    look, far = canvas.look, np.inf
    for a, b in (
        ((-far, -far), (low[0], far)),
        ((high[0], -far), (far, far)),
        ((-far, -far), (far, low[1])),
        ((-far, high[1]), (far, far)),
    ):
        canvas.box(a, b, look.panel)
    for axis, step in enumerate(steps):
        if step and (high[axis] - low[axis]) / step <= 110:
            values = np.arange(np.ceil(low[axis] / step), np.floor(high[axis] / step) + 1) * step
            tails, heads = np.tile(low, (len(values), 1)), np.tile(high, (len(values), 1))
            tails[:, axis] = heads[:, axis] = values
            canvas.segments(tails, heads, faded(look.quiet, 0.22))


def paint_landmarks(canvas: Canvas, problem: Problem, points: Array) -> None:
    """`points` are the problem's landmarks as they are projected here."""
    for landmark, at in zip(problem.landmarks(), points, strict=True):
        canvas.marks(_LANDMARKS[landmark.kind], at)
        canvas.reserve(at)
        if landmark.label != "optimum":  # the legend explains a plain star
            canvas.label(landmark.label, at, gap=9, must=False)
