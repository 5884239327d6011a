"""The plots of several runs, on shared axes."""

from collections.abc import Sequence

from algorithms.basics.words import number
from explorer.model.frame import Frame
from explorer.model.overview import Overview, overview
from explorer.model.worker import Worker
from explorer.views.axes import Range, steady
from explorer.views.convergence import ErrorPlot, SeriesPlot
from explorer.views.crowd_plot import CrowdPlot
from explorer.views.decision_space import DecisionSpace
from explorer.views.fg_plane import FgPlane
from explorer.views.legend import Entry, entries_for
from explorer.views.look import Look

Wanted = tuple[Range | None, Range | None]


def _union(wanted: Sequence[Wanted]) -> Wanted:
    def spanning(ranges: list[Range]) -> Range | None:
        return (min(r[0] for r in ranges), max(r[1] for r in ranges)) if ranges else None

    x, y = (spanning([r for pair in wanted if (r := pair[axis])]) for axis in (0, 1))
    return x, y


class Linked:
    def __init__(self, count: int, worker: Worker | None = None) -> None:
        self.worker = worker
        self.spaces = [DecisionSpace(worker) for _ in range(count)]
        self.planes = [FgPlane() for _ in range(count)]
        self.curves = [
            ErrorPlot(),
            SeriesPlot("Least G", "least_violation", "symmetric"),
            SeriesPlot("Feasible share", "feasible_share", "linear"),
        ]
        self.frames: Sequence[Frame] = ()
        self.following, self.automatic = False, True
        for group in (self.spaces, self.planes):
            for plot in group:
                plot.steered = plot in self.planes
                plot.moved_by_hand.connect(lambda plot=plot, group=group: self._spread(plot, group))
                plot.fitted.connect(self._fit)
        for pair in zip(self.spaces, self.planes, strict=True):
            for plot in pair:
                for other in pair:
                    plot.hovered.connect(other.set_hover)

    def _spread(self, source: CrowdPlot, group: Sequence[CrowdPlot]) -> None:
        self.automatic &= group is not self.spaces
        x, y = map(tuple, source.box.viewRange())
        for plot in group:
            if plot is not source:
                plot.take_range(x, y)

    def _fit(self) -> None:
        self.automatic = True
        for plane in self.planes:
            plane.automatic, plane.held = True, (None, None)
        self.set_following(self.following)

    def set_following(self, following: bool) -> None:
        self.following, self.automatic = following, True
        for space in self.spaces:
            space.steered = following
            space.box.setAspectLocked(False)
            space.set_camera("box")
        self._aim(ease=True)

    def _aim(self, ease: bool) -> None:
        spaces, planes = self.spaces[: len(self.frames)], self.planes[: len(self.frames)]
        if planes and planes[0].automatic:
            wanted, held = _union([plane.wanted() for plane in planes]), planes[0].held
            for plane in planes:
                plane.held = held
                plane.aim(wanted, ease)
                plane.describe()
        if spaces and self.following and spaces[0].automatic:
            wanted = _union([space.wanted() for space in spaces])
            x, y = (
                steady(*pair) for pair in zip(spaces[0].goal or (None, None), wanted, strict=True)
            )
            for space in spaces:
                space.show_range(x, y, ease)

    def show_frames(self, frames: Sequence[Frame], motion: str, spent: int) -> None:
        self.frames = frames
        for frame, space, plane in zip(frames, self.spaces, self.planes, strict=False):
            best = (
                f"Best f = {number(frame.best.f, 9)}" if frame.best.feasible else "Nothing feasible"
            )
            space.caption(frame.curves.label, space.subtitle)
            plane.caption(best, plane.subtitle)
            space.show_frame(frame, motion)
            plane.show_frame(frame, motion)
        self._aim(ease=motion != "new")
        for plot in self.curves:
            plot.show_runs(frames[0], motion, [frame.curves for frame in frames])
            plot.playhead = spent
        if motion == "new" and (problem := frames[0].can.landscape):
            delta = frames[0].final_delta
            if self.worker:
                self.worker.submit(
                    lambda: overview(problem, delta), self._show_overview, key="front"
                )
            else:
                self._show_overview(overview(problem, delta))

    def _show_overview(self, known: Overview | None) -> None:
        for plane in self.planes:
            plane.set_overview(known)

    def entries(self) -> list[Entry]:
        return list(dict.fromkeys(entry for frame in self.frames for entry in entries_for(frame)))

    def set_look(self, look: Look) -> None:
        for plot in (*self.spaces, *self.planes, *self.curves):
            plot.set_look(look)
