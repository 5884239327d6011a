"""A problem stated as formulas."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from algorithms.basics.errors import InputError
from algorithms.basics.kernel import Array
from algorithms.problems.formulas.compiler import Compiler, Value
from algorithms.problems.formulas.machine import execute
from algorithms.problems.formulas.syntax import Node, function_name, parse, parse_relation
from algorithms.problems.formulas.tokens import FormulaError, Span, plain_name, tokenise
from algorithms.problems.problem import MAX_CONSTRAINTS, Optimum, Problem, Variable


class ProblemError(InputError):
    """A mistake in one entry of a problem: `index` counts within `section`, from 0."""

    def __init__(
        self, cause: str, section: str, index: int = 0, text: str = "", span: Span | None = None
    ) -> None:
        self.cause, self.section, self.index, self.span = cause, section, index, span
        message = cause
        if span is not None:
            first = max(0, span[0] - 50)
            shown = text[first : span[0] + 50].replace("\n", " ")
            marks = " " * (span[0] - first) + "^" * min(max(1, span[1] - span[0]), 50)
            place = "the objective" if section == "objective" else f"{section[:-1]} {index + 1}"
            message = f"In {place}: {cause}\n    {shown}\n    {marks}"
        super().__init__(message)


class Constraint(NamedTuple):
    """`value` ≤ 0 or `value` = 0, beside the relation as it was written."""

    value: Node
    written: Node
    equality: bool


@contextmanager
def _reading(section: str, index: int, text: str) -> Iterator[None]:
    try:
        yield
    except FormulaError as error:
        raise ProblemError(str(error), section, index, text, error.span) from None


def _standard_forms(relation: Node) -> Iterator[Constraint]:
    for sign, left, right in zip(relation.signs, relation.parts, relation.parts[1:], strict=False):
        written = Node("compare", relation.span, "", (left, right), (sign,))
        low, high = (right, left) if sign.startswith(">") else (left, right)
        if high.kind == "number" and float(high.text) == 0:
            value = low
        elif low.kind == "number" and float(low.text) == 0:
            value = Node("negate", relation.span, "", (high,))
        else:
            value = Node("chain", relation.span, "", (low, high), ("-",))
        yield Constraint(value, written, sign == "=")


def _new_name(name: str, taken: Mapping[str, object], section: str, index: int) -> str:
    try:
        tokens = list(tokenise(name))
    except FormulaError:
        tokens = []
    if len(tokens) != 2 or tokens[0][:2] != ("name", plain_name(name)):
        cause = f"'{name}' cannot be a name. Start with a letter; use letters, digits and _."
    elif name.islower() and function_name(name) == name:
        cause = f"'{name}' is a function. Choose another name."
    elif plain_name(name) in taken:
        cause = f"The name '{name}' is used twice."
    else:
        return plain_name(name)
    raise ProblemError(cause, section, index)


class FormulaProblem(Problem):
    """Definitions are formulas, numbers, or (nested) lists of numbers."""

    source = ""  # the problem file's text

    def __init__(
        self,
        name: str,
        variables: Sequence[Variable],
        objective: str,
        constraints: Sequence[str] = (),
        definitions: Mapping[str, Any] | None = None,
        *,
        maximise: bool = False,
        optimum: Optimum | None = None,
        any_of: bool = False,
    ) -> None:
        if len(constraints) > MAX_CONSTRAINTS:
            raise ProblemError(
                f"A problem may have {MAX_CONSTRAINTS} constraints, not {len(constraints)}.",
                "constraints",
            )
        names: dict[str, None] = {}
        for index, variable in enumerate(variables):
            names[_new_name(variable.name, names, "variables", index)] = None
        compiler = Compiler(list(names))
        self.definitions: dict[str, Node | list[Any]] = {}
        for index, (key, entry) in enumerate((definitions or {}).items()):
            key = _new_name(key, compiler.names, "definitions", index)
            if isinstance(entry, list):
                self.definitions[key] = compiler.names[key] = entry
                continue
            with _reading("definitions", index, str(entry)):
                self.definitions[key] = node = parse(str(entry))
                compiler.names[key] = compiler.value(node)
        with _reading("objective", 0, objective):
            self.objective = parse(objective)
            f = compiler.value(self.objective)
        compiled: list[tuple[Constraint, Value]] = []
        for index, text in enumerate(constraints):
            with _reading("constraints", index, text):
                forms = _standard_forms(parse_relation(text))
                compiled += [(form, compiler.value(form.value)) for form in forms]
        compiled.sort(key=lambda pair: pair[0].equality)
        self.constraints = [constraint for constraint, _ in compiled]
        self.program = compiler.program([f, *(value for _, value in compiled)])
        equalities = sum(constraint.equality for constraint in self.constraints)
        super().__init__(
            name,
            variables,
            len(compiled) - equalities,
            equalities,
            maximise=maximise,
            optimum=optimum,
            any_of=any_of,
        )

    def measure(self, table: Array, start: int = 0) -> Array:
        return execute(*self.program, table, start)

    def recipe(self) -> dict[str, Any]:
        return {"kind": "file", "name": self.name, "source": self.source}
