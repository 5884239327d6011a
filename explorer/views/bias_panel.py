"""One ranking's end points in the search-bias lab, and the lab as a figure."""

from collections.abc import Collection, Mapping

import numpy as np
from contourpy import contour_generator
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent

from algorithms.basics.kernel import Array
from algorithms.basics.words import number
from algorithms.studies.bias import RANKINGS, Experiment
from explorer.views import glyphs
from explorer.views.canvas import Canvas, ellipse
from explorer.views.geometry import Draggable, Handle, sphere_handles
from explorer.views.glyphs import Glyph
from explorer.views.legend import Entry
from explorer.views.look import Look, faded
from explorer.views.sheet import Sheet

OVERLAYS = {
    "f": "Contours of f",
    "penalty": "Contours of the penalty",
    "pareto": "Pareto set of f and violations",
    "level": "Pareto set of violations",
    "spread": "Spread the dots a little",
}
USUAL = ("f", "spread")
SPREAD = 0.02
TITLES = {
    "A": "A: feasible first, then penalty",
    "B": "B: Pareto levels with f",
    "C": "C: Pareto levels of violations",
    "A'": "A′: stochastic, by penalty",
    "B'": "B′: stochastic, levels with f",
    "C'": "C′: stochastic, violation levels",
}
START = Glyph("cross", 4.5, line="accent", width=1.8)


def lab_entries(overlays: Collection[str]) -> list[Entry]:
    spread = f" (spread by {SPREAD})" * ("spread" in overlays)
    entries = [
        (f"where a run ended{spread}", glyphs.DOT._replace(radius=3, opacity=1)),
        ("feasible disc", Glyph("circle", 7, "region", "rim")),
        ("optimum", glyphs.OPTIMUM._replace(radius=8)),
        ("local optimum", glyphs.LOCAL_OPTIMUM),
        ("c₀: least f;  xφ: least penalty", glyphs.ATTRACTOR),
        ("start", START),
    ]
    extra = {
        "penalty": Glyph("circle", 7, line="infeasible"),
        "pareto": Glyph("square", 6, "front", opacity=0.4),
        "level": Glyph("square", 6, "infeasible", opacity=0.6),
    }
    return entries + [
        (OVERLAYS[key].replace("Contours", "contours"), extra[key])
        for key in extra
        if key in overlays
    ]


