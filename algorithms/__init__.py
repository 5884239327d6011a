"""Constrained evolutionary search that can be stepped, rewound and asked why.

The names here, and those in `algorithms.extend`, are the public interface. The rest may change.
"""

from algorithms.problems.catalogue import load_problem
from algorithms.problems.problem import Problem
from algorithms.problems.sphere import Sphere
from algorithms.runs.events import Event
from algorithms.runs.run import Run

__all__ = ["Event", "Problem", "Run", "Sphere", "load_problem"]
