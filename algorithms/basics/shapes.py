"""Geometry that operators and handlers hand to the views.

An operator's shapes are in decision space, with all n coordinates. A handler's are (f, G) pairs.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from algorithms.basics.kernel import Array

Kind = Literal["dots", "arrow", "line", "box", "hull", "ellipse"]


@dataclass(frozen=True)
class Shape:
    """`points` holds one point a row.

    An arrow has tail and head, a box two opposite corners, an ellipse its centre and its radii.
    A faint shape is a construction line.
    """

    kind: Kind
    points: Array
    label: str = ""
    faint: bool = False

    def corners(self) -> Array:
        """Points whose bounding box is the shape's."""
        if self.kind != "ellipse":
            return self.points
        centre, radii = self.points
        return np.array([centre - radii, centre + radii])


def shape(kind: Kind, points: object, label: str = "", faint: bool = False) -> Shape:
    return Shape(kind, np.atleast_2d(np.array(points, float)), label, faint)


@dataclass(frozen=True)
class Sketch:
    """How one child was made: a sentence, and shapes whose last arrow ends on the child."""

    text: str
    shapes: tuple[Shape, ...] = ()


def convex_hull(points: Array) -> Array:
    """The corners of the convex hull of points in a plane, in order. A line gives its ends."""
    ordered = np.unique(points, axis=0)

    def chain(run: Array) -> list[Array]:
        kept: list[Array] = []
        for c in run:
            while len(kept) > 1:
                u, v = kept[-1] - kept[-2], c - kept[-2]
                if u[0] * v[1] > u[1] * v[0]:
                    break
                kept.pop()
            kept.append(c)
        return kept[:-1]

    return ordered if len(ordered) < 3 else np.array(chain(ordered) + chain(ordered[::-1]))
