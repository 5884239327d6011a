"""Axis ticks that stay readable at any zoom, and ranges that hold still."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QPainter

from algorithms.basics.kernel import Array
from algorithms.basics.words import number

Range = tuple[float, float]
Ticks = list[tuple[float, str]]
LIMIT = 1e300


def _step(span: float, count: float) -> float:
    rough = span / max(count, 2.0)
    unit = 10.0 ** math.floor(math.log10(rough))
    return next(k * unit for k in (1, 2, 5, 10) if k * unit >= rough * 0.9)


def offset_of(low: float, high: float) -> float:
    """A round value to subtract where tick labels would otherwise need too many digits."""
    size = max(abs(low), abs(high))
    if high - low > 5e-4 * size:
        return 0.0
    digits = math.floor(math.log10(size)) - math.floor(math.log10(high - low))
    return float(f"{(low + high) / 2:.{max(0, digits - 1)}e}")


def short(value: float) -> str:
    if abs(value) >= 1e6 or (abs(value) >= 1e5 and value % 1e4 == 0):
        mantissa, exponent = f"{value:.4e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    return number(value, 6)


def linear_ticks(low: float, high: float, count: float) -> Ticks:
    offset, step = offset_of(low, high), _step(high - low, count)
    if high - low < 2.2 * step and count >= 2:  # one tick alone gives no scale
        step = _step(high - low, 2 * count)
    first, last = math.ceil((low - offset) / step), math.floor((high - offset) / step)
    return [(offset + k * step, short(k * step)) for k in range(first, last + 1)]


def count_ticks(low: float, high: float, count: float) -> Ticks:
    """Whole numbers, in thousands where that is shorter."""
    ticks = [value for value, _ in linear_ticks(low, high, count) if value.is_integer()]
    unit, suffix = (1e6, "M") if high >= 2e6 else (1e3, "k") if high >= 1e3 else (1, "")
    return [(value, f"{value / unit:g}{suffix}" if value else "0") for value in ticks]


def log_ticks(low: float, high: float, count: float) -> Ticks:
    """For an axis whose coordinate is the logarithm."""
    low, high = max(low, -300), min(high, 300)
    if high <= low:
        return []
    if 0.7 <= high - low < min(3, count * 0.7):
        steps = [k * 10.0**e for e in range(math.floor(low), math.ceil(high)) for k in (1, 3)]
        return [(math.log10(v), short(v)) for v in steps if low <= math.log10(v) <= high]
    if high - low < 0.7:
        values = linear_ticks(10**low, 10**high, count) if high - low > 1e-3 else []
        return [(math.log10(value), text) for value, text in values if value > 0]
    step = max(1, math.ceil((high - low) / max(count, 1.5)))
    powers = range(math.ceil(low / step) * step, math.floor(high) + 1, step)
    return [(k, f"1e{k}" if abs(k) > 3 or k == -3 else f"{10.0**k:g}") for k in powers]


class Axis(pg.AxisItem):
    """`ticks(low, high, how many fit)` says where ticks go and what they read."""

    def __init__(self, side: str, ticks: Callable[[float, float, float], Ticks]) -> None:
        super().__init__(side, maxTickLength=4)
        self.ticks, self.room = ticks, 60.0
        self._texts: dict[float, str] = {}
        self.setStyle(autoExpandTextSpace=False, hideOverlappingLabels=False, tickTextOffset=3)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        self._texts = dict(self.ticks(low, high, size / self.room)) if high > low else {}
        if self.orientation == "bottom":  # a label must not run off the right edge
            letter = self.room / 20 * (high - low) / max(size, 1)
            fits = {at: at + (len(text) - 2.5) * letter <= high for at, text in self._texts.items()}
            self._texts = {at: text for at, text in self._texts.items() if fits[at]}
        return [(1.0, list(self._texts))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._texts[value].replace("-", "−") for value in values]

    def paint(self, painter: QPainter, *_: Any) -> None:
        # Not through pyqtgraph's QPicture, which rescales on devices of another resolution.
        painter.setFont(self.style["tickFont"])
        painter.setClipRect(self.boundingRect())  # an SVG would keep the last item's clip
        if specs := self.generateDrawSpecs(painter):
            self.drawPicture(painter, *specs)


def extent(values: Array) -> Range | None:
    finite = values[np.isfinite(values)].clip(-LIMIT, LIMIT)
    return (float(finite.min()), float(finite.max())) if len(finite) else None


def padded(data: Range, margin: float, least: float = 0.0) -> Range:
    low, high = data
    size = max(abs(low), abs(high))
    span = max(high - low, least, 1e-13 * size, 1e-150 if size else 0) or 1.0
    middle = low / 2 + high / 2
    return middle - span * (0.5 + margin), middle + span * (0.5 + margin)


def steady(held: Range | None, data: Range | None, least: float = 0.0) -> Range:
    """The range to show: the one `held`, unless the data has left it or shrunk far inside it."""
    if data is None:
        return held or (0.0, 1.0)
    wanted = padded(data, 0.14, least)
    if held is None or data[0] < held[0] or data[1] > held[1]:
        return wanted
    return held if wanted[1] - wanted[0] > 0.3 * (held[1] - held[0]) else wanted
