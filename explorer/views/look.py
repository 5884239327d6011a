"""Colours and sizes. Feasibility is told by colour and by shape, in colour-blind safe hues."""

from dataclasses import dataclass, replace

from PySide6.QtGui import QColor, QFont, QGuiApplication


@dataclass(frozen=True)
class Look:
    dark: bool
    paper: str
    panel: str
    ink: str
    quiet: str  # secondary text
    grid: str
    contour: str
    boundary: str
    region: str
    rim: str  # the feasible region's own colour, as a line
    feasible: str
    infeasible: str
    front: str
    optimum: str
    accent: str  # the selection, and what is drawn about it
    warning: str
    series: tuple[str, ...]
    scale: float = 1.0

    def scaled(self, scale: float) -> "Look":
        return replace(self, scale=scale)

    def font(self, size: float = 1.0, bold: bool = False) -> QFont:
        font = QFont(QGuiApplication.font())
        font.setPixelSize(round(12 * size * self.scale))
        font.setBold(bold)
        return font


LIGHT = Look(
    dark=False,
    paper="#ffffff",
    panel="#f3f4f6",
    ink="#1c2128",
    quiet="#59626d",
    grid="#e3e6ea",
    contour="#c3c9d1",
    boundary="#59626d",
    region="#c9ecd9",
    rim="#0b8a5f",
    feasible="#0068b5",
    infeasible="#e0650a",
    front="#8a4fbf",
    optimum="#ffc928",
    accent="#c2185b",
    warning="#b3261e",
    series=("#0068b5", "#e0650a", "#0b8a5f", "#8a4fbf", "#c2185b", "#7a6a00"),
)
DARK = Look(
    dark=True,
    paper="#15191e",
    panel="#22272e",
    ink="#e9edf2",
    quiet="#a3adb9",
    grid="#2b323b",
    contour="#434c58",
    boundary="#a3adb9",
    region="#17493a",
    rim="#45d19e",
    feasible="#5db8ff",
    infeasible="#ff9a45",
    front="#c79bf2",
    optimum="#ffd75a",
    accent="#ff7ab0",
    warning="#ff8a80",
    series=("#5db8ff", "#ff9a45", "#45d19e", "#c79bf2", "#ff7ab0", "#d9c84a"),
)


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result
