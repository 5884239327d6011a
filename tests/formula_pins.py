"""Random problem files, with the values that a release gives them.

    python formula_pins.py SEED COUNT > released-formulas.json

Run it with that release on the path. Names are chosen to clash with words of later releases.
"""

import json
import random
import sys

from algorithms.problems.problem_file import parse_problem

NAMES = [
    *("x", "y", "x1", "x2", "x_1", "x_2", "x1x2", "x_i", "e", "e1", "E", "g", "f", "s", "t", "st"),
    *("mod", "hypot", "square", "and", "or", "if", "where", "norm", "mean", "atan2", "sec", "cot"),
    *("Min", "MAX", "minimize", "maximise", "minimum", "subject", "to", "such", "that", "lambda"),
    *("for", "in", "alpha", "α", "_000", "πx", "ex", "log", "log_2", "ATAN2", "LOG", "pi", "x_"),
]
NUMBERS = ["1", "2", "3", "0.5", "2.", "3e1", "2e-1", "2E+1", "1_000", "0"]
SHAPES = [
    *("{} + {}", "{} - {}", "{}*{}", "{}/{}", "{} {}", "{}{}", "{}({})", "{} ({})", "({}) {}"),
    *("{}^{}", "-{}", "|{}|", "[{}]", "{}²", "{}\n{}", "{}   {}", "sin({})", "LOG({})", "x[{}]"),
    *("min({}, {})", "max ({}, {})", "Min ({}; {})", "minimum (({}), {})", "{}[{}]", "√{}"),
    *("sum(i = 1..2: {} x[i])", "max (mod = 1..2: mod({}))", "sum(x_1 = 1..2: x_1 {})"),
    *("cases({} < {}: 1; otherwise: 2)", "sum(and = 1..2: {} and)"),
]
RELATIONS = ["{} <= {}", "{} > {}", "{} = {}", "{} = {} = {}", "{} < {} <= {}", "{} >= {}  (2)"]


def formula(rng, names, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(names if rng.random() < 0.7 else NUMBERS)
    return rng.choice(SHAPES).format(*(formula(rng, names, depth - 1) for _ in range(2)))


def problem_text(rng):
    *variables, defined = rng.sample(NAMES, 5)
    variables += [name for name in ("x1", "x2") if name not in (*variables, defined)]
    names = [*variables, defined]
    constraint = rng.choice(RELATIONS).format(*(formula(rng, names, 1) for _ in range(3)))
    lines = [
        f"minimize = {json.dumps(formula(rng, names, 2))}",
        f"constraints = [{json.dumps(constraint)}]",
        "[variables]",
        *(f'"{name}" = [0, 3]' for name in variables),
        f'[definitions]\n"{defined}" = {json.dumps(formula(rng, variables, 1))}',
    ]
    return "\n".join(lines)


def values(text):
    task = parse_problem(text)
    point = [0.7 + 0.3 * j for j in range(task.n)]
    found = task.evaluate([point])
    return [*found.f.tolist(), *found.g[0].tolist(), *found.h[0].tolist()]


def pins(seed, count):
    rng, found = random.Random(seed), []
    while len(found) < count:
        text = problem_text(rng)
        try:
            found.append([text, values(text)])
        except ValueError:
            continue
    return found


if __name__ == "__main__":
    rows = (json.dumps(pin, ensure_ascii=False) for pin in pins(*map(int, sys.argv[1:])))
    print("[\n" + ",\n".join(rows) + "\n]")
