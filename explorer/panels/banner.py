"""A strip for hints and errors. It never blocks the window."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from explorer.panels.widgets import button, label, row
from explorer.views.look import LIGHT, Look


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.look, self.kind = LIGHT, ""
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._action: Callable[[], object] | None = None
        self.offer = button("", self._act)
        layout = row(self.message, self.offer, button("Dismiss", self.dismiss), margin=3)
        layout.setContentsMargins(10, 3, 6, 3)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def say(
        self, text: str, kind: str = "note", offer: tuple[str, Callable[[], object]] | None = None
    ) -> None:
        """`kind` is "hint", "note" or "error"."""
        self.kind = kind
        self.message.setText("\n".join(text[:1200].split("\n")[:8]))
        self.offer.setVisible(offer is not None)
        self._action = offer[1] if offer else None
        self.offer.setText(offer[0] if offer else "")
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

    def _act(self) -> None:
        action = self._action
        self.dismiss()
        if action:
            action()
