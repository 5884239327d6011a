"""The recorded values of a problem that may be slow or noisy, so that replay never calls it."""

import numpy as np

from algorithms.basics.interruption import interruptible
from algorithms.basics.kernel import Array
from algorithms.problems.problem import Problem
from algorithms.state.population import X


class EvaluationCache:
    """Row k holds f, g and h of the run's k-th evaluation."""

    def __init__(self, problem: Problem, values: Array | None = None) -> None:
        self.problem = problem
        self._values = np.empty((0, 1 + problem.m)) if values is None else values.copy()
        self.length = len(self._values)

    @property
    def values(self) -> Array:
        return self._values[: self.length]

    def measure(self, rows: Array, first: int) -> Array:
        end = first + len(rows)
        if end > len(self._values):
            self._values = np.resize(self._values, (end + end // 4, 1 + self.problem.m))
        with interruptible() as check:
            while self.length < end:
                check()
                count = end - self.length if self.problem.vectorised else 1
                fresh = self.problem.measure(rows[self.length - first :][:count], X)
                self._values[self.length : self.length + count] = fresh
                self.length += count
        return self._values[first:end]
