"""A recording's generations as the few long arrays that a session stores."""

from collections.abc import Iterable, Mapping

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.basics.kernel import Array
from algorithms.problems.problem import Problem
from algorithms.runs.recorded import Snapshot


def as_tables(snapshots: Iterable[Snapshot]) -> dict[str, Array]:
    """Only `index`, `delta`, `x` and `values` are always there."""
    index, deltas, kinds = [], [], []
    parts: dict[str, list[Array]] = {
        key: [] for key in ("x", "values", "ids", "believed", "others")
    }
    for seen in snapshots:
        index.append((seen.number, seen.evaluations, len(seen.x)))
        deltas.append(seen.delta)
        others = 0 if seen.others is None else len(seen.others)
        kinds.append((seen.batch, seen.believed is not None, others))
        for key, tables in parts.items():
            if (table := getattr(seen, key)) is not None:
                tables.append(table)
    found = {"index": np.array(index, np.int64), "delta": np.array(deltas)}
    if np.any(kinds):
        found["kinds"] = np.array(kinds, np.int64)
    return found | {key: np.concatenate(parts.pop(key)) for key in list(parts) if parts[key]}


def from_tables(tables: Mapping[str, Array], problem: Problem) -> list[Snapshot]:
    index = tables["index"]
    counts = index[:, 2]
    batch, believing, others = tables.get("kinds", np.zeros((len(index), 3), np.int64)).T

    def parts(key: str, sizes: Array, width: int) -> list[Array | None]:
        if not sizes.any():
            return [None] * len(sizes)
        table = np.asarray(tables[key], float)
        if table.shape != (sizes.sum(), width):
            raise InputError("Its log does not fit its problem.")
        return [part if len(part) else None for part in np.split(table, sizes[:-1].cumsum())]

    if not (counts > 0).all():
        raise InputError("Its log has an empty generation.")
    ids = np.split(tables["ids"], counts[:-1].cumsum()) if "ids" in tables else [None] * len(index)
    return list(
        map(
            Snapshot,
            *index[:, :2].T.tolist(),
            tables["delta"].tolist(),
            parts("x", counts, problem.n),
            parts("values", counts, 1 + problem.m),
            ids,
            parts("believed", counts * believing, 2),
            parts("others", others, 2 + problem.n + problem.m),
            batch.astype(bool).tolist(),
        )
    )
