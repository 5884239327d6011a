"""The tabs under the planes: curves, ranks, other handlers, constraints and the population."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from algorithms.runs.others import Opinion, second_opinions
from explorer.model.curves import Curves
from explorer.model.frame import Frame
from explorer.model.playback import Playback
from explorer.panels.planes import plot_button
from explorer.panels.population_table import PopulationTable
from explorer.panels.widgets import holding, row
from explorer.views.convergence import ConstraintMap, ErrorPlot, OwnPlot, ViolationPlot
from explorer.views.look import Look
from explorer.views.ranks import Column, HandlerPlane, RankColumns, RankRows, ranking_columns

TABS = {
    "curves": "Convergence",
    "ranking": "Ranking",
    "others": "What would the others do?",
    "constraints": "Constraints",
    "population": "Population",
}
_SHORT = {
    "feasibility": "A rules",
    "stochastic": "A′ stoch.",
    "pareto": "B Pareto",
    "stochastic-pareto": "B′ stoch.",
    "pareto-violations": "C Pareto",
    "stochastic-pareto-violations": "C′ stoch.",
    "act": "ACT",
    "epsilon": "ε level",
}


class Details(QTabWidget):
    """Only the tab in front is kept up to date."""

    marked = Signal(object)  # the ids that the chosen handler would keep

    def __init__(self, playback: Playback) -> None:
        super().__init__()
        self.playback = playback
        self.error, self.violation, self.own = ErrorPlot(), ViolationPlot(), OwnPlot()
        self.map, self.table = ConstraintMap(), PopulationTable()
        self.ranks, self.normalised = RankRows(), HandlerPlane()
        self.others = RankColumns(
            "Click a column to ring its survivors in both planes", choosable=True
        )
        self.opinions: list[Opinion] = []
        self._shown: tuple[Frame, Sequence[Curves]] | None = None
        self._stale = set(TABS)  # the tabs that have not yet seen this run
        ranking = row(self.ranks, self.normalised, spacing=0)
        ranking.setStretch(0, 3)
        ranking.setStretch(1, 2)
        pages: tuple[QWidget, ...] = (
            holding(row(self.error, self.violation, self.own, spacing=0)),
            holding(ranking),
            self.others,
            self.map,
            self.table,
        )
        for page, title in zip(pages, TABS.values(), strict=True):
            self.addTab(page, title)
        self.setDocumentMode(True)
        self.setTabPosition(QTabWidget.TabPosition.South)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.normalised.hide()
        plot_button(self.own, "Next", "Show the next quantity (C).", self.cycle_curve)
        for plot in (self.error, self.violation, self.own, self.map):
            plot.sought.connect(playback.seek_evaluations)
        self.crowds = (self.ranks, self.normalised, self.others)
        for crowd in self.crowds:
            crowd.hovered.connect(playback.hover)
            crowd.picked.connect(playback.select)
        self.table.picked.connect(playback.select)
        self.others.column_chosen.connect(self._mark)
        self.currentChanged.connect(self.refresh)

    @property
    def tab(self) -> str:
        return list(TABS)[self.currentIndex()]

    def set_tab(self, name: str) -> None:
        self.setCurrentIndex(list(TABS).index(name) if name in TABS else 0)

    def cycle_curve(self) -> None:
        if self._shown:
            names = [curve.name for curve in self._shown[0].curves.own]
            at = names.index(self.own.curve.name) if self.own.curve.name in names else 0
            self.own.choice = names[(at + 1) % len(names)]
            self.set_tab("curves")
            self.refresh()

    def refresh(self) -> None:
        if self._shown:
            self.show_frame(*self._shown, "jump")
        self._mark()

    def show_frame(self, frame: Frame, compared: Sequence[Curves], motion: str) -> None:
        self._shown, tab = (frame, compared), self.tab
        if motion == "new":
            self._stale = set(TABS)
        if tab in self._stale:
            self._stale.remove(tab)
            motion = "new"
        runs = [frame.curves, *compared]
        if tab == "curves":
            for plot in (self.error, self.violation, self.own):
                plot.show_runs(frame, motion, runs)
        elif tab == "constraints":
            self.map.show_runs(frame, motion, runs)
        elif tab == "population":
            self.table.show_frame(frame)
        elif tab == "ranking":
            self._show_ranking(frame, motion)
        else:
            self.playback.ask(second_opinions, self._show_opinions, key="others")

    def _show_ranking(self, frame: Frame, motion: str) -> None:
        ranking, method = frame.ranking, frame.algorithm.method
        self.ranks.empty_text = "Nothing has been ranked in this generation yet."
        if not (method and method.default_handler):
            self.ranks.empty_text = "This algorithm makes no ranking. See what the others would do."
        self.ranks.show_columns(
            frame,
            ranking.pool if ranking else None,
            ranking_columns(ranking) if ranking else [],
            frame.cut,
        )
        has_plane = self.normalised.show_frame(frame, motion)
        if has_plane or motion == "new":
            self.normalised.setVisible(has_plane)

    def _show_opinions(self, opinions: list[Opinion]) -> None:
        if self._shown:
            self.opinions = opinions
            columns = [
                Column(
                    "this run" if one.actual else _SHORT.get(one.name, one.name.replace("-", " ")),
                    one.ranking.places,
                    one.kept,
                )
                for one in opinions
            ]
            self.others.show_columns(
                self._shown[0], opinions[0].ranking.pool, columns, opinions[0].cut
            )
            self._mark()

    def _mark(self) -> None:
        ids, title, chosen = np.empty(0, np.int64), "", self.others.chosen
        if self.tab == "others" and chosen is not None and chosen < len(self.opinions):
            one = self.opinions[chosen]
            kept = one.ranking.pool.take(one.kept)
            ids = kept.ids
            verb = "would keep" if one.selects else "would put in the better half"
            title = f"{one.title} {verb} the {len(kept)} ringed: {kept.feasible.sum()} feasible"
        self.others.caption(title or "Click a column to ring its survivors in both planes")
        self.marked.emit(ids)

    def set_hover(self, identity: int | None) -> None:
        for crowd in self.crowds:
            crowd.set_hover(identity)

    def set_look(self, look: Look) -> None:
        for plot in (self.error, self.violation, self.own, self.map, *self.crowds):
            plot.set_look(look)
