"""Plots laid out on a page with a heading and a legend, as pixels or as true vectors."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape, unescape
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import (
    QFont,
    QFontInfo,
    QGuiApplication,
    QImage,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
)
from PySide6.QtSvg import QSvgGenerator

from algorithms.basics.errors import InputError
from algorithms.basics.files import replacing
from explorer.views.canvas import Canvas
from explorer.views.legend import Entry, height_of, paint_legend
from explorer.views.look import Look
from explorer.views.plot import Plot

SIDES = (320, 8000)


def _with_real_fonts(svg: bytes) -> bytes:
    """Qt writes its own aliases, such as "Sans Serif", for which other programs draw no text."""

    def families(match: re.Match[str]) -> str:
        real = QFontInfo(QFont(unescape(match[1]))).family()
        return f"font-family=\"'{escape(real)}', Helvetica, Arial, sans-serif\""

    return re.sub('font-family="([^"]*)"', families, svg.decode()).encode()


@dataclass
class Sheet:
    """`rows` are lists of plots that belong to the sheet, with each row's share of the height."""

    rows: Sequence[tuple[float, Sequence[Plot]]]
    look: Look
    size: tuple[int, int] = (1600, 900)
    heading: str = ""
    detail: str = ""  # at the heading's right
    footer: str = ""
    entries: Sequence[Entry] = ()
    footer_lines: int = 1
    _spots: list[tuple[Plot, QRectF]] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not all(SIDES[0] <= side <= SIDES[1] for side in self.size):
            raise InputError(f"Width and height must be from {SIDES[0]} to {SIDES[1]} pixels.")
        # The page is laid out at a slide's proportions, and scaled, so type grows with it.
        wide = 1150 if max(len(plots) for _, plots in self.rows) > 1 else 720
        self.zoom = max(0.75, min(self.size[0] / wide, self.size[1] / (wide * 0.52)))
        self.page = QRectF(0, 0, self.size[0] / self.zoom, self.size[1] / self.zoom)

    def arrange(self) -> None:
        """Give each plot its size. Call it once the legend's entries are known."""
        width = self.page.width()
        top, bottom = 30.0, self._legend_rect().top()
        total, self._spots = sum(share for share, _ in self.rows), []
        for share, plots in self.rows:
            height = (bottom - 30) * share / total
            for k, plot in enumerate(plots):
                spot = QRectF(k * width / len(plots), top, width / len(plots), height).toRect()
                plot.setMinimumSize(1, 1)
                plot.resize(spot.size())
                plot.set_vector(True)
                plot.set_look(self.look)
                self._spots.append((plot, QRectF(spot)))
            top += height

    def _footer_rect(self) -> QRectF:
        height = 6 + 17 * self.footer_lines
        return QRectF(10, self.page.bottom() - height, self.page.width() - 20, height)

    def _legend_rect(self) -> QRectF:
        height = height_of(self.entries, self.look, self.page.width())
        return QRectF(0, self._footer_rect().top() - height, self.page.width(), height)

    def _paint(self, device: QPaintDevice) -> None:
        with QPainter(device) as painter:
            painter.scale(self.zoom, self.zoom)
            painter.fillRect(self.page, self.look.paper)
            for plot, spot in self._spots:
                plot.scene().render(painter, spot, QRectF(0, 0, spot.width(), spot.height()))
            canvas, top = (
                Canvas(painter, self.look, self.page),
                QRectF(8, 2, self.page.width() - 16, 26),
            )
            room = top.adjusted(0, 0, -canvas.width_of(self.detail, 1.05) - 12, 0)
            canvas.text(self.heading, room, size=1.25, bold=True)
            canvas.text(self.detail, top, self.look.quiet, 1.05, align=Qt.AlignmentFlag.AlignRight)
            centre = Qt.AlignmentFlag.AlignHCenter
            canvas.text(self.footer, self._footer_rect(), align=centre, wrap=self.footer_lines > 1)
            paint_legend(painter, self.entries, self.look, self._legend_rect())

    def image(self) -> QImage:
        image = QImage(*self.size, QImage.Format.Format_RGB32)
        image.fill(self.look.paper)
        self._paint(image)
        return image

    def save(self, path: Path) -> None:
        ending, data = path.suffix.lower(), QByteArray()
        buffer = QBuffer(data)
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        resolution = round(QGuiApplication.primaryScreen().logicalDotsPerInchX())
        if ending == ".png":
            self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        elif ending == ".svg":
            svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default cannot clip
            svg.setOutputDevice(buffer)
            svg.setSize(QSize(*self.size))
            svg.setViewBox(QRectF(0, 0, *self.size))
            svg.setResolution(resolution)
            svg.setTitle("Constraint Explorer figure")
            self._paint(svg)
        elif ending == ".pdf":
            pdf = QPdfWriter(buffer)
            pdf.setResolution(resolution)
            inches = QSizeF(*self.size) / resolution
            pdf.setPageSize(
                QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
            )
            pdf.setPageMargins(QMarginsF())
            self._paint(pdf)
        else:
            raise InputError(
                f"A picture's file must end in .png, .svg or .pdf, not '{path.suffix}'."
            )
        written = bytes(data.data())
        with replacing(path) as scratch:
            scratch.write_bytes(_with_real_fonts(written) if ending == ".svg" else written)

    def close(self) -> None:
        for _, plots in self.rows:
            for plot in plots:
                plot.deleteLater()
