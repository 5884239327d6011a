"""The font that scenes are laid out for and painted in."""

from functools import lru_cache

from PySide6.QtGui import QFont, QFontMetricsF, QGuiApplication

from explorer.scene.items import Viewport


@lru_cache(maxsize=64)
def font(size: float, bold: bool = False) -> QFont:
    found = QFont(QGuiApplication.font())
    found.setPixelSize(round(size))
    found.setBold(bold)
    found.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)  # widths then scale
    return found


@lru_cache(maxsize=4096)
def text_width(text: str, size: float, bold: bool) -> float:
    return QFontMetricsF(font(size, bold)).horizontalAdvance(text)


def viewport(width: float, height: float) -> Viewport:
    return Viewport(width, height, text_width)
