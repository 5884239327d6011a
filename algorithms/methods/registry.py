"""Algorithms by name: the papers' own, any engine with any handler, and users' files."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from algorithms.basics.errors import InputError
from algorithms.basics.parameters import Curve, Parameter, Settings, settle
from algorithms.basics.user_code import Script
from algorithms.basics.words import unknown
from algorithms.handlers.handler import Handler
from algorithms.handlers.registry import HANDLERS
from algorithms.methods.cmode import Cmode
from algorithms.methods.differential_evolution import DifferentialEvolution
from algorithms.methods.evolution_strategy import EvolutionStrategy, ImprovedStrategy
from algorithms.methods.genetic_algorithm import GeneticAlgorithm
from algorithms.methods.hea_act import HeaAct
from algorithms.methods.method import TOLERANCE, Method
from algorithms.methods.odcoea import Odcoea
from algorithms.methods.plug_in import plug_in
from algorithms.methods.plug_in_names import clashes, curve_name
from algorithms.methods.pymoo_bridge import named_pymoo_method
from algorithms.problems.problem import Problem

ENGINES: dict[str, type[Method]] = {
    engine.name: engine
    for engine in (EvolutionStrategy, ImprovedStrategy, DifferentialEvolution, GeneticAlgorithm)
}
NAMED: dict[str, tuple[str, type[Method]]] = {  # each with its method's default handler
    "isres": ("ISRES", ImprovedStrategy),
    "sres": ("SRES", EvolutionStrategy),
    "cmode": ("CMODE", Cmode),
    "hea-act": ("HEA-ACT", HeaAct),
    "odcoea": ("ODCOEA", Odcoea),
    "tessema": ("Tessema's GA", GeneticAlgorithm),
}
# Pairs whose results a correction has changed. A method or a handler declares its own `revision`.
REVISIONS = {("es", "act"): 1, ("ies", "act"): 1}


@dataclass(frozen=True)
class Algorithm:
    """A method and its handler, with all that they declare."""

    name: str
    title: str
    method: type[Method]
    handler: type[Handler]
    scripts: tuple[Script, ...] = ()  # the users' files that it came from
    doubts: tuple[str, ...] = ()  # about how those files were read

    @property
    def revision(self) -> int:
        """It rises with each correction of the results, so that a study can tell old from new."""
        pair = REVISIONS.get((self.method.name, self.handler.name), 0)
        own = (getattr(part, "revision", 0) for part in (self.method, self.handler))
        return pair + sum(revision for revision in own if isinstance(revision, int))

    @property
    def notices(self) -> list[str]:
        """What the author of its files should know."""
        return [*self.doubts, *clashes(self.method, self.handler)] if self.scripts else []

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        declared = {p.name: p for p in (*self.method.parameters, *self.handler.parameters)}
        delta = declared.pop("delta", TOLERANCE)
        return (*declared.values(), delta)

    @property
    def presets(self) -> dict[str, Settings]:
        """Each is complete: it falls back on the paper preset, and holds "evaluations"."""
        known = {"evaluations", *(parameter.name for parameter in self.parameters)}
        declared = {"paper": {}, "classroom": {}, **self.method.presets}
        paper = {**Method.presets["paper"], **declared["paper"]}
        return {
            name: {key: value for key, value in {**paper, **values}.items() if key in known}
            for name, values in declared.items()
        }

    @property
    def steps(self) -> dict[str, str]:
        steps = self.method.steps.items()
        return {name: line.replace("{handler}", self.handler.idea) for name, line in steps}

    @property
    def curves(self) -> tuple[Curve, ...]:
        declared = (*self.method.curves, *self.handler.curves)
        return tuple(replace(curve, name=curve_name(curve.name)) for curve in declared)

    def number_of(self, generation: int) -> int:
        """What a generation is called: a log may count 5, 10, 15."""
        return self.method.numbers[generation] if self.method.numbers else generation

    def generation_called(self, number: int) -> int:
        return bisect_left(self.method.numbers, number) if self.method.numbers else number

    def settings(self, preset: str, parameters: Settings) -> tuple[dict[str, Any], int]:
        """Every parameter's checked value, and the preset's budget."""
        if preset not in self.presets:
            raise InputError(unknown(f"preset of {self.name}", preset, self.presets))
        values = dict(self.presets[preset])
        budget = values.pop("evaluations")
        return settle(self.parameters, values, parameters), budget

    def build(self, problem: Problem, settings: Settings) -> Method:
        return self.method(problem, settings, self.handler(problem, settings))


def with_default_handler(
    name: str, title: str, method: type[Method], scripts: tuple[Script, ...] = ()
) -> Algorithm:
    handler = HANDLERS[method.default_handler] if method.default_handler else Handler
    return Algorithm(name, title, method, handler, scripts)


def find_algorithm(name: str, stored: Mapping[str, str] | None = None) -> Algorithm:
    """Naming a .py file runs it. `stored` gives such files' text in place of the disk's."""
    name = str(name).strip()
    if name.lower() in NAMED:
        return with_default_handler(name.lower(), *NAMED[name.lower()])
    if name.lower().startswith("pymoo:"):
        method = named_pymoo_method(name.split(":", 1)[1])
        return with_default_handler(name.lower(), method.title, method)
    engine, plus, handler = (part.strip() for part in name.partition("+"))
    if plus and engine.lower() in ENGINES:
        return _combined(ENGINES[engine.lower()], handler, stored)
    if name.lower().endswith(".py"):
        return _from_script(_script(name, stored))
    if plus:
        raise InputError(unknown("engine", engine, ENGINES))
    if name.lower() in ENGINES:
        raise InputError(f"'{name}' is an engine. Add a handler, as in {name}+feasibility.")
    if name.lower() in HANDLERS:
        raise InputError(f"'{name}' is a handler. Add an engine, as in es+{name}.")
    raise InputError(unknown("algorithm", name, NAMED) + " Or combine ENGINE+HANDLER.")


def _combined(engine: type[Method], name: str, stored: Mapping[str, str] | None) -> Algorithm:
    if name.lower().endswith(".py"):
        script = _script(name, stored)
        _, handler, doubts = plug_in(script, vars(script.run()))
        if handler is None:
            raise InputError(f"{Path(name).name} defines no subclass of Handler.")
        return replace(_pair(engine, handler, script), doubts=doubts)
    if name.lower() not in HANDLERS:
        raise InputError(unknown("handler", name, HANDLERS))
    return _pair(engine, HANDLERS[name.lower()])


def _pair(engine: type[Method], handler: type[Handler], *scripts: Script) -> Algorithm:
    if shared := {p.name for p in engine.parameters} & {p.name for p in handler.parameters}:
        raise InputError(
            f"{engine.name} has a parameter '{shared.pop()}' too. Rename the handler's."
        )
    name = scripts[0].path if scripts else handler.name
    return Algorithm(
        f"{engine.name}+{name}", f"{engine.title} + {handler.title}", engine, handler, scripts
    )


def _script(name: str, stored: Mapping[str, str] | None) -> Script:
    if stored is None:
        return Script.read(Path(name).expanduser())
    if name not in stored:
        raise InputError(f"The code of {name} is not among what was stored.")
    return Script(name, stored[name])


def algorithm_in(script: Script, names: Mapping[str, Any]) -> Algorithm | None:
    """The algorithm that a file defines. A lone handler runs on the evolution strategy."""
    method, handler, doubts = plug_in(script, names)
    if method is None:
        return (
            replace(_pair(EvolutionStrategy, handler, script), doubts=doubts) if handler else None
        )
    if handler:
        return Algorithm(script.path, method.title, method, handler, (script,), doubts)
    if method.default_handler and method.default_handler not in HANDLERS:
        raise InputError(unknown("handler", method.default_handler, HANDLERS))
    return replace(
        with_default_handler(script.path, method.title, method, (script,)), doubts=doubts
    )


def _from_script(script: Script) -> Algorithm:
    if algorithm := algorithm_in(script, vars(script.run())):
        return algorithm
    raise InputError(
        f"{Path(script.path).name} defines no subclass of Method or Handler, and no pymoo "
        "`algorithm`."
    )
