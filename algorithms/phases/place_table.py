"""A value that depends only on two places, and never improves as either gets worse."""

from collections.abc import Callable

import numpy as np

from algorithms.basics.kernel import Array


class PlaceTable:
    """`simulate(a, b)` is costly, so it is asked once, and only where the value changes quickly.

    Places run from 0 to `last`. Those with b = 0 are a table of their own.
    """

    def __init__(self, simulate: Callable[[int, int], float], last: tuple[int, int]) -> None:
        self._simulate, self._last = simulate, last
        self._known: dict[tuple[int, int], float] = {}

    def _at(self, a: int, b: int) -> float:
        if (a, b) not in self._known:
            self._known[a, b] = self._simulate(a, b)
        return self._known[a, b]

    def values(self, places: Array, tolerance: float, check: Callable[[], None]) -> Array:
        """For rows of (a, b). A cell whose ends differ by at most `tolerance` is filled in."""
        found, last = np.empty(len(places)), np.array(self._last)
        own = places[:, 1] == 0
        cells = [
            (np.flatnonzero(own), np.array([0, 0]), last * (1, 0)),
            (np.flatnonzero(~own), np.array([0, 1]), last),
        ]
        while cells:
            rows, low, high = cells.pop()
            if not len(rows):
                continue
            size, inside = high - low, places[rows]
            if not tolerance or size.max() <= 2:
                for row, (a, b) in zip(rows.tolist(), inside.tolist(), strict=True):
                    check()
                    found[row] = self._at(a, b)
                continue
            check()
            (a0, b0), (a1, b1) = low.tolist(), high.tolist()
            best, worst = self._at(a0, b0), self._at(a1, b1)
            if best == worst:
                found[rows] = best
            elif abs(best - worst) <= tolerance and (size <= last / 4 + 1).all():
                u, v = ((inside - low) / np.maximum(size, 1)).T
                near = (1 - u) * best + u * self._at(a1, b0)
                far = (1 - u) * self._at(a0, b1) + u * worst
                found[rows] = (1 - v) * near + v * far
            else:
                along = np.arange(2) == size.argmax()
                middle = (low + high) // 2
                first = (inside <= middle)[:, size.argmax()]
                cells.append((rows[first], low, np.where(along, middle, high)))
                cells.append((rows[~first], np.where(along, middle, low), high))
        return found
