"""The method and the handler that a user's file defines."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from algorithms.basics.errors import InputError
from algorithms.basics.user_code import Script, report_errors_of
from algorithms.basics.words import listed
from algorithms.handlers.handler import Handler
from algorithms.methods.method import Method
from algorithms.methods.pymoo_bridge import ignores_seed, is_pymoo_algorithm, pymoo_title


class PlugIn(NamedTuple):
    """`notices` say what else the file holds, which is not used."""

    method: type[Method] | None
    handler: type[Handler] | None
    notices: tuple[str, ...]
    pymoo: Any = None


def plug_in(script: Script, names: Mapping[str, Any]) -> PlugIn:
    notices = script.clashes
    method = _defined_in(script, names, Method, notices)
    handler = _defined_in(script, names, Handler, notices)
    foreign = names.get("algorithm")
    if is_pymoo_algorithm(foreign) and method:
        notices.append(f"{method.__name__} is used, and the pymoo `algorithm` is not.")
    elif is_pymoo_algorithm(foreign):
        title = pymoo_title(foreign)
        if handler:
            notices.append(f"pymoo ranks by its own rule, so {handler.__name__} is not used.")
        if ignores_seed(foreign):
            notices.append(f"{title} does not follow the seed, so its runs differ.")
        elif getattr(foreign, "seed", None) is not None:
            notices.append("The run's seed is used in place of the pymoo algorithm's.")
        return PlugIn(None, None, tuple(notices), foreign)
    elif isinstance(foreign, type) and not (method or handler) and hasattr(foreign, "ask"):
        raise InputError(f"In {script.name}, write `algorithm = {foreign.__name__}()`.")
    return PlugIn(method, handler, tuple(notices))


def _defined_in(script: Script, names: Mapping[str, Any], base: type, notices: list[str]) -> Any:
    """The last subclass of `base` that a file itself defines."""
    own = [
        value
        for value in names.values()
        if isinstance(value, type) and issubclass(value, base)
        if value.__module__ == names["__name__"]
    ]
    if not own:
        return None
    chosen = own[-1]
    if unused := [kind.__name__ for kind in own if not issubclass(chosen, kind)]:
        notices.append(
            f"{chosen.__name__} is used, as the last {base.__name__} in the file, and not "
            f"{listed(unused)}."
        )
    report_errors_of(chosen, script.path)
    return chosen
