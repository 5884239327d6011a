"""A sweep: success and feasibility against a parameter, and where the runs ended."""

from collections.abc import Sequence

import numpy as np

from algorithms.basics.words import number
from algorithms.problems.problem import optima_of
from algorithms.studies.statistics import Summary
from explorer.model.camera import bounds, padded
from explorer.model.landscape import Landscape
from explorer.scene import glyphs
from explorer.scene.axes import Axes, Kind, Scale
from explorer.scene.backdrop import backdrop_of
from explorer.scene.glyphs import Glyph
from explorer.scene.items import Area, Item, Line, Marks, Scene, Viewport
from explorer.scene.labels import Labeller, heading
from explorer.scene.shapes import rectangle

RUNS_A_ROW = 10**6  # a run's id in these plots is its row times this, plus its place in the row
_ENDS = {
    "success": glyphs.individual(glyphs.FEASIBLE, size=0.8),
    "feasible only": glyphs.individual(glyphs.FEASIBLE, glyphs.HOLLOW),
    "infeasible": glyphs.individual(glyphs.INFEASIBLE, size=0.8),
}


def _across(values: Sequence[object]) -> tuple[Scale, np.ndarray]:
    """Numbers that spread over decades get a log scale, and choices get a tick each."""
    if not all(type(value) in (int, float) for value in values):
        ticks = tuple((float(k), str(value)) for k, value in enumerate(values))
        return Scale(-0.5, len(values) - 0.5, ticks=ticks), np.arange(len(values), dtype=float)
    x = np.array(values, float)
    logarithmic = x.min() > 0 and x.max() > 200 * x.min()
    low, high = bounds((np.log10(x) if logarithmic else x)[:, None])[:, 0]
    margin = 0.06 * (high - low) or 1.0
    return Scale(low - margin, high + margin, Kind.LOG if logarithmic else Kind.LINEAR), x


def rates_scene(rows: Sequence[Summary], chosen: int, name: str, viewport: Viewport) -> Scene:
    """A point stands for the median run of its value."""
    area, (scale, x) = viewport.area(48, 24, 14, 22), _across([r.cell.swept[name] for r in rows])
    up = Scale(-0.14, 1.1, ticks=((0, "0%"), (0.5, "50%"), (1, "100%")))
    axes, labeller, order = Axes(scale, up, area), Labeller(viewport, area), x.argsort()
    at = float(axes.pixels((x[chosen], 0))[0, 0])
    band = rectangle((at - 8, area.top), (at + 8, area.bottom))
    items: list[Item] = [Area([band], "panel", in_pixels=True)]
    runs = np.array([row.runs or np.nan for row in rows])
    series = {"feasible": ("rim", 6.5, [row.feasible_runs for row in rows])}
    if rows[0].cell.target is not None:
        series["success"] = "feasible", 4, [row.successes or 0 for row in rows]
    legend, pixels = [], []
    for text, (colour, radius, counts) in series.items():
        points, glyph = (
            np.column_stack([x, counts / runs]),
            Glyph("circle", radius, colour, "paper"),
        )
        items += [Line(points[order], colour, 2, name=text), Marks(glyph, points)]
        legend.append((text, glyph))
        pixels.append(axes.pixels(points))
    labeller.title("Share of runs", legend)
    labeller.name_axes(axes, name, "", area.bottom - 10)
    ids = np.tile([k * RUNS_A_ROW + row.runs // 2 for k, row in enumerate(rows)], len(series))
    return Scene(axes, (), items, labels=labeller.labels, targets=(ids, np.vstack(pixels)))


def ends_scene(
    rows: Sequence[Summary], chosen: int, name: str, land: Landscape | None, viewport: Viewport
) -> Scene:
    """The first two variables of each run's best point. The chosen value's runs are strong."""
    area = viewport.area(48, 24, 14, 22)
    runs = [
        (k, place, one)
        for k, row in enumerate(rows)
        for place, one in enumerate(row.outcomes)
        if one.x
    ]
    runs.sort(key=lambda run: run[0] != chosen)
    points = np.array([(*one.x, one.f or 0.0)[:2] for *_, one in runs]).reshape(-1, 2)
    corners = [land.slice.low, land.slice.high] if land else points if runs else [(0, 0), (1, 1)]
    low, high = padded(bounds(np.array(corners, float)), 0.03)
    x, y = (Scale(a, b) if b > a else Scale(a - 1, b + 1) for a, b in zip(low, high, strict=True))
    axes, labeller = Axes(x, y, area), Labeller(viewport, area)
    if not runs:
        return Scene(axes, labels=[heading("Each run's best point", viewport)])
    kinds = np.array([0 if o.evaluations_to_success else 1 if o.feasible else 2 for *_, o in runs])
    strong, items = np.array([k == chosen for k, *_ in runs]), list[Item]()
    for opacity, mask in ((0.22, ~strong), (1, strong)):
        for kind, (text, glyph) in enumerate(_ENDS.items()):
            items.append(Marks(glyph, points[mask & (kinds == kind)], opacity=opacity, name=text))
    backdrop: Sequence[Item] = ()
    if land:
        problem, projection = land.slice.problem, land.slice.projection
        backdrop = backdrop_of(projection, land, None, frozenset(land.boundaries))
        optima = optima_of(problem)
        items.append(Marks(glyphs.OPTIMUM, projection.points(optima)))
        labeller.name_axes(axes, *projection.names)
    value = rows[chosen].cell.swept[name]
    title = f"Best points at {name} = {number(value) if type(value) is float else value}"
    labeller.title(title, [])
    legend = [entry for k, entry in enumerate(_ENDS.items()) if k in kinds]
    legend += [("other values", Glyph("circle", 4, "quiet", opacity=0.22))] * (len(rows) > 1)
    labeller.avoid(axes.pixels(points[strong]))
    for text, glyph in reversed(legend):
        spots = [(area.left + 3, area.bottom - 12 - 19 * line) for line in range(8)]
        labeller.at(text, spots, 0, colour="quiet", size=12, glyph=glyph)
    ids = np.array([k * RUNS_A_ROW + place for k, place, _ in runs])
    return Scene(axes, backdrop, items, labels=labeller.labels, targets=(ids, axes.pixels(points)))
