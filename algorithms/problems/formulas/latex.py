"""The part of LaTeX that formulas may use."""

import re

SYMBOLS = {
    **dict.fromkeys(("le", "leq", "leqslant", "leqq"), "<="),
    **dict.fromkeys(("ge", "geq", "geqslant", "geqq"), ">="),
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("frac", "dfrac", "tfrac"), "fraction"),
    **dict.fromkeys(("lvert", "rvert", "vert"), "|"),
    **dict.fromkeys(("land", "wedge"), "and"),
    **{"lt": "<", "gt": ">", "div": "/", "{": "(", "}": ")"},
}
SERIES = {"sum": "sum", "∑": "sum", "prod": "prod", "∏": "prod"}
_GREEK_WORDS = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa"),
    *("lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi"),
    "omega",
)
GREEK = dict(zip(_GREEK_WORDS, "αβγδεζηθικλμνξπρστυφχψω", strict=True))
GREEK |= {word.title(): letter.upper() for word, letter in GREEK.items()}
_FUNCTIONS = (
    *("sin", "cos", "tan", "sec", "csc", "cot", "arcsin", "arccos", "arctan", "sinh", "cosh"),
    *("tanh", "exp", "ln", "log", "sqrt", "min", "max"),
)
_WRAPPED = re.compile(r"\\(?:text(?:rm|bf|it)?|math(?:rm|it|bf)|mbox|operatorname\*?)\{([^{}]*)\}")
_RELATION = r"(?:[<>=≤≥]|\\[lg]eq?(?:slant)?(?![A-Za-z]))"
_LAYOUT = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|limits|nonumber|notag)(?![A-Za-z])"
    r"|(?<!\\)\\[,;:! ]|\\(?:tag\*?|label)\{[^{}]*\}"
    r"|\A\s*(?:\$+|\\[(\[])|(?:\$+|\\[)\]]|\\\\)\s*\Z"
)
# Elsewhere & means "and", so it is alignment only beside a relation or at the start.
_ALIGNMENT = re.compile(rf"&(?=\s*{_RELATION})|(?P<kept>{_RELATION}\s*)&|\A[\s&]+")


def blanked(match: re.Match[str]) -> str:
    return " " * len(match[0])


def without_layout(text: str) -> str:
    """Spaces in place of what only arranges a formula, so that every character keeps its place."""
    text = _WRAPPED.sub(lambda m: f"{m[1]} ".rjust(len(m[0])), text)
    text = _LAYOUT.sub(blanked, text)
    return _ALIGNMENT.sub(lambda m: (m["kept"] or "").ljust(len(m[0])), text)


def name_of(command: str) -> str:
    """The letter or function that a command stands for, or ""."""
    return command if command in _FUNCTIONS else GREEK.get(command.removeprefix("var"), "")
