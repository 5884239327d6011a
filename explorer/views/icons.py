"""The five icons of the window's buttons. An icon font would take a tenth of the start to load."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

_SIDE, _SCALE = 24, 4
_POLYGONS: dict[str, list[list[tuple[float, float]]]] = {
    "menu": [[(3, y), (21, y), (21, y + 2), (3, y + 2)] for y in (6, 11, 16)],
    "play": [[(8, 5), (19, 12), (8, 19)]],
    "pause": [[(x, 5), (x + 4, 5), (x + 4, 19), (x, 19)] for x in (6, 14)],
    "back": [[(14, 6), (15.5, 7.5), (11, 12), (15.5, 16.5), (14, 18), (8, 12)]],
    "forward": [[(10, 6), (8.5, 7.5), (13, 12), (8.5, 16.5), (10, 18), (16, 12)]],
}


def icon(name: str, colour: str) -> QIcon:
    picture = QPixmap(_SIDE * _SCALE, _SIDE * _SCALE)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_SCALE, _SCALE)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        for corners in _POLYGONS[name]:
            painter.drawPolygon([QPointF(x, y) for x, y in corners])
    return QIcon(picture)
