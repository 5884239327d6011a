"""Cuts a formula into tokens, taking the symbols that people type or paste."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from algorithms.basics.errors import InputError

MAX_LENGTH = 50_000

Span = tuple[int, int]


class FormulaError(InputError):
    """A mistake in a formula. `span` is its place in the text."""

    def __init__(self, message: str, span: Span) -> None:
        super().__init__(message)
        self.span = span


class Token(NamedTuple):
    kind: str  # "number", "name", "superscript", "end", or the symbol itself
    text: str
    start: int
    end: int

    @property
    def span(self) -> Span:
        return self.start, self.end


_SPELLINGS = {
    "<=": ("<=", "=<", "≤", "≦", "⩽"),
    ">=": (">=", "=>", "≥", "≧", "⩾"),
    "=": ("==", "="),
    "^": ("**", "^", "ˆ"),
    "*": ("*", "×", "·", "⋅", "∙", "∗"),
    "/": ("/", "÷", "∕", "⁄"),
    "-": ("-", "−", "–", "—", "‐", "‑"),
    "(": ("(", "（"),
    ")": (")", "）"),
} | {symbol: (symbol,) for symbol in ("<", ">", "..", "+", "[", "]", ",", ":", ";", "|", "√")}
_SYMBOLS = {spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWER = str.maketrans(_RAISED + "⁻−", "0123456789--")
_PATTERN = re.compile(
    r"(?P<space>[\s\u200b\u2060\ufeff]+)"
    r"|(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<superscript>⁻?[{_RAISED}]+)"
    r"|(?P<unequal>!=|≠|<>)"
    rf"|(?P<symbol>{'|'.join(map(re.escape, sorted(_SYMBOLS, key=len, reverse=True)))})"
    r"|(?:(?:np|numpy|math)\.)?(?P<name>π|[^\W\d])"
)


def plain_name(name: str) -> str:
    """One spelling for names that look alike: x₁ is x1, and the micro sign is μ."""
    return unicodedata.normalize("NFKC", name)


def _continues_name(character: str) -> bool:
    if character in _RAISED or character in _SYMBOLS or character == "π":
        return False
    return ("a" + plain_name(character)).isidentifier()


def tokenise(text: str) -> Iterator[Token]:
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"A formula may have at most {MAX_LENGTH:,} characters.", (0, 1))
    start = 0
    while start < len(text):
        match = _PATTERN.match(text, start)
        if match is None:
            raise FormulaError(f"{text[start]!r} has no meaning in a formula.", (start, start + 1))
        kind, end = str(match.lastgroup), match.end()
        if kind == "unequal":
            raise FormulaError("'Not equal' cannot be searched for. Use <=, >= or =.", match.span())
        if kind == "name":
            while match[kind] != "π" and end < len(text) and _continues_name(text[end]):
                end += 1
            yield Token(kind, plain_name(text[match.start(kind) : end]), start, end)
        elif kind == "symbol":
            yield Token(_SYMBOLS[match[0]], match[0], start, end)
        elif kind != "space":
            yield Token(kind, match[0].translate(_LOWER), start, end)
        start = end
    yield Token("end", "", len(text), len(text))
