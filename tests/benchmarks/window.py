"""Speed of the real window."""

import math
import os
import queue
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QEventLoop, QObject, Qt, Signal
from PySide6.QtWidgets import QApplication

from algorithms import Run
from algorithms.studies.bias import Experiment
from explorer.model.frame import Motion
from tests.benchmarks.search import timed
from tests.driver import Driver, keep_settings_in, spin, wait_until

STARTING = """
import sys, time
from PySide6.QtCore import QTimer
from explorer.cli import main
from explorer.window.main_window import MainWindow

show = MainWindow.greet
def greet(window):
    show(window)
    QTimer.singleShot(0, lambda: print(time.time(), flush=True))
    timer, beats = QTimer(window, interval=10), []
    timer.timeout.connect(lambda: beats.append(time.time()))
    timer.start()
    def ready():
        window.repaint()
        print(time.time(), max([b - a for a, b in zip(beats, beats[1:])], default=0), flush=True)
        window.close()
    window.playback.updated.connect(ready)
MainWindow.greet = greet
main.main([])
"""


@contextmanager
def opened():
    application = QApplication.instance() or QApplication([])
    sys.setswitchinterval(0.001)  # as the program does
    with tempfile.TemporaryDirectory() as folder:
        keep_settings_in(folder)
        driver = Driver((1600, 1000)).start()
        driver.banner.dismiss()
        driver.window.recovery.timer.stop()
        yield driver
        driver.close()
    del application


def milliseconds(seconds, quantile=0.5):
    return f"{1000 * np.quantile(seconds, quantile):.0f} ms"


def frames():
    """From the run's state to painted pixels: building the frame, updating views and painting."""
    for name, mu, children, generations, target in (
        ("g07", 60, 400, 875, 12),
        ("g02", 60, 400, 875, 12),
        ("g07", 600, 4000, 300, 25),
    ):
        with opened() as app:
            app.start(
                name,
                "isres",
                "paper",
                evaluations=children * generations,
                parameters={"mu": mu, "lambda": children},
            )
            app.playback.seek(generations - 150)
            run, seconds = app.rest().playback.run, []
            for _ in range(120):
                run.step()
                start = time.perf_counter()
                app.playback._publish(app.playback._update(Motion.PLAY, playing=True))
                spin()
                seconds.append(time.perf_counter() - start)
            measured = (
                f"{1000 * np.median(seconds):.1f} ms ({milliseconds(seconds, 0.95)} at "
                "the 95th percentile)"
            )
            yield (
                f"A frame of {name} with {len(app.frame.crowd):,} individuals",
                measured,
                f"{target} ms",
            )


class Keyboard(QObject):
    pressed = Signal(float)


def response():
    with opened() as app:
        app.start("g07", "isres", "paper", evaluations=10**8).playback.set_speed(math.inf)
        keyboard, delays, loop, answered = Keyboard(), [], QEventLoop(), queue.Queue()

        def press(sent):
            app.tap("L")
            app.plane.repaint()
            delays.append(time.perf_counter() - sent)
            answered.put(None)
            if len(delays) == 150:
                loop.quit()

        def typist():
            for pause in np.random.default_rng(1).uniform(0.02, 0.08, 150):
                time.sleep(pause)
                keyboard.pressed.emit(time.perf_counter())
                answered.get()

        keyboard.pressed.connect(press, Qt.ConnectionType.QueuedConnection)
        app.playback.play()
        threading.Thread(target=typist).start()
        loop.exec()
        yield "Key to repainted plot while playing flat out", milliseconds(delays, 0.95), "50 ms"

        for name in ("g06", "g07", "g16"):
            app.start(name).rest()

            def sharpen(change):
                loop = QEventLoop()
                app.display.surveyed.connect(loop.quit)
                change()
                while not app.display.sharp:
                    loop.exec()
                app.display.surveyed.disconnect(loop.quit)
                app.space.repaint()

            def zoom(k):
                app.wheel(
                    app.space,
                    app.spot(app.space, app.frame.best.x[list(app.display.view.pair)]),
                    3 if k % 2 else -2,
                )

            def turn(k):
                app.display.change(pair=(k % 3, 3 + k % 2), decision_range=None)

            for what, change in {"zoom": zoom, "change of slice": turn}.items():
                if change is zoom or app.frame.problem.n > 2:
                    seconds = [
                        timed(lambda k=k, change=change: sharpen(lambda: change(k)))[0]
                        for k in range(1, 21)
                    ]
                    yield (
                        f"Sharp background after a {what}, {name}",
                        milliseconds(seconds, 0.95),
                        "100 ms",
                    )


