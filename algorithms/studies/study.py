"""A study: its cells, the outcomes so far, and the running of what is missing."""

import threading
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from pathlib import Path

from algorithms.basics.errors import InputError
from algorithms.studies.journal import Journal, read_journal, write_journal
from algorithms.studies.outcome import Outcome
from algorithms.studies.plan import Cell
from algorithms.studies.statistics import Summary
from algorithms.studies.workers import Job, cores, on_cluster, on_processes


class Study:
    def __init__(self, cells: Sequence[Cell], outcomes: Iterable[Outcome] = ()) -> None:
        self.cells = list(cells)
        self.outcomes = {(outcome.key, outcome.seed): outcome for outcome in outcomes}
        self.cancel = threading.Event()
        self.journal: Journal | None = None
        self.total = len(self._jobs())
        self.done = self.total - len(self.missing())
        self._started, self._done_at_start = time.monotonic(), self.done

    @classmethod
    def kept_in(cls, path: Path, cells: Sequence[Cell]) -> "Study":
        """A study that takes over the runs in a file, and adds each new one to it."""
        journal = Journal(path, cells)
        study = cls(cells, journal.earlier)
        study.journal = journal
        return study

    @classmethod
    def load(cls, path: Path) -> "Study":
        return cls(*read_journal(path))

    def save(self, path: Path) -> None:
        write_journal(path, self.cells, list(self.outcomes.values()))

    def _jobs(self) -> dict[tuple[str, int], Job]:
        return {(cell.key, seed): (cell, seed) for cell in self.cells for seed in cell.seed_range}

    def missing(self) -> list[Job]:
        """Failed runs count as missing. Seeds go round the cells, so all rows fill evenly."""
        known = {key for key, outcome in self.outcomes.items() if not outcome.failure}
        jobs = [job for key, job in self._jobs().items() if key not in known]
        return sorted(jobs, key=lambda job: job[1] - job[0].seeds[0])

    def run(
        self,
        jobs: int | None = None,
        scheduler: str = "",
        report: Callable[[], None] = lambda: None,
    ) -> None:
        """Make the missing runs, calling `report` after each, until done or cancelled."""
        if jobs is not None and jobs < 1:
            raise InputError(f"jobs must be a whole number of at least 1, not {jobs}.")
        missing = self.missing()
        self.done = self._done_at_start = self.total - len(missing)
        self._started = time.monotonic()
        if scheduler and missing:
            outcomes = on_cluster(missing, scheduler, self.cancel)
        else:
            outcomes = on_processes(missing, jobs or cores(), self.cancel)
        with closing(outcomes):
            for outcome in outcomes:
                self.outcomes[outcome.key, outcome.seed] = outcome
                self.done += 1
                if self.journal:
                    self.journal.add(outcome)
                report()

    @property
    def seconds_left(self) -> float | None:
        fresh = self.done - self._done_at_start
        return (
            (time.monotonic() - self._started) / fresh * (self.total - self.done) if fresh else None
        )

    def summaries(self) -> list[Summary]:
        return [
            Summary(
                cell,
                list(filter(None, (self.outcomes.get((cell.key, s)) for s in cell.seed_range))),
            )
            for cell in self.cells
        ]
