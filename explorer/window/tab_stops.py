"""Where Tab goes, and the ring that shows it.

Qt goes by the order in which widgets were made, and many of ours are made late.
"""

from collections.abc import Iterator
from functools import cmp_to_key

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QFrame, QWidget


def _reading_order(a: QWidget, b: QWidget) -> int:
    side_by_side = a.y() <= b.geometry().bottom() and b.y() <= a.geometry().bottom()
    return a.x() - b.x() if side_by_side else a.y() - b.y()


def stops_in(widget: QWidget) -> Iterator[QWidget]:
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
        yield widget
    children = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    usable = (one for one in children if one.isVisible() and one.isEnabled() and not one.isWindow())
    for child in sorted(usable, key=cmp_to_key(_reading_order)):
        yield from stops_in(child)


class FocusRing(QFrame):
    """It lies over a control until that loses the focus."""

    def __init__(self, control: QWidget) -> None:
        super().__init__(control)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(control.size())
        control.installEventFilter(self)
        self.show()

    def eventFilter(self, control: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            self.hide()
            self.deleteLater()
        elif event.type() == QEvent.Type.Resize and isinstance(control, QWidget):
            self.resize(control.size())
        return False


def move_focus(window: QWidget, forward: bool) -> None:
    stops, now = list(stops_in(window))[:: 1 if forward else -1], window.focusWidget()
    following = stops[(stops.index(now) + 1) % len(stops) if now in stops else 0]
    following.setFocus(Qt.FocusReason.TabFocusReason)
    FocusRing(following)
