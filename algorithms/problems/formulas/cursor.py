"""A place in a formula's tokens, which the parser moves forward."""

from algorithms.problems.formulas.spelling import read_tokens
from algorithms.problems.formulas.tokens import FormulaError, Token
from algorithms.problems.formulas.vocabulary import Names

COMMA = "A comma is not a decimal point here. Write 1.5, not 1,5, and 1000, not 1,000."


class Cursor:
    def __init__(self, text: str, names: Names) -> None:
        self.text = text
        self.tokens, self.names = read_tokens(text, names)
        self.at = 0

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
            raise FormulaError(COMMA, (self.last.start, self.tokens[self.at + 1].end))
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
