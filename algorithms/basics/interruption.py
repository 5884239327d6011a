"""Breaking off, from another thread, a loop that calls a user's slow code."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Interrupted(Exception):
    """The user stopped a step. Nothing is lost, and the step can be taken again."""


class Interrupter:
    """`armed` is true while the thread that it watches is inside `interruptible`."""

    def __init__(self) -> None:
        self.armed = self.requested = False

    def watch_this_thread(self) -> None:
        self.requested = False
        _threads.interrupter = self

    def check(self) -> None:
        if self.requested:
            raise Interrupted


_threads = threading.local()


@contextmanager
def interruptible() -> Iterator[Callable[[], None]]:
    """Yields a function to call between pieces of work. It raises if a stop has been asked for."""
    interrupter: Interrupter = getattr(_threads, "interrupter", None) or Interrupter()
    interrupter.armed = True
    try:
        yield interrupter.check
    finally:
        interrupter.armed = False
