"""A thread that takes jobs in order and reports back on the GUI thread."""

import threading
from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, Signal

from algorithms.basics.interruption import Interrupted, Interrupter


class _Job(NamedTuple):
    work: Callable[[], Any]
    done: Callable[[Any], None] | None
    key: object


class Worker(QObject):
    """The thread exists only while there is work, and never keeps the program from quitting."""

    started = Signal()  # it has work, after having had none
    rested = Signal()  # it has reported its last job
    failed = Signal(object)
    _finished = Signal(object, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs: deque[_Job] = deque()
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._interrupter = Interrupter()
        self._unreported = 0
        self._closed = False
        self._finished.connect(self._report, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._unreported > 0

    @property
    def alive(self) -> bool:
        return self._thread is not None

    @property
    def in_user_code(self) -> bool:
        return self._interrupter.armed

    def interrupt(self) -> None:
        """Break off the current job, if and when it waits for a user's code."""
        self._interrupter.requested = True

    def wait(self, patience: float | None = None) -> None:
        """Block until the jobs are done. Their reports still come through the event loop."""
        if thread := self._thread:
            thread.join(patience)

    def submit(
        self, work: Callable[[], Any], done: Callable[[Any], None] | None = None, key: object = None
    ) -> None:
        """A job with a `key` supersedes any with the same key that has not started."""
        if key is not None:
            self.drop(key)
        with self._lock:
            if self._closed:
                return
            self._jobs.append(_Job(work, done, key))
            self._unreported += 1
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, daemon=True)
                self._thread.start()
        if self._unreported == 1:
            self.started.emit()

    def drop(self, key: object) -> None:
        with self._lock:
            kept = deque(job for job in self._jobs if job.key != key)
            self._unreported -= len(self._jobs) - len(kept)
            self._jobs = kept

    def close(self, patience: float = 2.0) -> None:
        with self._lock:
            self._closed, self._unreported = True, 0
            self._jobs.clear()
            self.interrupt()
        self.wait(patience)

    def _serve(self) -> None:
        while True:
            with self._lock:
                if not self._jobs:
                    self._thread = None
                    return
                job = self._jobs.popleft()
                self._interrupter.watch_this_thread()
            result = error = None
            try:
                result = job.work()
            except Exception as raised:
                error = raised
            with self._lock:
                if not self._closed:
                    self._finished.emit(job, [result], error)

    def _report(self, job: _Job, result: list[Any], error: Exception | None) -> None:
        if self._closed:
            return
        self._unreported -= 1
        if error is None:
            if job.done:
                job.done(result[0])
        elif not isinstance(error, Interrupted):
            self.failed.emit(error)
        if not self.busy:
            self.rested.emit()
