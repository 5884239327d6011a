"""Parses a formula into a tree. What could be read in two ways is refused, never guessed."""

import math
from dataclasses import dataclass

from algorithms.problems.formulas.tokens import FormulaError, Span, Token, tokenise

MAX_DEPTH = 60
RELATIONS = ("<=", "<", ">=", ">", "=")
_COMMA = "A comma is not a decimal point here. Write 1.5, not 1,5, and 1000, not 1,000."


@dataclass(frozen=True)
class Node:
    """One piece of a formula.

    kind       text       parts                          signs
    number     as typed
    name       the name
    index      the name   one per pair of brackets
    call       function   arguments
    negate                the operand
    power                 base, exponent
    chain                 operands, left to right        + - or * / between them
    compare               two or more sides              <= < >= > = between them
    range      variable   first, last
    fold       function   ranges, then the body
    cases                 condition, value, ..., otherwise
    """

    kind: str
    span: Span
    text: str = ""
    parts: tuple["Node", ...] = ()
    signs: tuple[str, ...] = ()


def parse(text: str) -> Node:
    """A formula with no comparison in it."""
    parser = _Parser(text)
    node = parser.sum()
    if parser.next.kind in RELATIONS:
        raise FormulaError(
            f"'{parser.next.text}' belongs in a constraint. Give only the formula here.",
            parser.next.span,
        )
    parser.expect("end")
    return node


def parse_relation(text: str) -> Node:
    """A constraint, such as `a <= b` or `0 <= x <= 1`."""
    parser = _Parser(text)
    node = parser.relation()
    parser.expect("end")
    return node


