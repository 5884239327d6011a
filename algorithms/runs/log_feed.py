"""Follows a log that another program is still writing."""

import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.runs.csv_log import Reading, log_source
from algorithms.runs.csv_table import read_table
from algorithms.runs.log_columns import guess_roles
from algorithms.runs.recorded import RecordedSource, Report, Snapshot

_REST = 0.2  # the least seconds between two readings


def _complete(snapshots: Sequence[Snapshot]) -> Sequence[Snapshot]:
    """The last generation waits until it is as large as the one before, or another has begun."""
    full = len(snapshots) > 1 and len(snapshots[-1].x) >= len(snapshots[-2].x)
    return snapshots if full else snapshots[:-1]


class LogFeed:
    """The whole file is read again when it changes, but for at most a quarter of the time."""

    def __init__(self, path: Path, reading: Reading) -> None:
        self.path, self.live = path, True
        self.reports: list[Report] = []
        self._state, self._due = self._stat(), 0.0
        table = read_table(path, growing=True)
        self.reading = replace(reading, roles=reading.roles or guess_roles(table))
        self.source = log_source(table, self.reading)
        first = self.source.snapshots
        self.snapshots = _complete(first) or first
        if "generation" not in (self.reading.roles or ()):  # a later guess must not differ
            self.reading = replace(self.reading, every=reading.every or len(first[0].x))

    def _stat(self) -> tuple[int, int]:
        status = self.path.stat()
        return status.st_size, status.st_mtime_ns

    def fetch(self, wanted: int) -> None:
        start = time.monotonic()
        if not self.live or start < self._due:
            return
        try:
            if (state := self._stat()) != self._state:
                self._state = state
                self._extend(log_source(read_table(self.path, growing=True), self.reading))
        except (InputError, OSError) as error:
            self.live = False
            self.reports = [Report("recording", "note", f"The log is no longer followed. {error}")]
        self._due = time.monotonic() + max(_REST, 3 * (time.monotonic() - start))

    def _extend(self, fresh: RecordedSource) -> None:
        known, new = self.snapshots, fresh.snapshots
        last = known[-1]
        again = new[len(known) - 1] if len(new) >= len(known) else None
        if not (again and np.array_equal(again.x[: len(last.x)], last.x)):
            raise InputError(f"{self.path.name} was written anew: open it again.")
        if again.values.shape[1] != last.values.shape[1]:
            raise InputError("Its constraints now read differently: open it again.")
        self.snapshots = [*known, *_complete(new)[len(known) :]]


def followed(path: Path, reading: Reading) -> RecordedSource:
    feed = LogFeed(path, reading)
    feed.source.feed = feed
    feed.source.fetch()
    return feed.source
