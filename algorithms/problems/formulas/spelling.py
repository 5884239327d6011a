"""Second readings of names that a problem does not declare: x_1 for x1, x_i, x1x2, ½x, 1_000.

A declared name is never read again, so no spelling here can change what a stored problem means.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from algorithms.problems.formulas.tokens import FormulaError, Token, plain_name, tokenise
from algorithms.problems.formulas.vocabulary import Names

_FRACTIONS = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
RAISED_LETTERS = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"


def read_tokens(text: str, names: Names) -> tuple[list[Token], Names]:
    """The tokens, and the names with those of the formula's own ranges added."""
    typed = list(tokenise(text))
    if any(token.kind in ("..", "series") for token in typed):
        triples = zip(typed, typed[1:], typed[2:], strict=False)
        indices = (b.text for a, b, c in triples if a.kind in ("(", ",", "{") and c.kind == "=")
        names = replace(names, indices=frozenset(indices))
    tokens: list[Token] = []
    for token in typed:
        last = tokens[-1] if tokens else Token("start", "", -1, -1)
        touching = last.end == token.start
        if token.kind == "{" and touching and last.kind == "name" and last.text.endswith("_"):
            tokens[-1:] = [last._replace(text=last.text[:-1]), token._replace(kind="_{")]
        elif token.kind != "name" or names.stands_alone(token.text):
            tokens.append(token)
        elif touching and last.text.isdigit() and re.fullmatch(r"(_\d{3})+", token.text):
            tokens[-1] = last._replace(text=last.text + token.text.replace("_", ""), end=token.end)
        elif text[token.start] in _FRACTIONS and last.kind in ("number", "name"):
            raise FormulaError("Put a sign before the fraction: 2 + ½, 2*½ or x^½.", token.span)
        else:
            tokens += _undeclared(token, text, names)
    return tokens, names


def _undeclared(token: Token, text: str, names: Names) -> Iterator[Token]:
    name, start, end = token.text, token.start, token.end
    typed = text[start:end]
    stem, _, subscript = name.rpartition("_")
    factors = re.findall(r"\D+\d+", name)
    if any(letter in RAISED_LETTERS for letter in typed):
        raise FormulaError("Write a power with ^, as in e^x or e^(2x).", token.span)
    if names.stands_alone(name):
        yield token
    elif subscript in names.indices and names.takes_index(stem):
        for kind, word in (("name", stem), ("[", "["), ("name", subscript), ("]", "]")):
            yield Token(kind, word, start, end)
    elif declared := names.declared(name):
        yield token._replace(text=declared)
    elif subscript.isdigit() and names.takes_index(stem):
        for kind, word in (("name", stem), ("[", "["), ("number", subscript), ("]", "]")):
            yield Token(kind, word, start, end)
    elif typed[0] in _FRACTIONS or (name[0] == "π" and typed[0] != "\\"):
        yield from _symbol_and_rest(token, text, names)
    elif "".join(factors) == name and all(map(names.declared, factors)):
        for k, factor in enumerate(factors, 1):
            stop = end if k == len(factors) else start + len(factor)
            yield Token("name", names.declared(factor), start, stop)
            start = stop
    else:
        yield token


def _symbol_and_rest(token: Token, text: str, names: Names) -> Iterator[Token]:
    symbol, split = plain_name(text[token.start]), token.start + 1
    for piece in list(tokenise(symbol if symbol == "π" else f"({symbol})"))[:-1]:
        yield piece._replace(start=token.start, end=split)
    if rest := token.text.removeprefix(symbol):
        if rest == token.text or rest[0] == "π" or rest[0].isdigit():
            raise FormulaError("Put * between these factors.", token.span)
        yield from _undeclared(Token("name", rest, split, token.end), text, names)
