"""Says which values a stepped variable takes."""

from collections.abc import Sequence
from typing import Protocol

from algorithms.basics.words import listed, number


class Stepped(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def lower(self) -> float: ...
    @property
    def step(self) -> float: ...
    @property
    def reach(self) -> tuple[float, float]: ...


def allowed_values(variable: Stepped) -> str:
    """All of a few values, or the first and the last of many: 2, 4, 6, …, 20."""
    first, last = variable.reach
    count = round((last - first) / variable.step) + 1
    values = [number(first + k * variable.step, 9) for k in range(count if count <= 6 else 3)]
    return ", ".join(values if count <= 6 else [*values, "…", number(last, 9)])


def skips_lower_bound(variable: Stepped) -> bool:
    return bool(variable.step) and variable.reach[0] - variable.lower > 1e-9 * variable.step


def step_notice(variables: Sequence[Stepped]) -> str:
    """A warning for whoever expects steps to be counted from the lower bound."""
    skipping = [variable for variable in variables if skips_lower_bound(variable)]
    if not skipping:
        return ""
    first = skipping[0]
    lower, step = number(first.lower, 9), number(first.step, 9)
    notice = (
        f"{first.name} takes the multiples of {step} within its bounds: {allowed_values(first)}. "
        f"To count from {lower}, declare an integer k from 0 and define "
        f"{first.name} = {lower} + {step}*k."
    )
    if others := listed(variable.name for variable in skipping[1:]):
        notice += f" The lower bound is no multiple of the step for {others} either."
    return notice
