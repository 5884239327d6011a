"""Choosing parents, making children and evaluating them."""

from algorithms.basics.words import counted, number
from algorithms.phases.phase import Phase
from algorithms.state.population import Population
from algorithms.state.variation import Brood


class Chosen(Phase):
    """`how` is a sentence, with {count} and {feasible} to be filled in."""

    name = "choose"

    def __init__(self, parents: Population, how: str) -> None:
        self.chosen, self.how = parents, how

    @property
    def text(self) -> str:
        assert self.chosen is not None
        return self.how.format(count=len(self.chosen), feasible=self.chosen.feasible.sum())


class Varied(Phase):
    def __init__(self, brood: Brood, name: str = "vary") -> None:
        self.broods, self.name = (brood,), name

    @property
    def text(self) -> str:
        return self.broods[0].variation.summary()


class Evaluated(Phase):
    name = "evaluate"

    def __init__(self, children: Population) -> None:
        self.evaluated = children

    @property
    def text(self) -> str:
        points = self.evaluated
        assert points is not None
        feasible, undefined = points.feasible, int(points.undefined.sum())
        text = f"f and the constraints are computed for {counted(len(points), 'point')}. "
        if feasible.any():
            best = points.problem.sign * points.cost[feasible].min()
            verb = "is" if feasible.sum() == 1 else "are"
            text += f"{feasible.sum()} {verb} feasible, the best with f = {number(best, 6)}."
        else:
            text += (
                f"None is feasible; the least violation is G = {number(points.violation.min())}."
            )
        if undefined:
            text += (
                f" {undefined} {'is' if undefined == 1 else 'are'} undefined and will rank last."
            )
        return text


class Sampled(Evaluated):
    """The first population, made and evaluated."""

    name = "start"

    def __init__(self, brood: Brood, population: Population) -> None:
        self.broods, self.evaluated = (brood,), population

    @property
    def text(self) -> str:
        return f"{self.broods[0].variation.summary()} {super().text}"
