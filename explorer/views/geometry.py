"""Handles for dragging the sphere function's geometry."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from algorithms.basics.kernel import Array
from algorithms.problems.sphere import Sphere
from explorer.views import glyphs
from explorer.views.canvas import Canvas
from explorer.views.plot import Plot


class Handle(NamedTuple):
    kind: str  # "c0", "centre", "radius" or "start"
    disc: int
    at: Array


def sphere_handles(sphere: Sphere, axes: list[int]) -> list[Handle]:
    handles = [Handle("c0", 0, sphere.c0[axes])]
    for j, (centre, radius) in enumerate(zip(sphere.centres[:, axes], sphere.radii, strict=True)):
        handles += [
            Handle("centre", j, centre),
            Handle("radius", j, centre + np.array([radius, 0])),
        ]
    return handles


def dragged(sphere: Sphere, handle: Handle, to: Array, axes: list[int]) -> Sphere:
    to = to.clip(-sphere.bound, sphere.bound).round(2)
    c0, centres, radii = sphere.c0.copy(), sphere.centres.copy(), sphere.radii.copy()
    if handle.kind == "c0":
        c0[axes] = to
    elif handle.kind == "centre":
        centres[handle.disc, axes] = to
    else:
        radii[handle.disc] = max(
            0.02, round(float(np.hypot(*(to - centres[handle.disc, axes]))), 2)
        )
    return sphere.changed(c0=c0, centres=centres, radii=radii)


class Draggable(Plot):
    """A plot in which the `handles` can be dragged. Elsewhere the mouse pans as usual."""

    handle_moved = Signal(object, object)  # Handle, where to
    handles: Sequence[Handle] = ()
    grabbed: Handle | None = None

    def handle_at(self, at: QPointF) -> Handle | None:
        if not self.handles:
            return None
        gaps = np.hypot(*(self.pixels(np.array([h.at for h in self.handles])) - at.toTuple()).T)
        return self.handles[int(gaps.argmin())] if gaps.min() <= 9 * self.look.scale else None

    def draw_handles(self, canvas: Canvas) -> None:
        canvas.marks(glyphs.HANDLE, [handle.at for handle in self.handles])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.grabbed = self.handle_at(event.position())
        if self.grabbed is None:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.grabbed is not None:
            return self.handle_moved.emit(self.grabbed, self.view_at(event.position()))
        over = self.handle_at(event.position()) is not None
        self.viewport().setCursor(
            Qt.CursorShape.OpenHandCursor if over else Qt.CursorShape.ArrowCursor
        )
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, self.grabbed = self.grabbed, None
        if held is None:
            super().mouseReleaseEvent(event)
