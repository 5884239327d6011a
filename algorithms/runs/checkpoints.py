"""A bounded, evenly spaced set of saved states."""

from algorithms.runs.shelf import Shelf, size_of
from algorithms.state.search import Search

MOST = 256
MOST_BYTES = 12_000_000
FEWEST = 8
NEAR = 128  # generations between the states that are kept of the stretch last run through
FAR = 256  # and between those on the shelf


class Checkpoints:
    """When there are too many, every second one goes and the spacing doubles.

    In a very long run, states in between go to the shelf, so that no seek replays far.
    """

    def __init__(self) -> None:
        self.states: dict[int, Search] = {}
        self.spacing = 1
        self._near: dict[int, Search] = {}
        self._shelf = Shelf()

    def offer(self, search: Search) -> None:
        if search.generation % self.spacing:
            return self._shelve(search)
        self.states[search.generation] = search.copy()
        if len(self.states) > _room_for(search):
            self.spacing *= 2
            for generation, state in self.states.items():
                if generation % self.spacing:
                    self._shelve(state)
            self.states = {g: state for g, state in self.states.items() if g % self.spacing == 0}

    def _shelve(self, search: Search) -> None:
        if not search.generation % FAR:
            self._shelf.put(search)

    def pass_by(self, search: Search) -> None:
        """For new and replayed generations, so that a short way back is quick in any run."""
        if self.spacing > NEAR and not search.generation % NEAR:
            self._near[search.generation] = search.copy()
            if len(self._near) > _room_for(search) // 8:
                del self._near[next(iter(self._near))]

    def up_to(self, generation: int) -> Search | None:
        """The latest state at or before a generation. Copy it before changing it."""
        states = self._near | self.states
        found = max((g for g in states if g <= generation), default=None)
        shelved = generation - generation % FAR
        if found is not None and found < shelved and shelved in self._shelf:
            return self._shelf.get(shelved)
        return None if found is None else states[found]

    def first(self, count: int) -> "Checkpoints":
        twin = Checkpoints()
        twin.spacing = self.spacing
        twin.states = {g: state for g, state in self.states.items() if g < count}
        return twin


def _room_for(search: Search) -> int:
    """How many states like this one may be kept."""
    return min(MOST, max(FEWEST, MOST_BYTES // size_of(search)))
