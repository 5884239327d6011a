"""The plots that findings point to: each variable's spread, and each constraint's violation."""

from collections.abc import Sequence

import numpy as np

from algorithms.basics.kernel import Array
from explorer.scene.axes import Axes, Kind
from explorer.scene.curves import curve_items, playhead_line, time_scale, value_scale
from explorer.scene.inputs import Inputs
from explorer.scene.items import Item, Scene, Viewport
from explorer.scene.labels import Labeller, heading, notice

_COLOURED, _NAMED = 6, 8  # lines
_FLOOR = 1e-16


def _lines_scene(
    inputs: Inputs, viewport: Viewport, plot: str, title: str, names: Sequence[str], table: Array
) -> Scene:
    """A line for each column. The one that the chosen finding is about stands out."""
    area, known, finding = viewport.area(54, 24, 14, 22), inputs.examination, inputs.finding
    table = np.where(table > _FLOOR, table, table * 0)
    axes = Axes(time_scale(inputs), value_scale(table.ravel(), Kind.BANDED), area)
    labels = [heading(title, viewport)]
    if known is None or not len(names):
        text = "This problem has no constraints." if known else "The run has not been examined yet."
        return Scene(axes, labels=[*labels, notice(text, area)])
    subject = finding.subject if finding and finding.plot == plot else None
    labeller, items = Labeller(viewport, area), list[Item]()
    by_size = np.argsort(-np.nan_to_num(table[-1]), kind="stable").tolist()
    order = sorted(by_size, key=lambda j: j != subject)[:60]
    for place, j in enumerate(order):
        plain = subject is not None or len(names) > _COLOURED
        colour = "warning" if j == subject else "quiet" if plain else f"series{j}"
        points = np.column_stack([known.evaluations, table[:, j]])
        items[:0] = curve_items(points, axes, colour, np.inf, names[j])
        pixels = axes.pixels(points)
        if place < _NAMED and len(pixels := pixels[np.isfinite(pixels[:, 1])]):
            spot = pixels[-1 - place * len(pixels) // (2 * _NAMED)]
            labeller.beside(names[j], spot, j == subject, colour=colour, size=12, bold=True)
    corner = area.right - 2, area.bottom - 10
    labeller.at(inputs.frame.can.counts, corner, 1, colour="quiet", size=11, plate="")
    items.append(playhead_line(axes, inputs.playhead))
    return Scene(axes, (), items, labels=[*labels, *labeller.labels])


def spread_scene(inputs: Inputs, viewport: Viewport) -> Scene:
    names = [variable.name for variable in inputs.frame.problem.variables]
    table = inputs.examination.spreads if inputs.examination else np.empty((0, 0))
    title = "Spread of each variable, as a share of its range"
    return _lines_scene(inputs, viewport, "spread", title, names, table)


def sizes_scene(inputs: Inputs, viewport: Viewport) -> Scene:
    names = inputs.frame.problem.constraint_names
    table = inputs.examination.sizes if inputs.examination else np.empty((0, 0))
    title = "The members' mean violation of each constraint"
    return _lines_scene(inputs, viewport, "sizes", title, names, table)
