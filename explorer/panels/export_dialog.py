"""What to export, and how large."""

from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QWidget

from explorer.export.figure import PARTS
from explorer.export.sheet import SIDES
from explorer.model.frame import Frame
from explorer.panels import dialogs
from explorer.panels.widgets import Picker, column, row, spin


class ExportDialog(QDialog):
    """With a `frame` it asks which plot. An animation needs a range too, and a page only that."""

    def __init__(
        self, parent: QWidget, frame: Frame | None, animated: bool = False, page: bool = False
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(
            f"Export {'a web page' if page else 'an animation' if animated else 'a figure'}"
        )
        self.part = Picker((text, name) for name, text in PARTS.items())
        self.across, self.down = (
            spin(*SIDES, side) for side in ((1100, 620) if animated else (1600, 900))
        )
        form = QFormLayout()
        if frame and not page:
            form.addRow("&Plot", self.part)
        if not page:
            form.addRow("Size in pixels", row(self.across, "×", self.down, None))
        if frame and (animated or page):
            self.first, self.last = (
                spin(0, frame.known - 1, 0),
                spin(0, frame.known - 1, frame.known - 1 if page else frame.position.generation),
            )
            form.addRow("Generations", row(self.first, "to", self.last, None))
        if animated:
            self.phases = QCheckBox("Every phase, with its explanation")
            form.addRow("", self.phases)
        self.setLayout(column(form, dialogs.ok_cancel(self), margin=10))

    @property
    def pixels(self) -> tuple[int, int]:
        return self.across.value(), self.down.value()
