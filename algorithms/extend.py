"""What a user's problem, handler or algorithm is built from. The built-in ones use the same."""

from algorithms.basics.parameters import Curve, Parameter
from algorithms.handlers.handler import Handler, Ranking
from algorithms.methods.method import Method
from algorithms.phases.breeding import Chosen, Evaluated, Varied
from algorithms.phases.phase import Note, Phase
from algorithms.phases.selection import Duels, Ranked, Truncated
from algorithms.problems.python_problem import PythonProblem
from algorithms.state.population import Population
from algorithms.state.search import Search
from algorithms.state.variation import Variation

__all__ = [
    "Chosen",
    "Curve",
    "Duels",
    "Evaluated",
    "Handler",
    "Method",
    "Note",
    "Parameter",
    "Phase",
    "Population",
    "PythonProblem",
    "Ranked",
    "Ranking",
    "Search",
    "Truncated",
    "Variation",
    "Varied",
]
