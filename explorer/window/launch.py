"""Opens the window and runs it."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from algorithms.problems.problem import Problem
from explorer.model.consent import script_paths
from explorer.model.setup import Setup
from explorer.model.worker import Worker
from explorer.window.main_window import MainWindow


def _collect_again() -> None:
    """What start-up made lives for good. Leaving it out keeps later collections short."""
    gc.freeze()
    gc.enable()


def launch(app: QApplication, setup: Setup, file: Path | None, attached: Problem | None) -> None:
    # A thread that computes in Python hands the interpreter back to the window this often.
    sys.setswitchinterval(0.001)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = MainWindow()
    sys.excepthook = lambda _kind, error, _trace: window.messages.fail(error, expected=False)
    window.show()
    window.greet()
    app.processEvents()
    window.playback.worker.rested.connect(_collect_again, Qt.ConnectionType.SingleShotConnection)
    window.consent.allow_files(script_paths(setup))  # they were named on the command line
    window.playback.start(setup)
    if file:
        window.messages.guarded(lambda: window.documents.open(file, attached))
    code = app.exec()
    # A kernel may still be compiling or a user's function running; neither can be waited for.
    for stream in (sys.stdout, sys.stderr):
        stream.flush()
    if any(worker.alive for worker in window.findChildren(Worker)):
        os._exit(code)
