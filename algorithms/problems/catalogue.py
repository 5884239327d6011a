"""Problems by name or by path."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from algorithms.basics.errors import InputError
from algorithms.basics.files import ASSETS, read_text
from algorithms.basics.user_code import Script
from algorithms.basics.words import unknown
from algorithms.problems.formula_problem import ProblemError
from algorithms.problems.problem import Problem
from algorithms.problems.problem_file import parse_problem
from algorithms.problems.pymoo_problem import named_pymoo_problem
from algorithms.problems.python_problem import from_outline, problem_in
from algorithms.problems.sphere import Sphere

_FOLDER = ASSETS / "problems"


def problem_names() -> list[str]:
    stems = (path.stem for path in _FOLDER.glob("*.toml"))
    return ["sphere", *sorted(stems, key=lambda stem: (not stem[1:].isdigit(), stem))]


def load_problem(name: str | os.PathLike[str]) -> Problem:
    """A built-in problem, a .toml file, a .py file (which is run), or `pymoo:NAME`."""
    text = os.fspath(name)
    key, path = text.strip().lower(), Path(text).expanduser()
    if key == "sphere":
        return Sphere()
    if key in problem_names():
        path = _FOLDER / f"{key}.toml"
    elif key.startswith("pymoo:"):
        return named_pymoo_problem(key.removeprefix("pymoo:"))
    if path.suffix.lower() == ".py":
        return _from_script(Script.read(path))
    if path.suffix.lower() != ".toml" and not os.path.isfile(path):
        raise InputError(
            unknown("problem", text, problem_names()) + " Or give a .toml or .py file."
        )
    source, notice = read_text(path)
    try:
        problem = parse_problem(source, path.stem)
    except ValueError as error:
        message = f"{path.name}: {error}" + (f"\n{notice}" if notice else "")
        if isinstance(error, ProblemError):
            error.args = (message,)
            raise
        raise InputError(message) from None
    problem.notice = notice
    return problem


def _from_script(script: Script) -> Problem:
    if problem := problem_in(script, vars(script.run())):
        return problem
    raise InputError(
        f"{Path(script.path).name} defines no problem. It needs a dictionary `variables` and a "
        "function `minimize` or `maximize`."
    )


def rebuild(recipe: Mapping[str, Any], run_code: bool = False) -> Problem:
    """The inverse of `Problem.recipe`. Without `run_code`, a Python problem is only an outline."""
    if recipe["kind"] == "sphere":
        return Sphere(**recipe["geometry"])
    if recipe["kind"] == "file":
        return parse_problem(recipe["source"], recipe["name"])
    if run_code and "script" in recipe:
        return _from_script(Script(**recipe["script"]))
    problem = from_outline(recipe)
    if "attached" in recipe:
        problem.attached = rebuild(recipe["attached"], run_code).scenery
    return problem


def code_in(recipe: Mapping[str, Any]) -> dict[str, str]:
    """The Python files that `rebuild` would run, by path."""
    found = code_in(recipe["attached"]) if "attached" in recipe else {}
    if script := recipe.get("script"):
        found[script["path"]] = script["source"]
    return found
