"""A constraint handler. Use it with any engine: de+my_handler.py."""

from algorithms.extend import Handler, Parameter, Population, Ranking, Search


class RankSum(Handler):
    name = "rank-sum"
    title = "Sum of ranks"
    idea = "Rank by f and by G, and add the two places, weighting G more."
    parameters = (Parameter("bias", "Weight of G", 3.0, "How much more G counts.", low=0),)

    def rank(self, pool: Population, search: Search) -> Ranking:
        by_f = (pool.cost[:, None] > pool.cost).sum(axis=1)  # cost is f, negated if maximised
        by_violation = (pool.violation[:, None] > pool.violation).sum(axis=1)
        return Ranking(pool, by_f + self.settings["bias"] * by_violation, "sum of ranks")
