"""ODCOEA's inner loop."""

from algorithms.basics.kernel import Array, kernel
from algorithms.state.population import G, dominates


@kernel
def least_violating_dominator(front: Array, members: Array, a: int) -> int:
    """The row of `front` with the least G among those that dominate member a, or −1."""
    found = -1
    for k in range(len(front)):
        if dominates(front, k, members, a) and (found < 0 or front[k, G] < front[found, G]):
            found = k
    return found
