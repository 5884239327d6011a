"""Applies a look to Qt's own widgets."""

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from explorer.views.look import Look

_Role = QPalette.ColorRole


def apply_theme(window: QWidget, look: Look) -> None:
    if QApplication.style().name() != "fusion":  # the one style that obeys a palette everywhere
        QApplication.setStyle("fusion")
    palette = QPalette(QColor(look.grid if look.dark else look.panel), QColor(look.panel))
    colours = {
        look.paper: (_Role.Base, _Role.ToolTipBase, _Role.HighlightedText),
        look.panel: (_Role.AlternateBase,),
        look.ink: (_Role.Text, _Role.WindowText, _Role.ButtonText, _Role.ToolTipText),
        look.feasible: (_Role.Highlight, _Role.Link),
        "#7d8793": (_Role.PlaceholderText,),
    }
    for colour, roles in colours.items():
        for role in roles:
            palette.setColor(role, QColor(colour))
    for role in colours[look.ink]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#89929d"))
    QApplication.setPalette(palette)
    font = QFont(QApplication.font())
    font.setPixelSize(round(12 * look.scale))
    window.setFont(font)
    colour_warnings(window, look)


def colour_warnings(parent: QWidget, look: Look) -> None:
    for label in parent.findChildren(QLabel):
        if label.property("warning"):
            label.setStyleSheet(f"color: {look.warning}")
