"""Scenes without a window."""

from explorer.model.frame import frame_of
from explorer.model.view_state import ViewState
from explorer.scene.items import Viewport
from explorer.scene.stage import Stage

PLANE = Viewport(640, 515)  # as on a screen of 1280 by 720


class Watcher:
    """Looks at a run as the window does, keeping its camera from one look to the next."""

    def __init__(self, run, **view):
        self.run, self.stage = run, Stage(ViewState(**view))

    def look(self, selected=None, shaded=False):
        self.frame = frame_of(self.run, selected)
        self.stage.show([self.frame])
        if shaded:
            self.stage.survey_now(PLANE)
        return self

    def scene(self, name):
        return self.stage.scene(name, PLANE)

    def planes(self):
        return self.scene("decision"), self.scene("fg")

    def phases(self, generation):
        """Look at each phase of a generation in turn."""
        self.run.seek(generation)
        for phase in range(len(self.run.now)):
            self.run.seek(self.run.now.number, phase)
            yield self.look()


def words(scene):
    return " | ".join(label.text.replace("\n", " ") for label in scene.labels)
