"""The handlers by name."""

from algorithms.handlers import (
    act,
    adaptive_penalty,
    epsilon,
    feasibility,
    lagrangian,
    penalties,
    stochastic,
)
from algorithms.handlers.handler import Handler

HANDLERS: dict[str, type[Handler]] = {
    handler.name: handler
    for handler in (
        feasibility.Feasibility,
        stochastic.Stochastic,
        feasibility.Pareto,
        stochastic.StochasticPareto,
        feasibility.ParetoViolations,
        stochastic.StochasticParetoViolations,
        adaptive_penalty.AdaptivePenalty,
        act.Act,
        epsilon.Epsilon,
        penalties.StaticPenalty,
        penalties.DynamicPenalty,
        penalties.DeathPenalty,
        lagrangian.Lagrangian,
    )
}
