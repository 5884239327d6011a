"""The choices that make a side-by-side comparison."""

from dataclasses import dataclass
from typing import NamedTuple

from algorithms.basics.errors import InputError
from algorithms.methods.algorithm import Algorithm
from algorithms.problems.problem import DELTA, Problem
from explorer.model.settings_text import parse_line
from explorer.model.setup import Setup

FEWEST, MOST = 2, 4


class Entrant(NamedTuple):
    algorithm: Algorithm
    parameters: str = ""  # as typed: name=value, ...

    @property
    def title(self) -> str:
        return (
            f"{self.algorithm.title}, {self.parameters}"
            if self.parameters
            else self.algorithm.title
        )


@dataclass(frozen=True)
class Comparison:
    problem: Problem
    entrants: tuple[Entrant, ...]
    preset: str = "classroom"
    seed: int = 1
    delta: float = DELTA
    evaluations: int = 12_000

    def setups(self) -> list[Setup]:
        """One δ and one budget for all, and the same way of drawing the first points."""
        if not FEWEST <= len(self.entrants) <= MOST:
            raise InputError(f"Compare from {FEWEST} to {MOST} runs, not {len(self.entrants)}.")
        found = []
        for algorithm, typed in self.entrants:
            own = parse_line(typed)
            if "delta" in own:
                raise InputError("All runs share one δ. Set it in the δ box, not as a parameter.")
            uniform = algorithm.method.uniform_start if algorithm.method else {}
            parameters = {**uniform, **own, "delta": self.delta}
            found.append(
                Setup(self.problem, algorithm, self.preset, self.seed, self.evaluations, parameters)
            )
            found[-1].check()
        return found
