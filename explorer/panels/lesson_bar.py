"""The strip that tells a lesson, and the dialog in which a teacher puts one together."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QFrame, QLineEdit, QListWidget, QListWidgetItem, QWidget

from explorer.model.lesson import Lesson, write_lesson
from explorer.panels import dialogs
from explorer.panels.widgets import button, column, label, row
from explorer.views.look import Look


class LessonBar(QFrame):
    moved = Signal(int)  # by one step, back or forward
    left = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.text = label(), label(wrap=True)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.hint = label("Page Down goes on")
        self.back = button("Back", lambda: self.moved.emit(-1), "Page Up")
        self.next = button("Next", lambda: self.moved.emit(1), "Page Down")
        leave = button("Leave", self.left.emit, "Close the lesson and keep the run.")
        top = row(self.heading, None, self.hint, self.back, self.next, leave)
        layout = column(top, self.text, spacing=1)
        layout.setContentsMargins(10, 3, 6, 4)
        self.setLayout(layout)
        self.hide()

    def show_step(self, lesson: Lesson, index: int) -> None:
        self.heading.setText(f"{lesson.title[:80]} · {index + 1} of {len(lesson.steps)}")
        self.text.setText(lesson.steps[index].text)
        self.back.setEnabled(index > 0)
        self.next.setEnabled(index + 1 < len(lesson.steps))
        self.hint.setVisible(self.next.isEnabled())
        self.show()

    def set_look(self, look: Look) -> None:
        self.setStyleSheet(f"LessonBar {{ background: {'#3d3416' if look.dark else '#fff6d8'}; }}")
        self.heading.setFont(look.font(1.1, bold=True))
        self.text.setFont(look.font(1.14))
        self.text.setMinimumHeight(2 * self.text.fontMetrics().lineSpacing())


class Bookmarks(QDialog):
    """The moments bookmarked so far. Captions can be edited, and steps moved or removed."""

    play_requested = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Your lesson")
        self.steps: list[dict[str, Any]] = []
        self.dirty = False
        self.title, self.list, self.message = (
            QLineEdit("My lesson"),
            QListWidget(),
            label(wrap=True),
        )
        self.list.setWordWrap(True)
        self.list.itemChanged.connect(self._recaption)
        moves = (button("Up", lambda: self._shift(-1)), button("Down", lambda: self._shift(1)))
        ends = (
            button("Play", self.play_requested.emit),
            button("Save…", self.save),
            button("Close", self.hide),
        )
        hint = label(
            "Press Ctrl+B in the explorer to add a moment. Double-click a caption to edit it.", True
        )
        actions = row(*moves, button("Remove", lambda: self._shift(0)), None, *ends)
        self.setLayout(
            column(row("&Title", self.title), hint, self.list, self.message, actions, margin=10)
        )
        self.resize(620, 380)

    def add(self, step: dict[str, Any]) -> None:
        self.steps.append(step)
        self._changed(len(self.steps) - 1)

    def _changed(self, current: int) -> None:
        self.dirty = bool(self.steps)
        self.list.clear()
        for step in self.steps:
            item = QListWidgetItem(step["text"])
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            self.list.addItem(item)
        self.list.setCurrentRow(current)

    def _recaption(self, item: QListWidgetItem) -> None:
        self.steps[self.list.row(item)]["text"], self.dirty = item.text(), True

    def _shift(self, by: int) -> None:
        """By 0 means out of the list."""
        at = self.list.currentRow()
        if at >= 0 and 0 <= at + by < len(self.steps):
            step = self.steps.pop(at)
            if by:
                self.steps.insert(at + by, step)
            self._changed(at + by)

    def save(self) -> bool:
        if not self.steps:
            self.message.setText("Bookmark a moment first.")
            return False
        path: Path | None = dialogs.file_to_save(
            self, "Save lesson", self.title.text(), {".toml": "Lesson"}
        )
        try:
            if path:
                write_lesson(path, self.title.text(), self.steps)
                self.dirty = False
                self.message.setText(f"Saved {path.name}.")
        except OSError as error:
            self.message.setText(str(error))
            self.show()
        return not self.dirty

    def may_leave(self) -> bool:
        choice = (
            dialogs.about_unsaved(self.parentWidget() or self, "Your lesson has unsaved bookmarks.")
            if self.dirty
            else "discard"
        )
        return choice == "discard" or (choice == "save" and self.save())
