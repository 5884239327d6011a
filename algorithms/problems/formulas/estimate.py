"""Runs an instruction list with NumPy, for checks that must not wait for a kernel to compile."""

from collections.abc import Callable

import numpy as np

from algorithms.basics.kernel import Array
from algorithms.problems.formulas.machine import OPERATIONS, Program

_NUMPY_NAMES = {
    **{"+": "add", "-": "subtract", "*": "multiply", "/": "divide", "negate": "negative"},
    **{"pow": "power", "min": "minimum", "max": "maximum", "ln": "log", "round": "rint"},
    **{"<": "less", "<=": "less_equal", "=": "equal", "choose": "where"},
    **{name: f"arc{name[1:]}" for name in ("asin", "acos", "atan", "atan2")},
}
_FUNCTIONS: list[Callable[..., Array]] = [
    getattr(np, _NUMPY_NAMES.get(name, name)) for name in OPERATIONS
]


def estimate(program: Program, points: Array) -> Array:
    """What `execute` gives where it is defined, but for rounding."""
    registers = [*points.T, *(np.full(len(points), value) for value in program.constants)]
    with np.errstate(all="ignore"):
        for operation, *operands in program.code.tolist():
            function = _FUNCTIONS[operation]
            arguments = [registers[k] for k in operands[: getattr(function, "nin", 3)]]
            registers.append(np.asarray(function(*arguments), float))
    return np.array([registers[k] for k in program.outputs]).T
