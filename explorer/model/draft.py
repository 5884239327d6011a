"""A problem while it is being typed: four boxes of text over a TOML document."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from algorithms.basics.errors import InputError
from algorithms.problems.formula_problem import FormulaProblem, ProblemError
from algorithms.problems.problem_file import (
    OPTIMUM_KEYS,
    SENSES,
    parse_problem,
    quote_bare_keys,
    read_toml,
)

BOXES = ("variables", "definitions", "objective", "constraints")
BLANK = """\
name = "New problem"
minimize = "x^2 + y^2"
constraints = ["x + y >= 1"]

[variables]
x = [-2, 2]
y = [-2, 2]
"""
Fields = dict[str, str]  # the boxes, and "name", "sense" and "best_known"

_NUMBER = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|inf|∞)"
_NAME = r"(?P<name>[^\s<=≤\[(:∈]+)"
_AT_MOST = r"\s*(?:<=|<|≤)\s*"
_OPTIONS = r"(?P<options>(?:[\s,]*(?:integer|int|(?:step|count)\s*=?\s*" + _NUMBER + r"))*)\s*"
_FORMS = (
    rf"{_NAME}\s*(?:in\b|∈|=|:)?\s*[\[(]\s*(?P<low>{_NUMBER})\s*(?:[,;]|\.\.)\s*(?P<high>{_NUMBER})\s*[\])]",
    rf"(?P<low>{_NUMBER}){_AT_MOST}{_NAME}{_AT_MOST}(?P<high>{_NUMBER})",
)


@dataclass(frozen=True)
class Mistake:
    """`span` is its place in the text of one box."""

    message: str
    box: str = ""
    span: tuple[int, int] = (0, 0)


def _entries(text: str) -> list[tuple[int, str]]:
    """The lines that are not blank, each with the place where it starts."""
    return [(match.start(), match[0].rstrip()) for match in re.finditer(r"\S.*", text)]


def _value(text: str) -> int | float:
    text = text.replace("∞", "inf")
    return int(text) if re.fullmatch(r"[-+]?\d{1,15}", text) else float(text)


def _variable_line(name: str, entry: Any) -> str:
    table = entry if isinstance(entry, Mapping) else {"bounds": entry}
    options = "".join(f" {key} {value}" for key, value in table.items() if key != "bounds")
    return f"{name} in {table.get('bounds', '')}{options}"


def _variable(line: str, index: int) -> tuple[str, Any]:
    plain = line.replace("−", "-")
    match = next(filter(None, (re.fullmatch(form + _OPTIONS, plain) for form in _FORMS)), None)
    if match is None:
        raise ProblemError(
            "Write a variable as r in [1, 10] or 1 <= r <= 10, with a point for decimals. Add "
            "integer, step 0.5 or count 3 if you need it.",
            "variables",
            index,
        )
    bounds = [_value(match["low"]), _value(match["high"])]
    pairs = re.findall(rf"(step|count)\s*=?\s*({_NUMBER})", match["options"])
    options: dict[str, Any] = {"step": 1} if "int" in match["options"] else {}
    options |= {key: _value(value) for key, value in pairs}
    return match["name"], {"bounds": bounds, **options} if options else bounds


def _definition(line: str, index: int) -> tuple[str, Any]:
    name, equals, formula = (part.strip() for part in line.partition("="))
    if not equals:
        raise ProblemError("Write a definition as name = formula.", "definitions", index)
    if formula.startswith("["):
        try:
            return name, read_toml(f"v = {formula}")["v"]
        except ValueError:
            pass  # square brackets in a formula
    return name, formula


def _one_line(value: Any) -> str:
    return " ".join(str(value).split())


class Draft:
    """Only what differs from the file as it was opened is rewritten, so its comments stay."""

    def __init__(self, source: str) -> None:
        self.source = source
        data = {key.lower(): value for key, value in read_toml(source).items()}
        sense = next((key for key in SENSES if key in data), "minimize")
        constraints = data.get("constraints", [])
        try:
            self.fields: Fields = {
                "name": str(data.get("name", "")),
                "sense": "maximize" if SENSES[sense] else "minimize",
                "best_known": str(data.get("best_known", "")),
                "objective": _one_line(data.get(sense, "")),
                "constraints": "\n".join(
                    map(_one_line, [constraints] if isinstance(constraints, str) else constraints)
                ),
                "variables": "\n".join(
                    _variable_line(*item) for item in data.get("variables", {}).items()
                ),
                "definitions": "\n".join(
                    f"{k} = {_one_line(v)}" for k, v in data.get("definitions", {}).items()
                ),
            }
        except (AttributeError, TypeError):
            parse_problem(source)  # which names the cause
            raise

    def alters_problem(self, fields: Fields) -> bool:
        return any(fields[key].split() != self.fields[key].split() for key in (*BOXES, "sense"))

    def text(self, fields: Fields) -> str:
        """The problem file. Formulas are written as typed, right or wrong."""
        import tomlkit

        document = tomlkit.parse(quote_bare_keys(self.source))
        keys = {key.lower(): key for key in document}
        changed = {key for key in fields if fields[key] != self.fields[key]}

        def put(key: str, value: Any) -> None:
            document[keys.get(key, key)] = value

        if "name" in changed:
            put("name", fields["name"])
        if changed & {"sense", "objective"}:
            old = next((key for key in SENSES if key in keys), fields["sense"])
            put(old, _one_line(fields["objective"]))
        if self.alters_problem(fields) or "best_known" in changed:  # what was known no longer holds
            for key in (keys.keys() & set(OPTIMUM_KEYS)) - {"best_known"}:
                del document[keys[key]]
        if not fields["best_known"].strip():
            document.pop(keys.get("best_known", ""), None)
        elif "best_known" in changed:
            if not re.fullmatch(_NUMBER, typed := fields["best_known"].strip().replace("−", "-")):
                raise InputError(f"The best known f must be a number or empty, not '{typed}'.")
            put("best_known", _value(typed))
        if "constraints" in changed:
            lines = [line for _, line in _entries(fields["constraints"])]
            if not isinstance(document.get(keys.get("constraints", "")), list):
                put("constraints", tomlkit.array().multiline(True))
            _update_list(document[keys.get("constraints", "constraints")], lines)
        for box, read in (("variables", _variable), ("definitions", _definition)):
            if box in changed:
                entries: dict[str, Any] = {}
                for index, (_, line) in enumerate(_entries(fields[box])):
                    name, value = read(line, index)
                    if name in entries:
                        raise ProblemError(f"The name '{name}' is used twice.", box, index)
                    entries[name] = value
                if box not in keys:
                    put(box, tomlkit.table())
                _update_table(document[keys.get(box, box)], entries)
        text = tomlkit.dumps(document)
        if "sense" in changed:
            text = re.sub(r"(?im)^(\s*)(min|max)imi[sz]e\b", rf"\1{fields['sense']}", text, count=1)
        return text

    def problem(self, fields: Fields) -> FormulaProblem | Mistake:
        try:
            return parse_problem(self.text(fields))
        except ProblemError as error:
            return _located(error, fields[error.section])
        except ValueError as error:
            return Mistake(str(error))


def _located(error: ProblemError, text: str) -> Mistake:
    entries = _entries(text)
    if error.index >= len(entries):
        return Mistake(error.cause, error.section)
    start, line = entries[error.index]
    if error.span is None:
        return Mistake(error.cause, error.section, (start, start + len(line)))
    if error.section == "definitions":
        start += len(line) - len(line.partition("=")[2].lstrip())
    first, last = error.span
    if error.section == "objective":  # it was joined into one line, so count its words again
        kept = [k for match in re.finditer(r"\S+\s?", text) for k in range(*match.span())]
        first, last, start = (*((kept + [len(text)] * 2)[k] for k in error.span), 0)
    return Mistake(error.cause, error.section, (start + first, start + last))


def _update_list(array: Any, lines: list[str]) -> None:
    """Change as few items as possible: a comment belongs to its item."""
    steps = SequenceMatcher(None, [_one_line(item) for item in array], lines, False).get_opcodes()
    for kind, a, b, c, d in reversed(steps):
        if kind != "equal":
            shared = min(b - a, d - c)
            for k in range(shared):
                array[a + k] = lines[c + k]
            for k in reversed(range(a + shared, b)):
                del array[k]
            for k in range(shared, d - c):
                array.insert(a + k, lines[c + k])


def _update_table(table: Any, entries: dict[str, Any]) -> None:
    import tomlkit

    for name in [name for name in table if name not in entries]:
        del table[name]
    # Order matters, and a table can only grow at its end: move what comes after the first change.
    old = list(table)
    first = next(
        (k for k, (a, b) in enumerate(zip(old, entries, strict=False)) if a != b), len(old)
    )
    moved = {name: table[name] for name in old[first:]}
    for name in moved:
        del table[name]
    for name, value in entries.items():
        if name in moved:
            table[name] = moved[name]
        current = table[name].unwrap() if name in table and hasattr(table[name], "unwrap") else None
        if current != value and _one_line(current) != value:
            if isinstance(value, dict):
                inline = tomlkit.inline_table()
                inline.update(value)
                value = inline
            table[name] = value
