"""The card that tells a lesson, and the dialog in which a teacher puts one together."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QWidget,
)

from explorer.model.lesson import Lesson, write_lesson
from explorer.panels import dialogs
from explorer.panels.phase_strip import fitting_size
from explorer.panels.timeline import upper_height
from explorer.panels.widgets import button, chip, column, label, row
from explorer.scene.axes import Box
from explorer.scene.theme import Theme


class Caption(QLabel):
    """Its type shrinks until the text fits, so that a long caption takes no more room."""

    largest = 16

    def fit(self) -> None:
        size = fitting_size(self.text(), Box(0, 0, self.width() - 2, self.height()), self.largest)
        self.setStyleSheet(f"font-size: {size}px")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.fit()


class LessonCard(QFrame):
    moved = Signal(int)  # by one step, back or forward
    left = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.heading, self.text = label(), Caption()
        self.heading.setProperty("strong", True)
        self.text.setTextFormat(Qt.TextFormat.PlainText)
        self.text.setWordWrap(True)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.back = chip("‹ Back", lambda: self.moved.emit(-1), "Page Up")
        self.next = chip("Next ›", lambda: self.moved.emit(1), "Page Down")
        leave = chip("Leave", self.left.emit, "Close the lesson and keep the run.")
        top = row(self.heading, self.back, self.next, leave)
        top.setStretch(0, 1)
        layout = column(top, self.text, spacing=1)
        layout.setContentsMargins(10, 3, 6, 2)
        self.setLayout(layout)
        self.setProperty("small", True)
        self.hide()

    def show_step(self, lesson: Lesson, index: int) -> None:
        self.heading.setText(f"{index + 1} of {len(lesson.steps)} · {lesson.title[:80]}")
        self.text.setText(lesson.steps[index].text)
        self.text.fit()
        self.back.setEnabled(index > 0)
        self.next.setEnabled(index + 1 < len(lesson.steps))

    def set_theme(self, theme: Theme) -> None:
        self.text.largest = round(Caption.largest * theme.scale)
        self.setFixedHeight(upper_height(theme, in_lesson=True))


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