def _joined(kind: str, parts: list[Node], signs: list[str]) -> Node:
    if len(parts) == 1:
        return parts[0]
    return Node(kind, (parts[0].span[0], parts[-1].span[1]), "", tuple(parts), tuple(signs))


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = list(tokenise(text))
        self.at = 0
        self.depth = 0
        self.inside_bars = False

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    @property
    def last(self) -> Token:
        return self.tokens[self.at - 1]

    def take(self, *kinds: str) -> bool:
        if self.next.kind not in kinds:
            return False
        self.at += 1
        return True

    def expect(self, kind: str) -> None:
        if self.take(kind):
            return
        if self.at_tight_comma():
            raise FormulaError(_COMMA, (self.last.start, self.tokens[self.at + 1].end))
        if kind == "end":
            raise FormulaError(f"'{self.next.text}' is not expected here.", self.next.span)
        found = f"before '{self.next.text}'" if self.next.text else "at the end"
        wanted = "A name" if kind == "name" else f"'{kind}'"
        raise FormulaError(f"{wanted} is missing {found}.", self.next.span)

    def at_tight_comma(self) -> bool:
        """Is the next token a comma with digits hard against both sides?"""
        if self.next.kind != ",":
            return False
        before, after = self.last, self.tokens[self.at + 1]
        return before.kind == after.kind == "number" and before.end + 1 == after.start

    def relation(self) -> Node:
        parts, signs = [self.sum()], []
        while self.take(*RELATIONS):
            signs.append(self.last.kind)
            parts.append(self.sum())
        if not signs:
            if self.next.kind not in ("end", ":"):
                self.expect("end")
            raise FormulaError("This needs <=, >= or =, and a right-hand side.", parts[0].span)
        node = _joined("compare", parts, signs)
        if len({sign[0] for sign in signs}) > 1:
            raise FormulaError("The signs of a chain must all point one way. Split it.", node.span)
        return node

    def sum(self) -> Node:
        parts, signs = [self.product()], []
        while self.take("+", "-"):
            signs.append(self.last.kind)
            parts.append(self.product())
        return _joined("chain", parts, signs)

    def product(self) -> Node:
        parts, signs = [self.signed()], list[str]()
        while True:
            if self.take("*", "/"):
                signs.append(self.last.kind)
            elif self.at_unwritten_product():
                if signs and signs[-1] == "/":
                    raise FormulaError(
                        "This is ambiguous: 1/2x could be (1/2)*x or 1/(2*x). Add brackets.",
                        (parts[-2].span[0], self.next.end),
                    )
                signs.append("*")
            elif self.next.kind == "number":
                raise FormulaError(f"A sign is missing before {self.next.text}.", self.next.span)
            else:
                return _joined("chain", parts, signs)
            parts.append(self.signed())

    def at_unwritten_product(self) -> bool:
        kind = self.next.kind
        return kind in ("name", "(", "√") or (kind == "|" and not self.inside_bars)

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise FormulaError(f"A formula may nest {MAX_DEPTH} levels deep.", self.next.span)
        start = self.next.start
        if self.take("-"):
            operand = self.signed()
            node = Node("negate", (start, operand.span[1]), parts=(operand,))
        elif self.take("√"):
            operand = self.signed() if self.next.kind == "√" else self.atom()
            self.refuse_run_on(start, "√2x could be √(2*x) or √(2)*x")
            node = self.power(Node("call", (start, self.last.end), "sqrt", (operand,)))
        else:
            node = self.signed() if self.take("+") else self.power(self.atom())
        self.depth -= 1
        return node

    def refuse_run_on(self, start: int, readings: str) -> None:
        touching = self.last.end == self.next.start and self.last.kind in ("number", "name")
        if touching and self.next.kind == "name":
            raise FormulaError(
                f"This is ambiguous: {readings}. Add brackets or *.", (start, self.next.end)
            )

    def power(self, base: Node) -> Node:
        if self.take("superscript"):
            exponent = Node("number", self.last.span, self.last.text)
        elif self.take("^"):
            exponent = self.signed()
            self.refuse_run_on(base.span[0], "a^2x could be a^(2*x) or (a^2)*x")
        else:
            return base
        return Node("power", (base.span[0], self.last.end), parts=(base, exponent))

    def atom(self) -> Node:
        token = self.next
        if self.take("number"):
            if math.isinf(float(token.text)):
                raise FormulaError(f"{token.text[:20]} is too large a number.", token.span)
            return Node("number", token.span, token.text)
        if self.take("name"):
            return self.named(token)
        if self.take("(", "[", "|"):
            inner = self.enclosed(bars=token.kind == "|")
            self.expect({"(": ")", "[": "]", "|": "|"}[token.kind])
            if token.kind == "|":
                return Node("call", (token.start, self.last.end), "abs", (inner,))
            return inner
        found = f"before '{token.text}'" if token.text else "at the end"
        raise FormulaError(f"A number or a name is missing {found}.", token.span)

    def enclosed(self, bars: bool = False) -> Node:
        outer, self.inside_bars = self.inside_bars, bars
        node = self.sum()
        self.inside_bars = outer
        return node

    def named(self, name: Token) -> Node:
        indices = []
        while self.take("["):
            indices.append(self.enclosed())
            self.expect("]")
        if indices:
            return Node("index", (name.start, self.last.end), name.text, tuple(indices))
        function = function_name(name.text)
        if not (function and self.take("(")):
            return Node("name", name.span, name.text)
        if function == "cases":
            kind, parts = "cases", self.branches()
        elif self.next.kind == "name" and self.tokens[self.at + 1].kind == "=":
            kind, parts = "fold", [*self.ranges(), self.enclosed()]
        else:
            kind, parts = "call", self.arguments(function)
        self.expect(")")
        return Node(kind, (name.start, self.last.end), function, tuple(parts))

    def arguments(self, function: str) -> list[Node]:
        parts, tight = [self.enclosed()], None
        while self.next.kind == ",":
            tight = self.next.span if self.at_tight_comma() else tight
            self.at += 1
            parts.append(self.enclosed())
        if tight and (len(parts) > 2 or function in UNARY):
            raise FormulaError(_COMMA + " Between arguments, put a space after the comma.", tight)
        return parts

    def ranges(self) -> list[Node]:
        found: list[Node] = []
        while not found or self.take(","):
            name = self.next
            self.expect("name")
            self.expect("=")
            first = self.sum()
            self.expect("..")
            ends = (first, self.sum())
            found.append(Node("range", (name.start, self.last.end), name.text, ends))
            if len(found) > MAX_DEPTH:
                raise FormulaError(f"A formula may nest {MAX_DEPTH} levels deep.", name.span)
        self.expect(":")
        return found

    def branches(self) -> list[Node]:
        parts: list[Node] = []
        while self.next.text.lower() != "otherwise":
            parts.append(self.relation())
            self.expect(":")
            parts.append(self.enclosed())
            if not self.take(";"):
                raise FormulaError("cases(...) must end with '; otherwise: value'.", self.next.span)
        self.at += 1
        self.expect(":")
        return [*parts, self.enclosed()]


UNARY = (
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "ln"),
    *("log10", "log2", "sqrt", "abs", "floor", "ceil", "round", "sign"),
)
FUNCTIONS = (*UNARY, "min", "max", "sum", "prod", "pow", "cases")
_ALIASES = {
    **{"log": "ln", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "fabs": "abs"},
    **{"minimum": "min", "maximum": "max", "power": "pow", "product": "prod"},
}


def function_name(name: str) -> str:
    """The function that a name stands for, in any case, or ""."""
    name = _ALIASES.get(name.lower(), name.lower())
    return name if name in FUNCTIONS else ""
