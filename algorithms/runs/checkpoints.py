"""A bounded, evenly spaced set of saved states."""

from algorithms.state.search import Search

MOST = 256
MOST_BYTES = 12_000_000
FEWEST = 8


class Checkpoints:
    """When there are too many, every second one goes and the spacing doubles."""

    def __init__(self) -> None:
        self.states: dict[int, Search] = {}
        self.spacing = 1

    def offer(self, search: Search) -> None:
        if search.generation % self.spacing:
            return
        self.states[search.generation] = search.copy()
        size = search.population.rows.nbytes + search.archive.rows.nbytes
        size += sum(getattr(value, "nbytes", 0) for value in search.memory.values())
        if len(self.states) > min(MOST, max(FEWEST, MOST_BYTES // size)):
            self.spacing *= 2
            self.states = {g: state for g, state in self.states.items() if g % self.spacing == 0}

    def up_to(self, generation: int) -> Search | None:
        """The latest state at or before a generation. Copy it before changing it."""
        found = max((g for g in self.states if g <= generation), default=None)
        return None if found is None else self.states[found]

    def first(self, count: int) -> "Checkpoints":
        twin = Checkpoints()
        twin.spacing = self.spacing
        twin.states = {g: state for g, state in self.states.items() if g < count}
        return twin
