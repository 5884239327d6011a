"""Runs a flat instruction list on many points. One kernel serves every problem."""

# ruff: noqa: E701

import math
from typing import NamedTuple

import numpy as np

from algorithms.basics.kernel import Array, kernel

OPERATIONS = (
    *("+", "-", "*", "/", "negate", "pow", "min", "max", "<", "<=", "=", "choose", "sqrt", "abs"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "ln", "log10"),
    *("log2", "floor", "ceil", "round", "sign", "atan2", "hypot", "mod"),
)
ADD, SUBTRACT, MULTIPLY, DIVIDE, NEGATE, POW, MIN, MAX, LESS, AT_MOST, EQUAL, CHOOSE = range(12)
SQRT, ABS, SIN, COS, TAN, ASIN, ACOS, ATAN, SINH, COSH, TANH, EXP, LN, LOG10 = range(12, 26)
LOG2, FLOOR, CEIL, ROUND, SIGN, ATAN2, HYPOT, MOD = range(26, 34)


class Program(NamedTuple):
    """Registers hold the n variables, then the constants, then one result per instruction."""

    code: Array  # rows of (operation, register, register, register)
    constants: Array
    outputs: Array  # the registers of f, the inequalities and the equalities
    n: int


@kernel
def apply(operation: int, a: float, b: float, c: float) -> float:
    """One operation. NaN always passes through, so that an undefined point stays undefined."""
    if operation == CHOOSE:
        return a if math.isnan(a) else b if a else c
    if math.isnan(a) or math.isnan(b):
        return math.nan
    # fmt: off
    if operation == ADD: return a + b
    if operation == SUBTRACT: return a - b
    if operation == MULTIPLY: return a * b
    if operation == DIVIDE: return a / b
    if operation == NEGATE: return -a
    if operation == POW: return a**b
    if operation == MIN: return min(a, b)
    if operation == MAX: return max(a, b)
    if operation == LESS: return 1.0 if a < b else 0.0
    if operation == AT_MOST: return 1.0 if a <= b else 0.0
    if operation == EQUAL: return 1.0 if a == b else 0.0
    if operation == SQRT: return np.sqrt(a)
    if operation == ABS: return abs(a)
    if operation == SIN: return math.sin(a)
    if operation == COS: return math.cos(a)
    if operation == TAN: return math.tan(a)
    if operation == ASIN: return math.asin(a)
    if operation == ACOS: return math.acos(a)
    if operation == ATAN: return math.atan(a)
    if operation == SINH: return math.sinh(a)
    if operation == COSH: return math.cosh(a)
    if operation == TANH: return math.tanh(a)
    if operation == EXP: return math.exp(a)
    if operation == LN: return math.log(a)
    if operation == LOG10: return math.log10(a)
    if operation == LOG2: return np.log2(a)
    if operation == FLOOR: return np.floor(a)
    if operation == CEIL: return np.ceil(a)
    if operation == ROUND: return np.rint(a)
    if operation == ATAN2: return math.atan2(a, b)
    if operation == HYPOT: return math.hypot(a, b)
    if operation == MOD: return np.mod(a, b)
    # fmt: on
    return np.sign(a)


@kernel
def execute(
    code: Array, constants: Array, outputs: Array, n: int, table: Array, start: int
) -> Array:
    """The outputs for the points in table[:, start:start + n], one row per point."""
    results = np.empty((len(table), len(outputs)))
    first_result = n + len(constants)
    size = first_result + len(code)
    block = max(1, min(len(table), 64, 2**18 // size))
    registers = np.empty((size, block))
    for k in range(len(constants)):
        for p in range(block):
            registers[n + k, p] = constants[k]
    for first in range(0, len(table), block):
        count = min(block, len(table) - first)
        for p in range(count):
            for j in range(n):
                registers[j, p] = table[first + p, start + j]
        for k in range(len(code)):
            operation, a, b, c = code[k, 0], code[k, 1], code[k, 2], code[k, 3]
            out = first_result + k
            # Most instructions are these three, which vectorise in loops of their own.
            if operation == ADD:
                for p in range(count):
                    registers[out, p] = registers[a, p] + registers[b, p]
            elif operation == SUBTRACT:
                for p in range(count):
                    registers[out, p] = registers[a, p] - registers[b, p]
            elif operation == MULTIPLY:
                for p in range(count):
                    registers[out, p] = registers[a, p] * registers[b, p]
            else:
                for p in range(count):
                    registers[out, p] = apply(
                        operation, registers[a, p], registers[b, p], registers[c, p]
                    )
        for p in range(count):
            for k in range(len(outputs)):
                results[first + p, k] = registers[outputs[k], p]
    return results
