"""Random numbers for kernels: NumPy's SFC64 stream, with its state in a four-word array.

A NumPy `Generator` takes longer to pass into a kernel than a CMODE generation takes to compute.
An array is also simple to checkpoint, and the stream cannot change with NumPy's version.
"""

import math

import numpy as np

from algorithms.basics.kernel import Array, kernel


def seeded(seed: int) -> Array:
    return np.array(np.random.SFC64(seed).state["state"]["state"], dtype=np.uint64)


@kernel
def _step(a: np.uint64, b: np.uint64, c: np.uint64, count: np.uint64) -> tuple[np.uint64, ...]:
    """64 random bits, and the next state."""
    result = a + b + count
    turned = (c << np.uint64(24)) | (c >> np.uint64(40))
    a, b = b ^ (b >> np.uint64(11)), c + (c << np.uint64(3))
    return result, a, b, turned + result, count + np.uint64(1)


@kernel
def word(rng: Array) -> np.uint64:
    """The next 64 random bits."""
    result, rng[0], rng[1], rng[2], rng[3] = _step(rng[0], rng[1], rng[2], rng[3])
    return result


@kernel
def fill_words(rng: Array, words: Array, many: int) -> None:
    """The same as `word` for each of words[:many], with the state in registers meanwhile."""
    a, b, c, count = rng[0], rng[1], rng[2], rng[3]
    for k in range(np.uint64(many)):
        words[k], a, b, c, count = _step(a, b, c, count)
    rng[0], rng[1], rng[2], rng[3] = a, b, c, count


@kernel
def uniform(rng: Array) -> float:
    """A number in [0, 1)."""
    return float(np.int64(word(rng) >> np.uint64(11))) * 2.0**-53


@kernel
def below(rng: Array, limit: int) -> int:
    """A whole number from 0 to limit − 1."""
    return int(uniform(rng) * limit)


@kernel
def normal_pair(rng: Array) -> tuple[float, float]:
    """Two independent standard normal numbers, by the polar method."""
    while True:
        u, v = 2.0 * uniform(rng) - 1.0, 2.0 * uniform(rng) - 1.0
        square = u * u + v * v
        if 0.0 < square < 1.0:
            scale = math.sqrt(-2.0 * math.log(square) / square)
            return u * scale, v * scale


@kernel
def normal(rng: Array) -> float:
    return normal_pair(rng)[0]


@kernel
def uniforms(rng: Array, rows: int, columns: int) -> Array:
    table = np.empty((rows, columns))
    for i in range(rows):
        for j in range(columns):
            table[i, j] = uniform(rng)
    return table


@kernel
def fill_distinct(rng: Array, limit: int, picks: Array, first: int) -> None:
    """Fill picks[first:] with numbers below `limit` that differ from all earlier picks."""
    for k in range(first, len(picks)):
        taken = True
        while taken:
            picks[k] = below(rng, limit)
            taken = False
            for earlier in range(k):
                taken |= picks[earlier] == picks[k]


@kernel
def distinct(rng: Array, limit: int, count: int) -> Array:
    """`count` different whole numbers below `limit`, in random order."""
    picks = np.empty(count, np.int64)
    fill_distinct(rng, limit, picks, 0)
    return picks


@kernel
def distinct_groups(rng: Array, limit: int, groups: int, size: int) -> Array:
    """One row of `size` different numbers for each group."""
    picks = np.empty((groups, size), np.int64)
    for group in range(groups):
        fill_distinct(rng, limit, picks[group], 0)
    return picks


@kernel
def normals(rng: Array, rows: int, columns: int) -> Array:
    table = np.empty((rows, columns))
    for i in range(rows):
        for j in range(columns):
            table[i, j] = normal(rng)
    return table
