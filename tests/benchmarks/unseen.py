"""Three small constrained optimisers with eight planted bugs each, switched on by `bug`.
They were written by a model without sight of the checks that they measure."""

import numpy as np

TOLERANCE = 1e-4


def evaluate(f, g, h, points, slip=""):
    """Return the objective value and the total violation of each point."""
    values, violations = np.empty(len(points)), np.empty(len(points))
    for i, x in enumerate(points):
        values[i] = f(x.copy())
        gs = np.asarray(g(x.copy()), dtype=float).ravel()
        hs = np.asarray(h(x.copy()), dtype=float).ravel()
        if slip != "equality_without_abs":
            hs = np.abs(hs)
        if slip == "sum_before_clamp":
            gs = np.array([gs.sum()])
        if slip == "last_constraint_skipped":
            gs = gs[:-1]
        total = np.maximum(gs, 0).sum() + np.maximum(hs - TOLERANCE, 0).sum()
        violations[i] = np.inf if np.isnan(total) else total
    return values, violations


def key(value, violation):
    """Feasibility rules as a sort key: less violation, then a lower value, with NaN last."""
    return (np.inf, np.inf) if np.isnan(value) else (violation, value)


def best_of(values, violations):
    return min(range(len(values)), key=lambda i: key(values[i], violations[i]))


def report(tell, x, values, violations):
    if tell is not None:
        tell(x.copy(), values.copy(), violations.copy())


def swarm(f, g, h, bounds, budget, seed, bug="", tell=None):
    """Global-best particle swarm with feasibility rules. `tell` gets the current positions."""
    rng = np.random.default_rng(seed)
    lower, upper = np.array(bounds, dtype=float).T
    size, n = 30, len(lower)
    limit = 0.5 * (upper - lower)

    x = rng.uniform(lower, upper, (size, n))
    velocity = 0.2 * rng.uniform(-limit, limit, (size, n))
    values, violations = evaluate(f, g, h, x, bug)
    own, own_values, own_violations = x.copy(), values.copy(), violations.copy()
    leader = best_of(own_values, own_violations)
    report(tell, x, values, violations)

    steps = budget // size - 1
    for step in range(steps):
        inertia = 0.9 - 0.5 * step / steps
        if bug == "inertia_rises":
            inertia = 0.4 + 0.5 * step / steps
        shape = (size, 1) if bug == "one_random_per_particle" else (size, n)
        cognitive = 1.5 * rng.random(shape) * (own - x)
        social = 1.5 * rng.random(shape) * (own[leader] - x)
        if bug == "social_sign":
            social = -social
        velocity = np.clip(inertia * velocity + cognitive + social, -limit, limit)

        moved = x + velocity
        outside = (moved < lower) | (moved > upper)
        x = np.clip(moved, lower, upper)
        velocity[outside] *= -0.5
        values, violations = evaluate(f, g, h, x, bug)

        if bug == "personal_best_aliased":
            own = x
        for i in range(size):
            if key(values[i], violations[i]) < key(own_values[i], own_violations[i]):
                own[i], own_values[i] = x[i], values[i]
                if bug != "personal_violation_stale":
                    own_violations[i] = violations[i]
        leader = best_of(own_values, own_violations)
        if bug == "leader_ignores_constraints":
            leader = best_of(own_values, np.zeros(size))
        report(tell, x, values, violations)

    if bug == "returns_current_position":
        return x[leader].copy()
    return own[leader].copy()


