"""Another program's log as a run that can be scrubbed."""

import re
from collections.abc import Sequence

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.basics.kernel import Array
from algorithms.methods.algorithm import Algorithm
from algorithms.problems.problem import DELTA, Problem, Variable
from algorithms.problems.python_problem import Recorded
from algorithms.runs.csv_table import Table
from algorithms.runs.log_agreement import disagreements
from algorithms.runs.recorded import Snapshot, recording
from algorithms.runs.run import Run

ROLES = {
    "generation": "generation",
    "variable": "variable",
    "f": "objective f",
    "g": "constraint ≤ 0",
    "h": "constraint = 0",
    "G": "total violation G",
    "evaluations": "evaluations",
    "id": "id",
    "delta": "tolerance δ",
    "ignore": "ignore",
}
_NAMES = {
    "generation": r"(n_?)?gen(eration)?s?|iter(ation)?s?|epoch|step",
    "f": r"f|f0|f1|f\(x\)|fx|obj(ective)?|fitness|cost|fval",
    "G": r"cv|(total_?|constraint_?)?viol(ations?)?",
    "g": r"(g|c|con|constraint|ineq)_?\d+|g",
    "h": r"(h|eq)_?\d+",
    "evaluations": r"(n_?)?eval(uation)?s?|fes|nfe",
    "id": r"id",
    "delta": r"delta|δ",
    "ignore": r"feasible|sense|seed|run|rank|index|individual|ind|time|seconds|sigma|unnamed.*",
}


def guess_role(name: str) -> str:
    if name == "G":
        return "G"
    key = "_".join(name.lower().split())
    return next(
        (role for role, pattern in _NAMES.items() if re.fullmatch(pattern, key)), "variable"
    )


def guess_roles(table: Table) -> list[str]:
    roles = [guess_role(name) for name in table.header]
    for k, name in enumerate(table.header):
        unnamed_index = name == "column 1" and "generation" in roles
        if roles[k] == "variable" and (unnamed_index or not table.numeric(k)):
            roles[k] = "ignore"
    return roles


def _columns(roles: Sequence[str], table: Table) -> dict[str, list[int]]:
    columns = {role: [k for k, given in enumerate(roles) if given == role] for role in ROLES}
    for role in ("generation", "variable", "f"):
        if not columns[role]:
            raise InputError(f"No column of {table.name} is marked as {ROLES[role]}.")
    for role in ("generation", "f", "G", "evaluations", "id", "delta"):
        if len(columns[role]) > 1:
            names = " and ".join(table.header[k] for k in columns[role])
            raise InputError(f"Only one column can be the {ROLES[role]}, not {names}.")
    return columns


def log_run(
    table: Table,
    roles: Sequence[str] | None = None,
    decimal: str = "",
    attached: Problem | None = None,
    maximise: bool | None = None,
) -> Run:
    """`attached` supplies the background and f*; the values shown are always the log's."""
    columns = _columns(roles or guess_roles(table), table)
    del columns["ignore"]
    named = {table.header[k].removeprefix("x:"): k for k in columns["variable"]}
    if attached and sorted(named) == sorted(variable.name for variable in attached.variables):
        columns["variable"] = [named[variable.name] for variable in attached.variables]
    decimal = decimal or table.decimal_sign([k for used in columns.values() for k in used])
    data = {
        role: np.array([table.numbers(k, decimal, role not in ("f", "g", "h", "G")) for k in used])
        .reshape(len(used), len(table.rows))
        .T
        for role, used in columns.items()
    }
    for role in ("generation", "evaluations", "id"):
        for row in np.flatnonzero((data[role] % 1 != 0) | (np.abs(data[role]) > 2**53)):
            raise InputError(f"{table.name}, line {table.rows[row][0]}: the {role} must be whole.")
    for row in np.flatnonzero(data["G"] < 0):
        raise InputError(
            f"{table.name}, line {table.rows[row][0]}: a total violation cannot be negative. Mark "
            "the column as a constraint ≤ 0."
        )
    if maximise is None:
        senses = [k for k, name in enumerate(table.header) if name.lower() == "sense"]
        maximise = (
            attached.maximise
            if attached
            else any(table.cells(k)[0].lower() == "max" for k in senses)
        )
    deltas = data["delta"][:, 0] if columns["delta"] else np.full(len(table.rows), DELTA)
    problem, values = _problem(table, columns, data, deltas, attached, maximise)

    generation = data["generation"][:, 0]
    order = np.argsort(generation, kind="stable")
    snapshots, seen = [], 0
    for rows in np.split(order, np.flatnonzero(np.diff(generation[order])) + 1):
        seen = int(data["evaluations"][rows].max()) if columns["evaluations"] else seen + len(rows)
        ids = data["id"][rows, 0] if columns["id"] else None
        if ids is not None and (ids.min() < 0 or len(set(ids)) < len(ids)):
            raise InputError(
                f"{table.name}: generation {generation[rows[0]]:.0f} has repeated or negative ids. "
                "Ignore the id column, or split the file if it holds several runs."
            )
        x = np.ascontiguousarray(data["variable"][rows])
        snapshots.append(
            Snapshot(int(generation[rows[0]]), seen, float(deltas[rows[0]]), x, values[rows], ids)
        )
    counts = "evaluations" if columns["evaluations"] else "rows"
    return Run.along(recording(problem, Algorithm("log", table.name), snapshots, counts), "paper")


def _problem(
    table: Table,
    columns: dict[str, list[int]],
    data: dict[str, Array],
    deltas: Array,
    attached: Problem | None,
    maximise: bool,
) -> tuple[Recorded, Array]:
    """The log's outline as a problem, and each row's f, g and h."""
    x, notices = data["variable"], [table.notice]
    if attached and attached.n != x.shape[1]:
        raise InputError(f"{attached.name} has {attached.n} variables; the log has {x.shape[1]}.")
    any_of = bool(attached and attached.any_of)
    if columns["G"]:
        each = np.maximum(np.column_stack([data["g"], np.abs(data["h"]) - deltas[:, None]]), 0)
        given, defined = data["G"][:, 0], np.isfinite(data["G"][:, 0])
        readings = {False: each.sum(1), True: each.sum(1) * each.all(1)}
        fits = [
            rule
            for rule, total in readings.items()
            if np.allclose(total[defined], given[defined], rtol=1e-3, atol=0) and each.size
        ]
        any_of = fits[0] if fits else False
        if not fits:
            if each.size:
                notices.append("The log's G is not the sum of its violations, so only G is used.")
            columns = columns | {"g": columns["G"], "h": []}
            data = data | {"g": data["G"], "h": data["h"][:, :0]}
    elif not columns["g"] and not columns["h"]:
        notices.append("The log has no constraints, so every point counts as feasible.")
    names = [table.header[k].removeprefix("x:") for k in columns["variable"]]
    spans = list(map(Variable, names, x.min(0).tolist(), x.max(0).tolist()))
    problem = Recorded(
        attached.name if attached else "logged problem",
        attached.variables if attached else spans,
        len(columns["g"]),
        len(columns["h"]),
        maximise=maximise,
        optimum=attached.optimum if attached else None,
        any_of=any_of,
    )
    problem.constraint_names = [table.header[k] for k in columns["g"] + columns["h"]]
    problem.attached = attached
    values = np.ascontiguousarray(np.column_stack([data["f"], data["g"], data["h"]]))
    if attached:
        lines = [row[0] for row in table.rows]
        notices += disagreements(attached, problem, x, values, deltas, lines)
    problem.notice = " ".join(filter(None, notices))
    return problem, values
