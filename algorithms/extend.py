"""What a user's problem, handler or algorithm is built from."""

from algorithms.basics.parameters import Curve, Knob, Parameter
from algorithms.basics.shapes import Shape, Sketch
from algorithms.handlers.handler import Handler, Ranking, Reason
from algorithms.methods.method import Method
from algorithms.operators.bga import EachGene, OneGene
from algorithms.operators.crossover import Blend, TwoPoint
from algorithms.operators.differential import Differential
from algorithms.operators.orthogonal import Orthogonal
from algorithms.operators.simplex import Simplex
from algorithms.phases.breeding import Chosen, Evaluated, Varied
from algorithms.phases.drawing import Drawing, Group
from algorithms.phases.phase import Decisions, Note, Phase, Verdict
from algorithms.phases.selection import Duels, Ranked, Truncated
from algorithms.problems.python_problem import PythonProblem
from algorithms.state.population import Individual, Population
from algorithms.state.search import Search
from algorithms.state.variation import Variation

__all__ = [
    "Blend",
    "Chosen",
    "Curve",
    "Decisions",
    "Differential",
    "Drawing",
    "Duels",
    "EachGene",
    "Evaluated",
    "Group",
    "Handler",
    "Individual",
    "Knob",
    "Method",
    "Note",
    "OneGene",
    "Orthogonal",
    "Parameter",
    "Phase",
    "Population",
    "PythonProblem",
    "Ranked",
    "Ranking",
    "Reason",
    "Search",
    "Shape",
    "Simplex",
    "Sketch",
    "Truncated",
    "TwoPoint",
    "Variation",
    "Varied",
    "Verdict",
]
