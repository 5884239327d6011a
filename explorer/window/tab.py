"""What the main window expects of each of its tabs."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMainWindow

from algorithms.basics.errors import InputError
from explorer.views.look import LIGHT, Look
from explorer.views.sheet import Sheet


class Tab(QMainWindow):
    failed = Signal(object)
    open_requested = Signal(object)  # a function that makes an `Opening` for the explorer

    look = LIGHT

    def set_look(self, look: Look) -> None:
        self.look = look

    def sheet(self, part: str, size: tuple[int, int]) -> Sheet:
        """What the tab shows, as a figure."""
        raise InputError("There is nothing to export yet.")

    def shut_down(self) -> None:
        """Stop threads and processes."""
