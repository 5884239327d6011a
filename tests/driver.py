"""Works the real window with real key and mouse events."""

import os
import time

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QSettings, QStandardPaths, Qt
from PySide6.QtGui import QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from algorithms import load_problem
from algorithms.methods.registry import find_algorithm
from explorer.model.setup import Setup
from explorer.model.worker import Worker
from explorer.window.main_window import MainWindow

PATIENCE = float(os.environ.get("PATIENCE", "120"))
LEFT = Qt.MouseButton.LeftButton


def keep_settings_in(folder, patch=setattr):
    QApplication.setOrganizationName("constraint-explorer-tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    patch(QStandardPaths, "writableLocation", staticmethod(lambda _: str(folder)))


def spin():
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def wait_until(condition, seconds=PATIENCE):
    """The limit only keeps a hang from lasting; kernels may have to compile first."""
    deadline = time.monotonic() + seconds
    spin()
    while not condition():
        assert time.monotonic() < deadline, "the window did not get there"
        time.sleep(0.001)
        spin()


class Driver:
    def __init__(self, size=(1280, 720)):
        self.window = window = MainWindow()
        self.explorer, self.playback = window.explorer, window.playback
        self.space, self.plane = self.explorer.planes.space, self.explorer.planes.plane
        window.resize(*size)
        window.show()
        self.activate()
        window.greet()

    def activate(self):
        self.window.activateWindow()
        wait_until(self.window.isActiveWindow)

    def start(self, problem="sphere", algorithm="isres", preset="classroom", **options):
        problem = load_problem(problem) if isinstance(problem, str) else problem
        self.playback.start(Setup(problem, find_algorithm(algorithm), preset, **options))
        return self.settle()

    @property
    def frame(self):
        return self.playback.frame

    @property
    def message(self):
        return self.window.banner.message.text() if self.window.banner.isVisible() else ""

    def settle(self):
        """Wait until nothing is being computed."""
        workers = self.window.findChildren(Worker)
        wait_until(lambda: not self.window.transport.hurrying and not any(w.busy for w in workers))
        return self

    def rest(self):
        """Wait until nothing moves and the background is sharp, too."""
        self.settle()
        self.explorer.planes.motion.setCurrentTime(10**6)
        wait_until(lambda: not self.space.easing and not self.plane.easing)
        wait_until(
            lambda: self.space.sharp or not self.space.isVisible() or not self.frame.can.landscape
        )
        return self.settle()

    def tap(self, keys):
        """Press keys, and do not wait."""
        for name in keys.split():
            combination = QKeySequence(name)[0]
            QTest.keyClick(
                self.window.windowHandle(), combination.key(), combination.keyboardModifiers()
            )

    def press(self, keys):
        for name in keys.split():
            self.tap(name)
            self.settle()
        return self

    def pick(self, picker, value):
        """Open a list and choose from it with the keyboard."""
        index, view = picker.values.index(value), picker.view()
        QTest.mouseClick(picker, LEFT)
        for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * index, Qt.Key.Key_Return):
            QTest.keyClick(view, key)
        self.activate()
        return self.settle()

    def type(self, field, text, enter=True):
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        for number, line in enumerate(text.split("\n")):
            if number:
                QTest.keyClick(field, Qt.Key.Key_Return)
            QTest.keyClicks(field, line)
        if enter:
            QTest.keyClick(field, Qt.Key.Key_Return)
        return self.settle()

    def spot(self, plot, point):
        return QPointF(*plot.pixels(np.array([point], float))[0].clip(-1e4, 1e4)).toPoint()

    def click(self, widget, at=None):
        target = widget.viewport() if hasattr(widget, "viewport") else widget
        QTest.mouseClick(target, LEFT, pos=target.rect().center() if at is None else at)
        return self.settle()

    def point(self, plot, at):
        QTest.mouseMove(self.window.windowHandle(), plot.viewport().mapTo(self.window, at))

    def drag(self, widget, start, end):
        handle, (a, b) = (
            self.window.windowHandle(),
            (widget.mapTo(self.window, at) for at in (start, end)),
        )
        QTest.mousePress(handle, LEFT, pos=a)
        for share in (0.3, 0.6, 1.0):
            time.sleep(0.012)  # pyqtgraph drops moves that come faster
            QTest.mouseMove(handle, a + (b - a) * share)
        QTest.mouseRelease(handle, LEFT, pos=b)

    def wheel(self, plot, at, notches):
        turn = QPoint(0, 120 * notches)
        state = (
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(
            plot.viewport(), QWheelEvent(at, plot.mapToGlobal(at), QPoint(), turn, *state)
        )

    def colour(self, plot, point):
        image, at = plot.viewport().grab().toImage(), self.spot(plot, point)
        return image.pixelColor(at * image.devicePixelRatio()).name()

    def close(self):
        self.window.shut_down()
        self.window.hide()
        self.window.deleteLater()
        spin()
