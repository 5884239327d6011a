"""The window that ours is measured against: bare pyqtgraph, two stock scatter plots and a curve.

As a program it prints the time at which it has first been painted.
"""

import time

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication


class Baseline(pg.GraphicsLayoutWidget):
    def __init__(self, size):
        super().__init__()
        self.space, self.plane = pg.ScatterPlotItem(), pg.ScatterPlotItem()
        self.addPlot(0, 0).addItem(self.space)
        self.addPlot(0, 1).addItem(self.plane)
        self.curve = self.addPlot(1, 0, colspan=2).plot()
        self.ci.layout.setRowStretchFactor(0, 5)
        self.resize(*size)
        self.show()

    def draw(self, x, f, violation, best):
        self.space.setData(x[:, 0], x[:, 1])
        self.plane.setData(f, violation)
        self.curve.setData(best)


if __name__ == "__main__":
    application, window = QApplication([]), Baseline((1440, 860))
    x = np.random.default_rng(1).random((50, 4))
    window.draw(x, x[:, 2], x[:, 3], x[:, 0])

    def report():
        if not window.windowHandle().isExposed():
            return QTimer.singleShot(1, report)
        window.repaint()
        print(time.time(), flush=True)
        application.quit()

    QTimer.singleShot(0, report)
    application.exec()
