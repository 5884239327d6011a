"""The explorer's plots as a figure for export."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from algorithms.basics.errors import InputError
from algorithms.basics.words import unknown
from algorithms.problems.python_problem import searchable
from explorer.model.curves import Curves
from explorer.model.frame import Frame, conditions
from explorer.model.overview import overview
from explorer.views.convergence import ConstraintMap, ErrorPlot, OwnPlot, TimePlot, ViolationPlot
from explorer.views.decision_space import CAMERAS, DecisionSpace
from explorer.views.fg_plane import FgPlane
from explorer.views.legend import entries_for
from explorer.views.look import Look
from explorer.views.parallel import ParallelCoordinates
from explorer.views.ranks import HandlerPlane, RankRows, ranking_columns
from explorer.views.sheet import Sheet

PARTS = {
    "all": "All plots",
    "planes": "Both planes",
    "decision": "Decision space",
    "fg": "(f, G) plane",
    "parallel": "All variables",
    "curves": "The three curves",
    "error": "Error curve",
    "violation": "Violation curve",
    "own": "The method's own curve",
    "constraints": "Constraint map",
    "ranking": "Rank columns",
    "normalised": "Normalised plane",
}


class Figure:
    """`view` is the window's view as a session stores it: camera, variables and ranges."""

    def __init__(
        self, part: str, look: Look, size: tuple[int, int], view: Mapping[str, Any] | None = None
    ) -> None:
        if part not in PARTS:
            raise InputError(unknown("plot", part, PARTS))
        self.view = view = view or {}
        self.plots: dict[str, Any] = {}
        first = "parallel" if view.get("parallel") else "decision"
        planes, curves = [first, "fg"], ["error", "violation", "own"]
        rows: dict[str, list[tuple[float, list[str]]]] = {
            "all": [(2.3, planes), (1, curves)],
            "planes": [(1, planes)],
            "curves": [(1, curves)],
        }
        layout = [
            (share, [self._plot(n) for n in names])
            for share, names in rows.get(part, [(1, [part])])
        ]
        self.sheet = Sheet(layout, look.scaled(1), size)
        self._first = True

    def _plot(self, name: str) -> Any:
        kinds: dict[str, Callable[[], Any]] = {
            "decision": DecisionSpace,
            "fg": FgPlane,
            "parallel": ParallelCoordinates,
            "error": ErrorPlot,
            "violation": ViolationPlot,
            "own": OwnPlot,
            "constraints": ConstraintMap,
            "ranking": RankRows,
            "normalised": HandlerPlane,
        }
        self.plots[name] = kinds[name]()
        return self.plots[name]

    def show(self, frame: Frame, compared: Sequence[Curves] = (), narrate: bool = False) -> Sheet:
        sheet, motion = self.sheet, "new" if self._first else "jump"
        sheet.heading, sheet.detail = frame.caption, f"{frame.clock} · {conditions(frame)}"
        sheet.footer = frame.text if narrate or not frame.whole else frame.outcome
        if self._first:
            timed = all(isinstance(plot, TimePlot) for plot in self.plots.values())
            sheet.entries = [] if timed else entries_for(frame)
            sheet.footer_lines = 2 if narrate or not frame.whole else 1
            sheet.arrange()
            if "own" in self.plots:
                self.plots["own"].choice = self.view.get("curve", "")
        for name, plot in self.plots.items():
            if isinstance(plot, TimePlot):
                plot.show_runs(frame, motion, [frame.curves, *compared])
            elif name == "ranking":
                ranking, plot.empty_text = frame.ranking, "Nothing is ranked at this step."
                columns = ranking_columns(ranking) if ranking else []
                plot.show_columns(frame, ranking.pool if ranking else None, columns, frame.cut)
            else:
                plot.show_frame(frame, motion)
        space, plane = self.plots.get("decision"), self.plots.get("fg")
        if self._first:
            known = (
                overview(searchable(frame.problem), frame.final_delta)
                if searchable(frame.problem)
                else None
            )
            for plot in filter(None, (space, plane)):
                plot.set_overview(known)
            restore_view(self.view, space, plane)
        if space:
            space.survey_now()
        self._first = False
        return sheet


def describe_view(space: DecisionSpace, plane: FgPlane) -> dict[str, Any]:
    return {
        "pair": space.pair,
        "camera": space.camera,
        "decision_range": None if space.automatic else space.box.viewRange(),
        "logarithmic": plane.logarithmic,
        "fg_range": None if plane.automatic else plane.box.viewRange(),
    }


def restore_view(
    view: Mapping[str, Any], space: DecisionSpace | None, plane: FgPlane | None
) -> None:
    if space and space.frame:
        pair = view.get("pair")
        if pair and max(pair) < space.frame.problem.n:
            space.set_pair(*pair)
        camera = view.get("camera", space.camera)
        if camera not in CAMERAS:
            raise InputError(unknown("camera", camera, CAMERAS))
        space.set_camera(camera)
        if zoomed := view.get("decision_range"):
            space.take_range(*map(tuple, zoomed))
    if plane:
        plane.set_logarithmic(bool(view.get("logarithmic", True)))
        if zoomed := view.get("fg_range"):
            plane.take_range(*map(tuple, zoomed))
