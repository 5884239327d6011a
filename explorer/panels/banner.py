"""A strip for hints and errors. It never blocks the window."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from explorer.panels.widgets import button, label, row
from explorer.views.look import LIGHT, Look

Offer = tuple[str, Callable[[], object]]  # a button's text, and what it does


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.look, self.kind = LIGHT, ""
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._offers: tuple[Offer, ...] = ()
        self.offer = button("", lambda: self._act(0))
        self.alternative = button("", lambda: self._act(1))
        layout = row(
            self.message, self.offer, self.alternative, button("Dismiss", self.dismiss), margin=3
        )
        layout.setContentsMargins(10, 3, 6, 3)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str, kind: str = "note", *offers: Offer) -> None:
        """`kind` is "hint", "note" or "error". There is room for two offers."""
        self.kind = kind
        self.message.setText("\n".join(text[:1200].split("\n")[:8]))
        self._offers = offers
        for index, control in enumerate((self.offer, self.alternative)):
            control.setVisible(index < len(offers))
            control.setText(offers[index][0] if index < len(offers) else "")
        self.set_look(self.look)
        self.show()

    def dismiss(self, *kinds: str) -> None:
        if self.kind and (not kinds or self.kind in kinds):
            self.kind = ""
            self.hide()

    def set_look(self, look: Look) -> None:
        self.look = look
        tints = ("#5a2420", "#1d3a55") if look.dark else ("#fde3e0", "#e2f0fc")
        self.setStyleSheet(f"Banner {{ background: {tints[self.kind != 'error']}; }}")

    def _act(self, index: int) -> None:
        self.dismiss()
        if index < len(self._offers):
            self._offers[index][1]()