def strategy(f, g, h, bounds, budget, seed, bug="", tell=None):
    """Self-adaptive (mu, lambda) strategy with an adaptive penalty. `tell` gets the offspring."""
    rng = np.random.default_rng(seed)
    lower, upper = np.array(bounds, dtype=float).T
    mu, size, n = 8, 40, len(lower)
    width = upper - lower
    tau_all, tau_each = 1 / np.sqrt(2 * n), 1 / np.sqrt(2 * np.sqrt(n))
    weight = 100.0

    x = rng.uniform(lower, upper, (size, n))
    if bug == "start_without_offset":
        x = np.clip(rng.random((size, n)) * width, lower, upper)
    sigma = np.tile(0.3 * width / np.sqrt(n), (size, 1))
    values, violations = evaluate(f, g, h, x, bug)
    i = best_of(values, violations)
    best, best_key = x[i].copy(), key(values[i], violations[i])
    report(tell, x, values, violations)

    for _ in range(budget // size - 1):
        penalty = weight * violations
        fitness = values - penalty if bug == "penalty_sign" else values + penalty
        chosen = np.argsort(fitness, kind="stable")[:mu]  # NaN sorts last
        too_weak = violations[chosen[0]] > 0
        if bug == "penalty_update_reversed":
            too_weak = not too_weak
        weight = np.clip(weight * 1.5 if too_weak else weight / 1.2, 1e-3, 1e12)
        parents = x[chosen]
        parent_sigma = sigma[:mu] if bug == "sigma_not_selected" else sigma[chosen]

        a, b = rng.integers(mu, size=(2, size))
        change = tau_all * rng.normal(size=(size, 1)) + tau_each * rng.normal(size=(size, n))
        sigma = 0.5 * (parent_sigma[a] + parent_sigma[b]) * np.exp(change)
        sigma = np.clip(sigma, 1e-12 * width, 0.5 * width)
        noise = rng.random((size, n)) if bug == "rand_for_randn" else rng.normal(size=(size, n))
        moved = 0.5 * (parents[a] + parents[b]) + sigma * noise
        x = np.clip(moved, lower, upper)
        values, violations = evaluate(f, g, h, moved if bug == "clip_after_scoring" else x, bug)

        i = best_of(values, violations)
        if key(values[i], violations[i]) < best_key:
            best = x[i].copy()
            if bug != "best_score_not_updated":
                best_key = key(values[i], violations[i])
        report(tell, x, values, violations)

    return best


def genetic(f, g, h, bounds, budget, seed, bug="", tell=None):
    """Genetic algorithm: binary tournaments, blend crossover, Gaussian mutation, two elites."""
    rng = np.random.default_rng(seed)
    lower, upper = np.array(bounds, dtype=float).T
    size, elites, n = 40, 2, len(lower)
    width = upper - lower

    def score(points):
        values, violations = evaluate(f, g, h, points, bug)
        return (np.nan_to_num(values) if bug == "nan_becomes_zero" else values), violations

    def tournament(keys):
        i, j = rng.choice(size, 2, replace=False)
        if bug == "tournament_returns_slot":
            return int(np.argmin([keys[i] > keys[j], keys[j] > keys[i]]))
        if bug == "tournament_picks_loser":
            return i if keys[i] > keys[j] else j
        return i if keys[i] < keys[j] else j

    x = rng.uniform(lower, upper, (size, n))
    values, violations = score(x)
    report(tell, x, values, violations)

    generations = (budget - size) // (size - elites)
    for generation in range(generations):
        keys = [key(values[i], violations[i]) for i in range(size)]
        spread = 0.1 * 0.01 ** (generation / generations)
        if bug != "mutation_not_scaled":
            spread = spread * width

        children = np.empty((size - elites, n))
        for k in range(len(children)):
            mother, father = x[tournament(keys)], x[tournament(keys)]
            child = mother.copy()
            if rng.random() < 0.9:
                child += rng.uniform(-0.5, 1.5, n) * (father - mother)
            mutate = rng.random(n) < 1 / n
            if bug == "mutation_test_reversed":
                mutate = ~mutate
            child += mutate * spread * rng.normal(size=n)
            if bug == "first_bounds_for_all":
                children[k] = np.clip(child, lower[0], upper[0])
            else:
                children[k] = np.clip(child, lower, upper)
        child_values, child_violations = score(children)

        kept = sorted(range(size), key=keys.__getitem__)[:elites]
        scored = list(range(elites)) if bug == "elite_scores_misaligned" else kept
        x = np.vstack([x[kept], children])
        values = np.concatenate([values[scored], child_values])
        violations = np.concatenate([violations[scored], child_violations])
        report(tell, x, values, violations)

    return x[best_of(values, violations)].copy()


OPTIMISERS = {"swarm": swarm, "strategy": strategy, "genetic": genetic}

BUGS = {
    "swarm": {
        "equality_without_abs": "h is used without abs, so any negative h counts as met",
        "leader_ignores_constraints": "the global best is chosen by objective value alone",
        "personal_violation_stale": "a new personal best keeps the first position's violation",
        "personal_best_aliased": "the personal bests are the position array, not a copy of it",
        "social_sign": "the social term pushes particles away from the global best",
        "one_random_per_particle": "random factors are drawn per particle, not per coordinate",
        "inertia_rises": "the inertia goes from 0.4 up to 0.9 instead of down",
        "returns_current_position": "the best particle's last position is returned, not its best",
    },
    "strategy": {
        "penalty_sign": "the penalty is subtracted, which rewards violation",
        "penalty_update_reversed": "the weight falls when the best is infeasible, else it rises",
        "sum_before_clamp": "g is summed before clamping at 0, so slack cancels violation",
        "sigma_not_selected": "step sizes come from the first mu rows, not the chosen parents",
        "rand_for_randn": "mutation noise is uniform on [0, 1) instead of standard normal",
        "start_without_offset": "the first population is rand * width, clipped, without + lower",
        "clip_after_scoring": "offspring are evaluated unclipped but stored clipped",
        "best_score_not_updated": "the best point is replaced but the score to beat never is",
    },
    "genetic": {
        "last_constraint_skipped": "an off-by-one leaves the last inequality out of the violation",
        "nan_becomes_zero": "a NaN objective value is stored as 0 and competes as such",
        "tournament_picks_loser": "the worse of the two contestants wins",
        "tournament_returns_slot": "the winner's slot (0 or 1) is used as its population index",
        "mutation_test_reversed": "genes mutate with probability 1 - 1/n instead of 1/n",
        "mutation_not_scaled": "the mutation step ignores each variable's range",
        "first_bounds_for_all": "children are clipped to the first variable's bounds throughout",
        "elite_scores_misaligned": "elites get the values and violations of the first two rows",
    },
}
