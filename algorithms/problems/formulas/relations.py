"""Parses one entry of the constraints, which may hold several: x, y >= 0 and x + y <= 1."""

from dataclasses import replace

from algorithms.problems.formulas.nodes import Node
from algorithms.problems.formulas.syntax import Parser
from algorithms.problems.formulas.tokens import FormulaError
from algorithms.problems.formulas.vocabulary import Names


def parse_relations(text: str, names: Names) -> list[Node]:
    """Constraints such as `a <= b` or `0 <= x <= 1`."""
    parser = Parser(text, names)
    if "and" not in parser.names:
        parser.tokens = [t._replace(kind="and") if t.text == "and" else t for t in parser.tokens]
    relations = _shared_relation(parser)
    while not parser.at_tight_comma() and parser.take(",", ";", "and"):
        comma = parser.last if parser.last.kind == "," else None
        parser.take("and")
        before, following = relations[-1], _shared_relation(parser)
        if comma and _may_share_bounds(before, following[-1]):
            raise FormulaError(
                "0 <= x, y <= 1 could bound both on both sides, or each on one. Write "
                "0 <= x <= 1 and 0 <= y <= 1, or 0 <= x and y <= 1.",
                comma.span,
            )
        relations += following
    parser.expect("end")
    return relations


def _may_share_bounds(before: Node, after: Node) -> bool:
    if len(before.signs) > 1 or len(after.signs) > 1 or before.signs[0] == "=":
        return False
    inner_names = {before.parts[-1].kind, after.parts[0].kind} <= {"name", "index"}
    return inner_names and before.signs[0][0] == after.signs[0][0]


def _shared_relation(parser: Parser) -> list[Node]:
    """x, y >= 0 is x >= 0 and y >= 0."""
    subjects = []
    while parser.next.kind == "name":
        start = parser.at
        subject = parser.atom()
        if subject.kind not in ("name", "index") or not parser.take(","):
            parser.at = start
            break
        subjects.append(subject)
    relation = parser.relation()
    if subjects and relation.parts[0].kind not in ("name", "index"):
        raise FormulaError("This needs <=, >= or =, and a right-hand side.", subjects[-1].span)
    shared = [replace(relation, parts=(subject, *relation.parts[1:])) for subject in subjects]
    return [*shared, relation]
