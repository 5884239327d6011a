"""Plays lessons in the real explorer, and collects a teacher's bookmarks."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QInputDialog

from explorer.model.lesson import FORMAT, Lesson, bookmark, lesson_from
from explorer.model.playback import Opening
from explorer.panels.lesson_bar import Bookmarks, LessonBar

if TYPE_CHECKING:
    from explorer.window.main_window import MainWindow


class Lessons:
    def __init__(self, window: "MainWindow") -> None:
        self.window = window
        self.lesson: Lesson | None = None
        self.index = 0
        self.bar, self.bookmarks = LessonBar(), Bookmarks(window)
        self.bar.moved.connect(self.move)
        self.bar.left.connect(self.leave)
        self.bookmarks.play_requested.connect(lambda: window.guarded(self._play_bookmarks))

    def begin(self, lesson: Lesson) -> None:
        self.lesson, self.index = lesson, 0
        self.window.banner.dismiss()
        self._show()

    def leave(self) -> None:
        self.lesson = None
        self.bar.hide()

    def move(self, by: int) -> None:
        if self.lesson and 0 <= self.index + by < len(self.lesson.steps):
            self.index += by
            self._show()

    def _show(self) -> None:
        lesson, index, window = self.lesson, self.index, self.window
        assert lesson is not None
        step = lesson.steps[index]
        self.bar.show_step(lesson, index)
        if step.lab is not None:
            window.show_tab("lab").show_for_lesson(step.lab)
            return
        came = [True]

        def make() -> Opening:
            run, came[0] = lesson.stage(index)
            return Opening([run], 0, step.selected(run))

        def opened() -> None:
            window.guarded(lambda: window.explorer.restore(step.view))
            if not came[0]:
                window.banner.say("The run ended before the moment that this step describes.")

        window.open_run(make, opened)

    def add_bookmark(self) -> None:
        explorer = self.window.explorer
        explorer.playback.pause()
        if frame := explorer.playback.frame:
            text, accepted = QInputDialog.getText(
                self.window, "Bookmark this moment", "Caption" + " " * 120, text=frame.text
            )
            view, selected = explorer.view(), explorer.playback.selected
            if accepted:
                explorer.playback.ask(lambda run: bookmark(run, text, selected, view), self._added)

    def _added(self, step: dict[str, object]) -> None:
        self.bookmarks.add(step)
        text = f"That is step {len(self.bookmarks.steps)} of your lesson."
        self.window.banner.say(text, "hint", ("Show your lesson", self.bookmarks.show))

    def _play_bookmarks(self) -> None:
        title = self.bookmarks.title.text()
        self.begin(
            lesson_from(
                {"format": FORMAT, "title": title, "step": self.bookmarks.steps}, "Your lesson"
            )
        )
        self.bookmarks.hide()