def lab():
    with opened() as app:
        tab = app.window.tabs.lab()
        app.settle()
        first, whole = [], []
        for seed in range(2, 5):
            start = time.perf_counter()
            tab.run(Experiment(seed=seed))
            wait_until(lambda: all(len(panel.ends) for panel in tab.panels.values()))
            first.append(time.perf_counter() - start)
            loop = QEventLoop()
            tab.worker.rested.connect(loop.quit)
            loop.exec()
            whole.append(time.perf_counter() - start)
        yield "First dots in all six panels of the lab", milliseconds(first), "200 ms"
        yield "All 6,000 runs of the lab, in the window", f"{np.median(whole):.1f} s", "5 s"


def start():
    def launch(**more):
        with tempfile.TemporaryDirectory() as home:
            environment = os.environ | {"XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home} | more
            environment.pop("PYTHONDONTWRITEBYTECODE", None)
            begun = time.time()
            output = subprocess.run(
                [sys.executable, "-c", STARTING],
                env=environment,
                capture_output=True,
                text=True,
                check=True,
            )
        shown, usable, stall = map(float, output.stdout.split()[:3])
        return shown - begun, usable - begun, stall

    launch()
    yield "Start to a usable window", f"{np.median([launch()[1] for _ in range(5)]):.2f} s", "1.5 s"
    with tempfile.TemporaryDirectory() as empty:
        shown, usable, stall = launch(NUMBA_CACHE_DIR=empty)
    measured = (
        f"shown in {shown:.1f} s, usable in {usable:.0f} s; longest stall {1000 * stall:.0f} ms"
    )
    yield "First start, with no compiled kernels", measured, "shown in 3 s"


def touch():
    """With classroom settings on g24, at generation 10."""
    with opened() as app:
        for name in ("es+static-penalty", "isres", "cmode", "odcoea", "hea-act", "tessema"):
            app.start("g24", name).playback.seek(10)
            app.press("M" * app.display.animated).rest()
            steps = [timed(lambda: app.press("Right") and spin())[0] for _ in range(7)]
            yield f"Sharp zone after a step, {name}", milliseconds(steps), "150 ms"
        app.start("g24", "es+static-penalty").playback.seek(10)
        slider = app.rest().explorer.setup_bar.knobs.sliders[0].slider

        def turn(notch):
            slider.setValue(notch)
            wait_until(lambda: not app.playback.worker.busy)
            spin()  # whatever is not painted yet

        slider.setSliderDown(True)
        alone, whole = [], []
        for notch in range(30, 90, 3):
            alone.append(timed(lambda notch=notch: turn(notch))[0])
            whole.append(alone[-1] + timed(lambda: app.settle() and spin())[0])
        slider.setSliderDown(False)
        yield "The picture after a turn of the weight", milliseconds(alone), "60 ms"
        yield "The same with its zone", milliseconds(whole), "150 ms"
        start, loop = time.perf_counter(), QEventLoop()  # polling would take a worker's core
        app.explorer.setup_bar.knobs.sliders[0].sweep.click()
        app.tab.worker.rested.connect(loop.quit)
        loop.exec()
        yield "A sweep of 12 weights × 25 seeds", f"{time.perf_counter() - start:.1f} s", "5 s"
        run = Run("g07", "isres")
        yield "For scale, ISRES on g07", f"{timed(run.finish)[0]:.2f} s", ""