class BiasPanel(Draggable):
    run_picked = Signal(int)
    margins = (34, 24, 104, 20)

    def __init__(self, ranking: str) -> None:
        self.experiment: Experiment | None = None
        self.ends = self.dots = np.empty((0, 2))
        self.shares: dict[str, float] = {}
        self.overlays: Collection[str] = USUAL
        self.hover: int | None = None
        super().__init__(TITLES[ranking])
        self.box.setAspectLocked(True)
        self.fit()

    def fit(self) -> None:
        self.automatic, self.goal = True, None
        self.show_range((-1.7, 2.0), (-2.0, 1.5))

    def show_experiment(
        self, experiment: Experiment, overlays: Collection[str], editable: bool = True
    ) -> None:
        self.experiment, self.overlays = experiment, overlays
        if editable:  # the start is taken by a handle beside it, since it usually lies on c₀
            start = Handle("start", 0, np.array(experiment.origin) + self.start_grip)
            self.handles = [*sphere_handles(experiment.sphere, [0, 1]), start]
        self.refresh(backdrop=True)

    start_grip = np.array([-0.3, -0.3])

    def show_ends(self, ends: Array) -> None:
        self.ends, self.hover = ends, None
        noise = np.random.default_rng(0).normal(0, SPREAD, ends.shape) * ("spread" in self.overlays)
        self.dots = ends + noise
        self.shares = self.experiment.shares(ends) if self.experiment and len(ends) else {}
        self._captions.update()
        self.refresh()

    def draw_margins(self, canvas: Canvas) -> None:
        look, area = self.look, self.area
        line = min(17 * look.scale, area.height() / (len(self.shares) + 1))
        spot = QRectF(area.right() + 5, area.top(), 96 * look.scale, line)
        canvas.text(f"{len(self.ends):,} runs", spot, look.quiet, 0.92)
        for name, share in self.shares.items():
            spot.translate(0, line)
            bar = QRectF(spot.left(), spot.top() + 1, spot.width() * share, line - 2)
            canvas.painter.fillRect(bar, faded(look.feasible, 0.22))
            canvas.text(name, spot, size=0.92)
            text = "<1%" if 0 < share < 0.005 else f"{share:.0%}"
            canvas.text(text, spot, size=0.92, align=Qt.AlignmentFlag.AlignRight)

    def draw_backdrop(self, canvas: Canvas) -> None:
        if self.experiment is None:
            return
        experiment, look, sphere = self.experiment, self.look, self.experiment.sphere
        if "f" in self.overlays:
            for radius in np.arange(0.5, 6, 0.5):
                canvas.line(ellipse(sphere.c0, radius), look.contour, 1 / look.scale)
        if "penalty" in self.overlays:
            x, y = (np.linspace(low, high, 60) for low, high in self.box.viewRange())
            penalty = experiment.penalty(np.stack(np.meshgrid(x, y), -1))
            tracer = contour_generator(x, y, penalty)
            for level in np.quantile(penalty, np.linspace(0.1, 0.95, 7) ** 2):
                for part in tracer.lines(level):
                    canvas.line(part, faded(look.infeasible, 0.55), 1 / look.scale)
        hull, radius, between = experiment.pareto_sets()
        if "level" in self.overlays:
            canvas.area([between], faded(look.infeasible, 0.3))
            canvas.line(np.vstack([between, between[:1]]), faded(look.infeasible, 0.6), 2.6)
        if "pareto" in self.overlays:
            canvas.painter.save()
            canvas.painter.setClipPath(
                canvas.path([ellipse(sphere.c0, radius)]), Qt.ClipOperation.IntersectClip
            )
            canvas.area([hull], faded(look.front, 0.3))
            canvas.line(np.vstack([hull, hull[:1]]), faded(look.front, 0.6), 1.5)
            canvas.painter.restore()
        discs = [ellipse(*disc) for disc in zip(sphere.centres, sphere.radii, strict=True)]
        for disc in discs:
            canvas.area([disc], look.region)
        for disc in discs:
            canvas.line(disc, look.rim, 1.2)

    def draw(self, canvas: Canvas) -> None:
        if self.experiment is None:
            return
        experiment, sphere = self.experiment, self.experiment.sphere
        marks = [mark for mark in sphere.landmarks() if mark.kind != "attractor"]
        for mark in marks:
            canvas.marks(glyphs.OPTIMUM if mark.kind == "optimum" else glyphs.LOCAL_OPTIMUM, mark.x)
        canvas.marks(glyphs.ATTRACTOR._replace(radius=9, width=1.1), [sphere.c0, experiment.x_phi])
        canvas.marks(START, experiment.origin)
        if self.handles:
            canvas.line([experiment.origin, self.handles[-1].at], self.look.accent, 1, dashed=True)
            canvas.marks(
                glyphs.HANDLE._replace(radius=3, width=1.1), [handle.at for handle in self.handles]
            )
        canvas.marks(glyphs.DOT, self.dots)
        for name, at in (("c₀", sphere.c0), ("xφ", experiment.x_phi)):
            canvas.label(name, at, gap=7)
        for j, (centre, radius) in enumerate(zip(sphere.centres, sphere.radii, strict=True), 1):
            canvas.label(
                f"disc {j}",
                centre + np.array([0, min(radius, 0.2)]),
                self.look.rim,
                0.9,
                5,
                must=False,
            )
        if self.hover is not None:
            canvas.marks(glyphs.HOVERED, self.dots[self.hover])
            canvas.label(
                f"run {self.hover + 1}: click to step through it", self.dots[self.hover], gap=12
            )

    def _dot_at(self, at: QPointF) -> int | None:
        gaps = np.hypot(*(self.pixels(self.dots) - at.toTuple()).T)
        return int(gaps.argmin()) if len(gaps) and gaps.min() <= 7 * self.look.scale else None

    def pointed(self, at: QPointF | None) -> None:
        self.hover = None if at is None else self._dot_at(at)
        self.refresh()

    def clicked(self, at: QPointF) -> None:
        if (index := self._dot_at(at)) is not None:
            self.run_picked.emit(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and Down walk through the dots, and Enter opens one."""
        way = {Qt.Key.Key_Down.value: 1, Qt.Key.Key_Up.value: -1}.get(event.key())
        if way and len(self.dots):
            self.hover = 0 if self.hover is None else (self.hover + way) % len(self.dots)
            self.refresh()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.hover is not None:
            self.run_picked.emit(self.hover)
        else:
            super().keyPressEvent(event)


def lab_sheet(
    experiment: Experiment,
    ends: Mapping[str, Array],
    look: Look,
    size: tuple[int, int],
    overlays: Collection[str] = USUAL,
) -> Sheet:
    panels = [BiasPanel(ranking) for ranking in RANKINGS]
    for panel, ranking in zip(panels, RANKINGS, strict=True):
        panel.show_experiment(experiment, overlays, editable=False)
        panel.show_ends(ends[ranking])
    sheet = Sheet(
        [(1, panels[:3]), (1, panels[3:])], look.scaled(1), size, entries=lab_entries(overlays)
    )
    sheet.heading = f"sphere · (1, 10) evolution strategy · seed {experiment.seed}"
    sheet.detail = f"Pf = {number(experiment.pf)} · β = {number(experiment.beta)}"
    sheet.footer = (
        "The search-bias experiment of Runarsson and Yao (2005): where each ranking leads."
    )
    sheet.arrange()
    return sheet
