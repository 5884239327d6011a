"""Plays lessons in the real window, and collects a teacher's bookmarks."""

from PySide6.QtWidgets import QInputDialog

from explorer.model.frame import Motion
from explorer.model.lesson import FORMAT, Lesson, bookmark, comparison_bookmark, lesson_from
from explorer.model.playback import Opening
from explorer.model.view_state import Camera, ViewState, view_from
from explorer.panels.lesson_bar import Bookmarks, LessonCard
from explorer.window.compare_tab import CompareTab
from explorer.window.messages import Messages
from explorer.window.tab import Tab
from explorer.window.tabs import Tabs


class Lessons:
    def __init__(self, tabs: Tabs, messages: Messages) -> None:
        self.tabs, self.messages = tabs, messages
        self.lesson: Lesson | None = None
        self.index = 0
        self.card, self.bookmarks = LessonCard(tabs), Bookmarks(tabs)
        self._host: Tab | None = None
        self._own_view = ViewState()  # the user's, which comes back after the lesson
        self.card.moved.connect(self.move)
        self.card.left.connect(self.leave)
        self.bookmarks.play_requested.connect(lambda: messages.guarded(self._play_bookmarks))
        tabs.switched.connect(self._place_card)

    def begin(self, lesson: Lesson) -> None:
        if self.lesson is None:
            self._own_view = self.tabs.explorer.display.view.for_new_problem()
        self.lesson, self.index = lesson, 0
        self.messages.banner.dismiss()
        self._show()

    def leave(self) -> None:
        if self.lesson:
            self.lesson = None
            self.tabs.explorer.display.set_view(self._own_view)
            self._place_card()

    def move(self, by: int) -> None:
        if self.lesson and 0 <= self.index + by < len(self.lesson.steps):
            self.index += by
            self._show()

    def _place_card(self) -> None:
        host = self.tabs.current if self.lesson else None
        if host is not self._host:
            self.card.hide()
            if self._host:
                self._host.show_card(None)
            if host:
                host.show_card(self.card)
                self.card.show()
            self._host = host

    def _show(self) -> None:
        lesson, index, explorer = self.lesson, self.index, self.tabs.explorer
        assert lesson is not None
        step = lesson.steps[index]
        self.card.show_step(lesson, index)
        came = [True]

        def make() -> Opening:
            run, came[0] = lesson.stage(index)
            explorer.unasked_selection = step.selected(run)
            return Opening([run], 0, explorer.unasked_selection)

        def opened() -> None:
            if self.lesson is lesson:
                self.messages.guarded(lambda: explorer.restore(step.view, Camera.BOX))
            if not came[0]:
                self.messages.say("The run ended before the moment that this step describes.")

        if step.lab is not None:
            self.tabs.lab().show_for_lesson(step.lab)
        elif step.comparison:
            tab = self.tabs.compare()
            tab.start(step.comparison, int(step.value))
            view = view_from(step.view)
            tab.race.worker.submit(lambda: None, lambda _: tab.display.set_view(view, Motion.NEW))
        else:
            self.tabs.open_run(make, opened)
        self._place_card()

    def _caption(self, proposal: str) -> str | None:
        text, accepted = QInputDialog.getText(
            self.tabs, "Bookmark this moment", "Caption" + " " * 120, text=proposal
        )
        return text if accepted else None

    def add_bookmark(self) -> None:
        tab, explorer = self.tabs.current, self.tabs.explorer
        self.tabs.transport.pause()
        if isinstance(tab, CompareTab):
            if (text := self._caption(tab.race.note)) is not None:
                view = tab.display.view.stored()
                self._added(comparison_bookmark(tab.comparison, text, tab.race.spent, view))
        elif (frame := explorer.playback.frame) and (
            caption := self._caption(frame.text)
        ) is not None:
            view, selected = explorer.view(), explorer.playback.selected
            explorer.playback.ask(lambda run: bookmark(run, caption, selected, view), self._added)

    def _added(self, step: dict[str, object]) -> None:
        self.bookmarks.add(step)
        text = f"That is step {len(self.bookmarks.steps)} of your lesson."
        self.messages.say(text, "hint", ("Show your lesson", self.bookmarks.show))

    def _play_bookmarks(self) -> None:
        document = {
            "format": FORMAT,
            "title": self.bookmarks.title.text(),
            "step": self.bookmarks.steps,
        }
        self.begin(lesson_from(document, "Your lesson"))
        self.bookmarks.hide()
