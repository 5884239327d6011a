"""Keeps a stage, the views of it and its backgrounds in step."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from algorithms.problems.problem import Problem
from explorer.model.backgrounds import Backgrounds
from explorer.model.frame import Frame, Motion
from explorer.model.landscape import Landscape
from explorer.model.overview import Overview
from explorer.model.view_state import Camera, Space, ViewState
from explorer.scene.items import Scene, Viewport
from explorer.scene.registry import PLOTS
from explorer.scene.stage import Stage
from explorer.scene.theme import Theme
from explorer.views.scene_view import GLIDE, SceneView

_RANGES = {"decision": "decision_range", "fg": "fg_range"}
_TIMED = ("timeline", "error", "violation", "share", "own", "constraints")
_TRAVELLING = ("decision", "fg", "normalised")
_WHILE_PLAYING, _WHILE_ZOOMING = 250, 25  # milliseconds between backgrounds
_CURVES_WAIT = 0.1  # seconds between redrawings of the curves, while a run plays fast


class Display(QObject):
    view_changed = Signal()
    surveyed = Signal()
    overview_arrived = Signal(object)
    picked = Signal(int, object)  # which run, and an id or None
    sought = Signal(float)  # evaluations

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.stage, self.backgrounds = Stage(), Backgrounds(self)
        self.animated = True
        self.tool_room: dict[SceneView, float] = {}
        self._views: list[tuple[str, SceneView]] = []
        self._playing, self._curves_drawn = False, 0.0
        self.backgrounds.landscape_arrived.connect(self._take_landscape)
        self.backgrounds.overview_arrived.connect(self._take_overview)

    @property
    def view(self) -> ViewState:
        return self.stage.view

    def plot(self, name: str, index: int = 0) -> SceneView:
        """A new view of one of the registry's plots, for one of the runs."""

        def build(viewport: Viewport) -> Scene | None:
            if index >= len(self.stage.frames):
                return None
            return self.stage.scene(
                name, viewport, index, self.tool_room.get(view, 0) / view.theme.scale
            )

        view = SceneView(PLOTS[name].title, build, zooms=name in _RANGES, scrubs=name in _TIMED)
        view.hovered.connect(lambda identity: self._hover(index, identity))
        view.picked.connect(lambda identity: self.picked.emit(index, identity))
        view.scrubbed.connect(self.sought)
        view.ranged.connect(lambda ranges: self._take_ranges(name, ranges))
        if name == "decision":
            view.resized.connect(lambda: self.survey(_WHILE_ZOOMING))
        self._views.append((name, view))
        return view

    def show(self, frames: Sequence[Frame], motion: Motion, seconds: float = 0.6) -> None:
        old, new = self.stage.frames[:1], frames[0]
        changed = not old or (old[0].problem, old[0].final_delta) != (new.problem, new.final_delta)
        if old and old[0].problem is not new.problem:
            self.backgrounds.leave(old[0].can.landscape or old[0].problem)
        view = self.view
        self.stage.show(frames, motion is Motion.NEW)
        self._playing = motion is Motion.PLAY and not new.finished
        now = time.perf_counter()
        curves = not self._playing or now > self._curves_drawn + _CURVES_WAIT
        if curves:
            self._curves_drawn = now
        self.refresh(motion, seconds, curves)
        self.survey(_WHILE_PLAYING if self._playing else 0)
        if changed and new.can.landscape:  # after the shading, which is wanted sooner
            self.backgrounds.want_overview(new.can.landscape, new.final_delta)
        if changed or view != self.view:
            self.view_changed.emit()

    def refresh(
        self, motion: Motion | None = None, seconds: float = GLIDE, curves: bool = True
    ) -> None:
        for name, view in self._views:
            if curves or name not in _TIMED:
                view.refresh(motion, seconds if self.animated and name in _TRAVELLING else 0)

    def set_view(self, view: ViewState, motion: Motion = Motion.JUMP) -> None:
        self.stage.set_view(view)
        self.refresh(motion)
        self.survey(_WHILE_ZOOMING if motion is Motion.NEW else 0)
        self.view_changed.emit()

    def change(self, **changes: Any) -> None:
        self.set_view(replace(self.view, **changes))

    def set_camera(self, camera: Camera) -> None:
        self.change(camera=camera, decision_range=None)

    def toggle_camera(self, camera: Camera) -> None:
        """To this camera or, if it is in use, to the whole box or back to following."""
        other = Camera.BOX if camera is Camera.FOLLOW else Camera.FOLLOW
        in_use = self.view.camera is camera and not self.view.decision_range
        self.set_camera(other if in_use else camera)

    def toggle_space(self, space: Space) -> None:
        self.change(space=Space.PAIR if self.view.space is space else space, decision_range=None)

    def toggle_scale(self) -> None:
        self.change(logarithmic=not self.view.logarithmic, fg_range=None)

    def set_theme(self, theme: Theme) -> None:
        for _, view in self._views:
            view.set_theme(theme)

    def _take_ranges(self, name: str, ranges: Any) -> None:
        if name == "fg" or self.view.space is not Space.PARALLEL:
            view = replace(self.view, **{_RANGES[name]: ranges})
            self.set_view(view, Motion.NEW if ranges else Motion.JUMP)

    def _hover(self, index: int, identity: int | None) -> None:
        hover = None if identity is None else (index, identity)
        if hover != self.stage.hover:
            self.stage.hover = hover
            for name, view in self._views:
                if name not in _TIMED:
                    view.refresh()

    # Backgrounds

    def _spaces(self) -> list[SceneView]:
        return [view for name, view in self._views if name == "decision"]

    def survey(self, delay: int = 0, insist: bool = False) -> None:
        if spaces := self._spaces():
            self.backgrounds.want(
                self.stage.slices(spaces[0].viewport, insist, self._playing), delay
            )

    @property
    def sharp(self) -> bool:
        """Is every background the one for what is in view?"""
        have, wanted = self.stage.landscapes, self.stage.slices(self._spaces()[0].viewport)
        return all(
            key in have and replace(have[key].slice, insist=False) == wanted[key] for key in wanted
        )

    def _is_shown(self, problem: Problem) -> bool:
        return bool(self.stage.frames) and self.stage.frame.can.landscape is problem

    def _take_landscape(self, key: object, landscape: Landscape) -> None:
        if self._is_shown(landscape.slice.problem):
            self.stage.landscapes[key] = landscape
            for view in self._spaces():
                view.refresh()
            self.surveyed.emit()

    def _take_overview(self, problem: Problem, known: Overview | None) -> None:
        if self._is_shown(problem):
            self.stage.set_overview(known)
            self.refresh()
            self.survey()
            self.overview_arrived.emit(known)
