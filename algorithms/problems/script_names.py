"""What a Python file says that its problem would leave out."""

import ast
import difflib
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from types import ModuleType
from typing import Any

import numpy as np

from algorithms.basics.errors import InputError
from algorithms.basics.foreign import is_ours
from algorithms.basics.siblings import is_installed
from algorithms.basics.syntax import parse
from algorithms.problems.problem_file import SENSES
from algorithms.problems.scipy_forms import HOW_TO_CONSTRAIN, entries_of, is_constraint

CONSTRAINT_NAMES = ("inequalities", "equalities", "constraints")
READ_NAMES = (
    *SENSES,
    *CONSTRAINT_NAMES,
    *("variables", "bounds", "integrality", "vectorized", "vectorised", "best_known"),
)
_CONSTRAINT_WORD = re.compile(
    r"cons?|constr|cstrs?|\w*constraints?|(in)?eq(s|cons)?|ieqcons|(in)?equalit(y|ies)|nonlcon|ceq"
    r"|nlcs?|subject|restrictions?"
)
_MATRIX = re.compile(r"[Ab]_?(ub|eq|ineq)")
_NOT_READ = {
    "x0": "`x0` is not a start point here: the first population is drawn from the whole box. An "
    "evolution strategy has the parameter `start`.",
    "feasible_if": "`feasible_if` is not read in a Python file: every constraint must hold.",
    "best_x": "`best_x` is not read in a Python file.",
    "termination": "`termination` is not read: a run ends by its budget of evaluations.",
}
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def _loaded(node: ast.AST) -> set[str]:
    names = (part for part in ast.walk(node) if isinstance(part, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Load)}


def _changed(node: ast.AST) -> Iterator[str]:
    """The names that a statement binds, or whose objects it may change."""
    if isinstance(node, _SCOPES):
        yield node.name
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store):
        yield from _loaded(node.value)
    elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        if isinstance(node.value.func, ast.Attribute):  # as in inequalities.append(g)
            yield from _loaded(node.value.func.value)
    elif not isinstance(node, ast.Lambda | ast.comprehension):
        for child in ast.iter_child_nodes(node):
            yield from _changed(child)


def from_library(value: object) -> bool:
    return is_installed(str(getattr(value, "__module__", None) or ""))


class ScriptNames:
    """A file's top-level names, with its source to tell which of them build on which."""

    def __init__(self, source: str, values: Mapping[str, Any]) -> None:
        self.values = values
        self._statements = [
            statement
            for statement in parse(source).body
            if not (isinstance(statement, ast.If) and "__name__" in _loaded(statement.test))
        ]
        self._written = set(re.findall(r"\w+", source))
        modules = {name for name, value in values.items() if isinstance(value, ModuleType)}
        self._links = [(set(_changed(s)) - modules, _loaded(s)) for s in self._statements]

    def behind(self, roots: Iterable[str]) -> set[str]:
        """These names, and all that they are made from."""
        reached, count = set(roots), -1
        while len(reached) > count:
            count = len(reached)
            reached.update(*(used for changed, used in self._links if changed & reached))
        return reached

    def left_out(self, read: Collection[str], constrained: bool) -> list[str]:
        """Notices about names that are not `read`. A lost constraint is refused."""
        classes = [name for name, value in self.values.items() if _is_plug_in(value)]
        reached = self.behind([*read, *classes, "algorithm"])
        held = [item for name in read for item in entries_of(self.values.get(name))]
        held += [item.get("fun") for item in held if isinstance(item, Mapping)]
        notices = list(self._doubled(read))
        for name, value in self.values.items():
            if name in reached or name.startswith("_") or isinstance(value, type | ModuleType):
                continue
            if callable(value) and getattr(value, "__name__", "") == name and from_library(value):
                continue
            items = entries_of(value)
            if all(any(item is other for other in held) for item in items):
                continue
            meant = next(iter(difflib.get_close_matches(name.lower(), READ_NAMES, 1, 0.84)), "")
            misspelt = meant in CONSTRAINT_NAMES and meant not in read and _holds_rules(items)
            misspelt &= not name[-1].isdigit()
            if misspelt or _looks_like_constraint(name, items):
                message = f"`{name}` looks like a constraint, but is not read as one."
                # c1 may be a coefficient, and `import *` brings another module's helpers too.
                plain = name in self._written and not re.fullmatch(r"c_?\d+", name)
                if misspelt or (plain and not constrained):
                    raise InputError(
                        f"{message} {HOW_TO_CONSTRAIN} If it is none, call it `_{name}`."
                    )
                notices.append(f"{message} Add it to `inequalities` or `equalities` if it is one.")
            elif name in ("g", "h") and callable(value):
                notices.append(f"`{name}` is not used. {HOW_TO_CONSTRAIN}")
            elif name in _NOT_READ:
                notices.append(_NOT_READ[name])
            elif name in READ_NAMES:
                notices.append(f"`{name}` is not read: the problem is made without it.")
            elif meant and meant not in read:
                notices.append(f"`{name}` is not read. Did you mean `{meant}`?")
        return notices

    def _doubled(self, read: Collection[str]) -> Iterator[str]:
        unused: dict[str, int] = {}  # the line of each binding that nothing has used yet
        for statement in self._statements:
            if isinstance(statement, ast.FunctionDef):
                bound = [statement.name]
            else:
                for name in _loaded(statement):
                    unused.pop(name, None)
                if not isinstance(statement, ast.Assign):
                    continue
                bound = [target.id for target in statement.targets if isinstance(target, ast.Name)]
                if "variables" in bound and isinstance(statement.value, ast.Dict):
                    keys = Counter(ast.unparse(key) for key in statement.value.keys if key)
                    for key in (key for key, count in keys.items() if count > 1):
                        yield f"`variables` has {key} twice; only the last counts."
            for name in bound:
                if name in unused and (name in read or _is_constraint_name(name)):
                    yield (
                        f"`{name}` is set on line {unused[name]} and again on line "
                        f"{statement.lineno}; only the last counts."
                    )
                unused[name] = statement.lineno


def _is_plug_in(value: object) -> bool:
    bases = value.__mro__ if isinstance(value, type) else ()
    return any(is_ours(base) for base in bases)


def _holds_rules(items: list[Any]) -> bool:
    """Functions, SciPy's objects or formulas, perhaps in a dictionary: not plain data."""
    if any(map(is_constraint, items)):
        return True
    flat = [v for item in items for v in (item.values() if isinstance(item, Mapping) else [item])]
    return any(callable(v) or (isinstance(v, str) and bool(set(v) & set("<>=≤≥"))) for v in flat)


def _is_constraint_name(name: str) -> bool:
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", name)
    named = any(_CONSTRAINT_WORD.fullmatch(word.lower()) for word in words)
    return named or bool(re.fullmatch(r"[cgh]_?\d+", name))


def _looks_like_constraint(name: str, items: list[Any]) -> bool:
    if _MATRIX.fullmatch(name):
        return isinstance(items[0], list | tuple | np.ndarray | int | float)
    if any(map(is_constraint, items)):
        return True
    listed_functions = name in ("g", "h", "G", "H") and len(items) > 1
    return (listed_functions or _is_constraint_name(name)) and _holds_rules(items)
