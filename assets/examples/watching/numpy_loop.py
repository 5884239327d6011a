"""Watch a loop of your own. Run it with Python, and press → or Space in the window."""

import numpy as np

from explorer import watch

BOUNDS = [(0, 3), (0, 4)]


def f(x: np.ndarray) -> float:
    return -x[0] - x[1]


def g(x: np.ndarray) -> np.ndarray:
    a, b = x
    return np.array([b - 2 - 2 * a**2 * (a - 2) ** 2, b - 4 * (a - 1) ** 2 * (a - 3) ** 2])


rng, (low, high) = np.random.default_rng(1), np.transpose(BOUNDS)
with watch(f, BOUNDS, inequalities=g, problem="g24") as w:
    x = rng.uniform(low, high, (20, 2))
    scores = [(np.maximum(w.g(point), 0).sum(), w.f(point)) for point in x]
    w.generation(x)
    for _ in range(60):
        for i in range(len(x)):
            a, b, c = x[rng.permutation(len(x))[:3]]
            child = np.clip(a + 0.7 * (b - c), low, high)
            score = np.maximum(w.g(child), 0).sum(), w.f(child)
            if score <= scores[i]:
                x[i], scores[i] = child, score
        violations, values = np.transpose(scores)
        w.generation(x, values, violations)  # optional: the population, and what you believe of it
print(min(scores))
