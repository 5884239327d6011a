"""The (f, G) plane: objective across, violation up, and the feasible region as the band G = 0."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.basics.kernel import Array
from algorithms.basics.words import number, ordinal
from explorer.model.cast import DISCARDED, rows_of
from explorer.model.frame import Frame
from explorer.model.overview import Overview
from explorer.views import glyphs
from explorer.views.axes import Range, Ticks, extent, linear_ticks, log_ticks, steady
from explorer.views.canvas import Canvas
from explorer.views.crowd_plot import CrowdPlot
from explorer.views.look import faded

# Shares of the plot's height: the middle and the top of the band, and where the logarithm begins.
ZERO, BAND, LOGARITHM = 0.05, 0.10, 0.17


def symmetric_log(values: Array, view: Range) -> Array:
    """Logarithmic in the upper part of the view, and linear from there down to the band at 0.

    However small, a positive value stays outside the band.
    """
    low, high = view
    span = high - low
    knee = low + LOGARITHM * span
    with np.errstate(all="ignore"):
        log = np.log10(values)
        linear = knee - (LOGARITHM - BAND - 0.025) * span * (1 - 10 ** np.minimum(log - knee, 0))
    return np.where(values <= 0, low + ZERO * span, np.where(log >= knee, log, linear))


def symmetric_ticks(low: float, high: float, count: float, zero: str = "0") -> Ticks:
    span = high - low
    return [
        (low + ZERO * span, zero),
        *log_ticks(low + (LOGARITHM + 0.02) * span, high, count * 0.8),
    ]


def above_band(data: Range) -> Range:
    """The view in which this range of logarithms lies above the band."""
    low, high = data
    return low - (high - low) * LOGARITHM / (1 - LOGARITHM), high


def _bulk(values: Array) -> Array:
    """The ends of the middle three quarters."""
    ordered = np.sort(values[np.isfinite(values)])
    return ordered[[len(ordered) // 8, -1 - len(ordered) // 8]] if len(ordered) else ordered


def staircase(points: Array) -> Array:
    """The edge of what a front dominates, for points from the best f to the worst."""
    steps = points.repeat(2, axis=0)[:-1]
    steps[1::2, 0] = points[1:, 0]
    return steps


class FgPlane(CrowdPlot):
    def __init__(self) -> None:
        self.logarithmic = True
        self.overview: Overview | None = None
        self.held: tuple[Range | None, Range | None] = None, None
        self._scenery: object = None
        super().__init__("Objective against violation")

    def to_view(self, points: Array) -> Array:
        if not self.logarithmic:
            return points
        return np.column_stack([points[:, 0], symmetric_log(points[:, 1], self.box.viewRange()[1])])

    def y_ticks(self, low: float, high: float, count: float) -> Ticks:
        if self.logarithmic:
            return symmetric_ticks(low, high, count)
        return [tick for tick in linear_ticks(low, high, count) if tick[0] >= 0]

    def axis_name(self, axis: int) -> str:
        if axis:
            return "violation G" + " (log scale)" * self.logarithmic
        better = "larger" if self.frame and self.frame.problem.maximise else "smaller"
        name = super().axis_name(0)
        return f"{name}   ({better} is better)" if name == self.names[0] else name

    def set_logarithmic(self, logarithmic: bool) -> None:
        self.logarithmic = logarithmic
        self.redraw_axes()
        self.fit()

    def set_overview(self, overview: Overview | None) -> None:
        self.overview = overview
        self.describe()
        self.refresh(backdrop=True)

    def fit(self) -> None:
        self.automatic, self.held = True, (None, None)
        if self.frame:
            self.aim(self.wanted(), ease=False)

    def show_frame(self, frame: Frame, motion: str = "jump") -> None:
        if self.frame is None or frame.problem is not self.frame.problem:
            self.automatic, self.overview = True, None
        if motion == "new":
            self.held = None, None
        self.frame, self.motion = frame, motion
        crowd = frame.crowd
        self.points = np.column_stack([crowd.f, crowd.violation])
        self.points[crowd.undefined] = np.nan
        if self.automatic and not self.steered:
            self.aim(self.wanted(), ease=motion != "new")
        self.describe()
        scenery = frame.problem, frame.delta == frame.final_delta, frame.problem.target(frame.delta)
        self.refresh(backdrop=scenery != self._scenery)
        self._scenery = scenery

    def wanted(self) -> tuple[Range | None, Range | None]:
        """What must be in view: f*, the selected, and the bulk of the population."""
        assert self.frame is not None
        frame, (f, violation) = self.frame, self.points.T
        counts = frame.roles != DISCARDED
        target = frame.problem.target(frame.delta)
        needed = np.r_[
            [] if target is None else [target],
            f[frame.front[-1:]],
            [frame.focus.individual.f] if frame.focus else [],
        ]
        across = extent(np.r_[needed, _bulk(f[counts])]) or extent(f)
        if across:  # the others may widen the view, but not squeeze the rest into a corner
            room = 3 * (across[1] - across[0]) or np.inf
            others = np.r_[f[counts], _bulk(f)]
            across = extent(np.r_[across, others.clip(across[0] - room, across[1] + room)])
        if not self.logarithmic:
            return across, extent(np.r_[violation[counts], violation[frame.front], 0.0])
        return across, extent(np.log10(violation[violation > 0]))

    def aim(self, wanted: tuple[Range | None, Range | None], ease: bool) -> None:
        x = steady(self.held[0], wanted[0])
        y = steady(
            self.held[1] or (None if wanted[1] else (-3, 1)), wanted[1], 1.0 * self.logarithmic
        )
        self.held = x, y
        self.show_range(x, above_band(y) if self.logarithmic else y, ease)

    def describe(self) -> None:
        notes = []
        if self.frame and (undefined := int(self.frame.crowd.undefined.sum())):
            notes.append(f"{undefined} undefined")
        if outside := self.out_of_view():
            notes.append(f"{outside} beyond the edge")
        if known := self._problem_front():
            notes.insert(0, f"grey: the problem's {'exact' if known.exact else 'estimated'} front")
        self.caption(self.title, "; ".join(notes), ("objective f", ""))

    def _problem_front(self) -> Overview | None:
        """The overview, if it has a front and that holds at the current δ."""
        known, frame = self.overview, self.frame
        if known is None or frame is None or not (known.front[:, 1] > 0).any():
            return None
        return known if known.delta == frame.delta or not frame.problem.equalities else None

    def out_of_view(self) -> int:
        low, high = self.goal[0] if self.goal else self.box.viewRange()[0]
        top = (self.goal or self.box.viewRange())[1][1]
        f, violation = self.points.T
        return int(
            (
                (f < low)
                | (f > high)
                | (violation > (10 ** min(top, 308) if self.logarithmic else top))
            ).sum()
        )

    def draw_backdrop(self, canvas: Canvas) -> None:
        frame, look, area = self.frame, self.look, self.area
        if frame is None:
            return
        level = float(canvas.pixels([0, 0])[0, 1])
        half = area.height() * ZERO if self.logarithmic else 4 * look.scale
        band = QRectF(area.left(), level - half, area.width(), 2 * half)
        canvas.painter.fillRect(band, look.region)
        target = frame.problem.target(frame.delta)
        on_right = target is not None and canvas.pixels((target, 0))[0, 0] > area.center().x()
        side = area.left() if on_right else area.right()
        canvas.in_pixels().label("feasible: G = 0", (side, band.top()), look.rim, 0.92, 2)
        if known := self._problem_front():
            points = known.front if known.exact else known.front[known.front[:, 1] > 0]
            canvas.line(
                points, faded(look.quiet, 0.55), 2.4 if known.exact else 1.4, not known.exact
            )
        if target is not None:
            canvas.line([(target, 0), (target, math.inf)], faded(look.quiet, 0.5), 1, dashed=True)
            canvas.marks(glyphs.OPTIMUM, (target, 0))
            name = "f*" if frame.problem.optimum.feasible else "target"
            spot = canvas.pixels((target, 0))[0] - (0, half)
            canvas.in_pixels().label(
                f"{name} = {number(target, 6)}", spot, size=0.95, gap=4, must=False
            )

    def draw(self, canvas: Canvas) -> None:
        frame, look = self.frame, self.look
        if frame is None:
            return
        self._draw_dominance(canvas, frame)
        if len(frame.front):
            edge, worse = self.points[frame.front], frame.problem.sign * math.inf
            steps = [(edge[0, 0], math.inf), *staircase(edge).tolist(), (worse, edge[-1, 1])]
            canvas.line(steps, faded(look.front, 0.85), 1.5)
        self.draw_links(canvas, frame)
        if self.motion != "play" or len(frame.replacements) <= 12:
            self.draw_replacements(canvas, frame)
        self.draw_crowd(canvas, frame)
        self._draw_beyond(canvas)
        if frame.delta == frame.final_delta and not frame.best.undefined:
            canvas.marks(glyphs.BEST, (frame.best.f, frame.best.violation))
        self._draw_handler(canvas, frame)
        self.draw_attention(canvas, frame)

    def _draw_beyond(self, canvas: Canvas) -> None:
        """A tick on the edge, at its own G, for each individual whose f is out of view."""
        pixels, area = canvas.pixels(self.points), self.area
        beyond = pixels[(pixels[:, 0] < area.left()) | (pixels[:, 0] > area.right())]
        beyond[:, 0] = beyond[:, 0].clip(area.left() + 3, area.right() - 3)
        canvas.in_pixels().marks(glyphs.BEYOND, beyond)

    def _draw_dominance(self, canvas: Canvas, frame: Frame) -> None:
        row = frame.crowd.find(frame.focus.individual.id) if frame.focus else None
        if row is None or np.isnan(self.points[row]).any():
            return
        flat, look, area = canvas.in_pixels(), self.look, self.area
        at, floor = canvas.pixels([self.points[row], (0, 0)])
        left, right = area.left() + 1, area.right() - 1
        better, worse = (right, left) if frame.problem.maximise else (left, right)
        for corner, colour, text in (
            ((worse, area.top() + 1), look.accent, "it dominates these"),
            ((better, floor[1] + 6), look.feasible, "these dominate it"),
        ):
            flat.box(
                at - (0, 6 * (colour == look.feasible and at[1] == floor[1])),
                corner,
                faded(colour, 0.09),
            )
            if (
                abs(corner[0] - at[0]) > 110 * look.scale
                and abs(corner[1] - at[1]) > 50 * look.scale
            ):
                inward = 0 if colour == look.accent else -area.height() * BAND
                flat.label(text, (corner[0], corner[1] + inward), colour, 0.9, 4, must=False)

    def _draw_handler(self, canvas: Canvas, frame: Frame) -> None:
        ranking = frame.ranking
        if ranking is None:
            return
        canvas.shapes(ranking.shapes(subject(frame)), self.look.accent, lambda points: points)
        if self.motion == "play":
            return
        rows, levels = rows_of(ranking.pool.ids, frame.crowd.ids), ranking.labels()
        notes = []
        if frame.phase_name.startswith("rank"):  # the step changes nothing else that can be seen
            notes += [(i, ordinal(place)) for place, i in enumerate(ranking.order[:8])]
        if levels is not None:
            ranked = [i for i in ranking.order[:200] if 0 < levels[i] < np.inf]
            notes += [(i, f"L{levels[i]:.0f}") for i in ranked[:50]]
        for i, text in notes:
            canvas.label(text, self.points[rows[i]], self.look.accent, 0.85, 5, must=False)


def subject(frame: Frame) -> int:
    """Whom a handler's drawing is about: the selected individual, or else the last one kept."""
    assert frame.ranking is not None
    ranking = frame.ranking
    chosen = ranking.pool.find(frame.focus.individual.id) if frame.focus else None
    place = min(frame.cut or len(ranking.pool) // 2, len(ranking.pool)) - 1
    return int(ranking.order[max(place, 0)]) if chosen is None else chosen
