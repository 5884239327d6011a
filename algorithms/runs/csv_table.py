"""Reads a table of numbers as people save it: any separator, decimal sign or title rows."""

import csv
import io
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.basics.files import read_text
from algorithms.basics.kernel import Array

LIMIT = 200 * 10**6
SEPARATORS = {";": "semicolon", "\t": "tab", ",": "comma", "|": "bar", " ": "spaces"}
_NUMBER = re.compile(r"[-+−]?(\d[\d.,'’\s]*|[.,]\d+)([eEdD][-+−]?\d+)?")
_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "#num!", "#div/0!", "undefined", "-", "—"}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?")
    for mark, other in (",.", ".,")
}

Row = tuple[int, list[str]]  # line number, cells


@dataclass(frozen=True)
class Table:
    name: str
    header: list[str]
    rows: list[Row]
    separator: str
    notice: str

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def numeric(self, column: int) -> bool:
        return any(_NUMBER.fullmatch(cells[column]) for _, cells in self.rows[:200])

    def decimal_sign(self, columns: list[int]) -> str:
        """The sign that these columns use. If they could be read both ways, a ValueError."""
        proof: dict[str, str] = {}
        doubt: dict[str, str] = {}
        for line, cells in self.rows:
            for cell in (cells[column] for column in columns):
                marks = [mark for mark in ".," if mark in cell]
                if (
                    marks
                    and not (len(marks) == 1 and marks[0] in proof)
                    and _NUMBER.fullmatch(cell)
                ):
                    last = max(marks, key=cell.rfind)
                    grouped = len(marks) == 1 and _GROUPED[last].fullmatch(cell.replace("−", "-"))
                    (doubt if grouped else proof).setdefault(last, f"{cell} (line {line})")
        if len(proof) == 2:
            raise InputError(f"{self.name} mixes decimal signs: {proof['.']} and {proof[',']}.")
        if not proof and ("," in doubt or (doubt and self.separator == ";")):
            raise InputError(
                f"In {self.name}, {next(iter(doubt.values()))} could be a decimal or have a "
                "thousands separator. Choose the decimal sign."
            )
        return next(iter(proof), ".")

    def numbers(self, column: int, decimal: str, required: bool) -> Array:
        values = np.empty(len(self.rows))
        for k, (line, cells) in enumerate(self.rows):
            try:
                values[k] = _number(cells[column], decimal)
                if required and not math.isfinite(values[k]):
                    raise ValueError
            except ValueError:
                raise InputError(
                    f"{self.name}, line {line}: '{cells[column][:40]}' in column "
                    f"{self.header[column]} is not a {'finite ' * required}number."
                ) from None
        return values


def _number(cell: str, decimal: str) -> float:
    other = "," if decimal == "." else "."
    if other not in cell and "_" not in cell:
        try:
            return float(cell.replace(",", "."))
        except ValueError:
            pass
    if cell.lower() in _MISSING:
        return math.nan
    cell = re.sub(
        r"(?<=\d)[\s'’](?=\d{3}(?!\d))", other, cell.replace("−", "-").replace("∞", "inf")
    )
    if "_" in cell or (other in cell and not _GROUPED[other].fullmatch(cell)):
        raise ValueError
    return float(re.sub(r"(?<=\d)[dD]", "e", cell.replace(other, "").replace(",", ".")))


def _rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    for raw in reader:
        cells = [cell.strip().strip("\u200b\ufeff") for cell in raw]
        if separator == " ":
            cells = [cell for cell in cells if cell and cell != "#"]
        if any(cells):
            yield reader.line_num, cells


def _numbers_in(cells: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)


def _fit(text: str, separator: str) -> bool:
    """Does this separator cut most of the first rows into several numbers?"""
    counts = [_numbers_in(cells) for _, cells in islice(_rows(text, separator), 200)]
    with_digits = sum(bool(re.match(r"\W*\d", line)) for line in text.split("\n")[:200])
    return sum(count > 1 for count in counts) * 2 > with_digits


def read_table(path: Path) -> Table:
    text, notice = read_text(path, LIMIT)
    try:
        separator = next((mark for mark in SEPARATORS if _fit(text[:200_000], mark)), None)
        rows = list(_rows(text, separator)) if separator else []
    except csv.Error as error:
        raise InputError(f"{path.name} cannot be read as CSV: {error}.") from None
    if separator is None:
        raise InputError(f"{path.name} holds no table of numbers.")
    rows = [row for row in rows if not row[1][0].startswith("#") or _numbers_in(row[1]) < 2]
    usual = Counter(count for _, cells in rows[:500] if (count := _numbers_in(cells)) > 1)
    if not usual:
        raise InputError(f"{path.name} holds no table of numbers.")
    typical = usual.most_common(1)[0][0]
    # Data starts at the first row with about as many numbers as is usual.
    first = next(k for k, (_, cells) in enumerate(rows) if _numbers_in(cells) * 2 > typical)
    width = max(k for k, cell in enumerate(rows[first][1]) if cell) + 1
    named = [cells for _, cells in rows[:first] if sum(map(bool, cells)) * 2 > width]
    # A row of units or notes may lie between the names and the data.
    heading = max(named, key=lambda cells: len(set(filter(None, cells))), default=[])
    width = max([width, *(k + 1 for k, cell in enumerate(heading) if cell)])
    names = [unicodedata.normalize("NFC", cell.lstrip("#% ")) for cell in heading]
    header = [name or f"column {k + 1}" for k, name in enumerate((names + [""] * width)[:width])]
    data = []
    for line, cells in rows[first:]:
        if cells == heading or cells[0].startswith("#"):
            continue
        if any(cells[width:]) or len(cells) < width:
            raise InputError(
                f"{path.name}, line {line}: {len(cells)} values where the table has "
                f"{width} columns."
            )
        data.append((line, cells[:width]))
    return Table(path.name, header, data, separator, notice)
