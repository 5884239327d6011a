"""Saved states whose populations wait in a temporary file, and so take little memory."""

import contextlib
import os
import tempfile
import threading
import weakref
from typing import IO

import numpy as np

from algorithms.state.population import Population
from algorithms.state.search import Search

MOST_ON_DISK, MOST_IN_MEMORY = 128_000_000, 8_000_000  # bytes
_BARE_STATE = 1500  # bytes, without its arrays


def size_of(search: Search) -> int:
    parts = search.population, search.archive, *search.memory.values()
    return sum(getattr(getattr(part, "rows", part), "nbytes", 0) for part in parts)


class Shelf:
    """It only saves time. So it takes no more when it is full or the disk is."""

    def __init__(self) -> None:
        self._places: dict[int, tuple[Search, int, int]] = {}  # the rest of a state, offset, rows
        self._owner = os.getpid()  # a forked process shares the file, and must leave it alone
        self._file: IO[bytes] | None = None
        self._lock = threading.Lock()
        self._on_disk = self._in_memory = 0

    def __reduce__(self) -> tuple[type["Shelf"], tuple[()]]:
        """A copy is empty."""
        return Shelf, ()

    def __contains__(self, generation: int) -> bool:
        return generation in self._places and os.getpid() == self._owner

    def put(self, search: Search) -> None:
        full = self._on_disk >= MOST_ON_DISK or self._in_memory >= MOST_IN_MEMORY
        if full or os.getpid() != self._owner:
            return
        rows, rest = search.population.rows, search.copy()
        rest.population = rest.nobody
        with self._lock, contextlib.suppress(OSError):
            if self._file is None:
                self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            self._file.seek(self._on_disk)
            if self._file.write(rows.tobytes()) == rows.nbytes:
                self._places[search.generation] = rest, self._on_disk, len(rows)
                self._on_disk += rows.nbytes
                self._in_memory += _BARE_STATE + size_of(rest)

    def get(self, generation: int) -> Search:
        assert self._file is not None
        rest, offset, count = self._places[generation]
        width, search = rest.nobody.rows.shape[1], rest.copy()
        with self._lock:
            self._file.seek(offset)
            rows = np.fromfile(self._file, float, count * width).reshape(count, width)
        search.population = Population(rows, search.problem)
        return search
