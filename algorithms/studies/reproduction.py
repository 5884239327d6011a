"""The page of paper against measured. The same few rules judge every row."""

import itertools
import math
from collections import Counter
from decimal import Decimal

import numpy as np

from algorithms.basics.words import number
from algorithms.studies.published import STATISTICS, Figure
from algorithms.studies.statistics import Summary
from algorithms.studies.tables import markdown

MATCH, NOISE, MISS = "matches", "within noise", "MISS"
NEAR = "within 20%"
_CAPTIONS = {"mean": "mean (standard deviation)", "successes": "mean f of all runs, and successes"}

_INTRODUCTION = """\
# Paper against measured

`constraint-explorer reproduce -o docs/reproduction.md` writes this page. It makes {runs:,} runs
with each paper's settings, budget and run count, on seeds 1, 2, 3 and so on.
[Algorithms](algorithms.md) discusses the misses, and [more methods](more-methods.md) has the rest.

The same rules judge every row:

- **matches**: equal to the paper's printed precision.
- **within 20%**: the rule for evaluations to success, for which the paper gives no deviation.
- **within noise**: a mean lies within two standard errors of the difference, with our deviation
  standing in where the paper prints none; a median's published value lies between our quartiles;
  a count does not differ by Fisher's exact test at 5%.
- **MISS**: anything else. Also any row whose count of feasible runs differs from the paper's by
  Fisher's exact test at 5%.

Statistics of f are over feasible runs. Where no run is feasible, the row gives the run of median
violation. Where the paper prints only a count of feasible runs, that count is judged. CMODE's
variants are judged by their successes or, where neither side has any, by the mean f of all runs.
εDE's runs stop at their success, and its counts include the evaluations for its Jacobians.
With this many rows, some misses are expected by chance.
"""


def _rounds_to(value: float, printed: str) -> bool:
    unit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    return abs(value - float(printed)) <= unit / 2 * (1 + 1e-9)


def _by_count(theirs: int, figure: Figure, ours: int, runs: int) -> str:
    from scipy.stats import fisher_exact

    if fisher_exact([[theirs, figure.runs - theirs], [ours, runs - ours]]).pvalue < 0.05:
        return MISS
    return MATCH if theirs * runs == ours * figure.runs else NOISE


def _by_mean(printed: str, value: float, variance: float) -> str:
    if _rounds_to(value, printed):
        return MATCH
    return NOISE if abs(value - float(printed)) <= 2 * math.sqrt(variance) else MISS


def _by_successes(figure: Figure, ours: Summary) -> str:
    theirs = figure.printed["successes"] if figure.printed["feasible_runs"] else 0
    if theirs or ours.successes or ours.mean_of_all is None:
        return _by_count(theirs, figure, ours.successes or 0, ours.runs)
    variance = ours.std_of_all**2 * (1 / figure.runs + 1 / ours.runs)
    return _by_mean(figure.printed["mean_of_all"], ours.mean_of_all, variance)


def verdict(figure: Figure, ours: Summary) -> str:
    theirs = figure.printed["feasible_runs"]
    by_feasible_runs = _by_count(theirs, figure, ours.feasible_runs, ours.runs)
    if by_feasible_runs == MISS:
        return MISS
    if figure.judge == "successes":
        return _by_successes(figure, ours)
    printed, value = figure.printed.get(figure.judge), getattr(ours, figure.judge)
    if printed is None and (value is None or figure.judge == "mean"):
        return by_feasible_runs
    if printed is None or value is None:
        return NOISE if figure.judge == "median" else MISS  # one found a few, the other none
    if figure.judge == "mean_evaluations_to_success":
        return NEAR if abs(value / float(printed) - 1) <= 0.2 else MISS
    if figure.judge == "mean":
        spread = ours.std or 0.0
        their_spread = float(figure.printed.get("std", spread))
        return _by_mean(printed, value, their_spread**2 / theirs + spread**2 / len(ours.values))
    if _rounds_to(value, printed):
        return MATCH
    shift = (ours.cell.target or 0) if figure.judge == "median_error" else 0
    low, high = np.quantile(ours.values, [0.25, 0.75]) - shift
    return NOISE if low <= float(printed) <= high else MISS


def _row(figure: Figure, ours: Summary) -> dict[str, str]:
    statistic = "mean_of_all" if figure.judge == "successes" else figure.judge
    printed, value = figure.printed.get(statistic), getattr(ours, statistic)
    paper, measured = printed or "–", "–"
    if value is not None:
        measured = f"{value:.{len(printed.partition('.')[2]) if printed else 4}f}"
    elif not ours.feasible_runs and (middle := ours.median_run).violation:
        measured = f"– (G = {number(middle.violation, 2)} at f = {number(middle.f or 0, 5)})"
    if "std" in figure.printed:
        paper += f" ({number(float(figure.printed['std']), 2)})"
    if statistic == "mean" and value is not None:
        measured += f" ({number(ours.std or 0, 2)})"
    row = {"Problem": figure.problem, "Paper": paper, "Measured": measured}
    feasible = figure.printed["feasible_runs"]
    row["Feasible runs, paper / measured"] = f"{feasible} / {ours.feasible_runs}"
    if "successes" in figure.printed:
        row["Successes"] = f"{figure.printed['successes']} / {ours.successes}"
    if statistic == "mean_evaluations_to_success":
        row["Ratio"] = f"{value / float(printed):.2f}" if value and printed else "–"
    return row | {"Verdict": verdict(figure, ours)}


def page(rows: list[tuple[Figure, Summary]]) -> str:
    overview, sections = [], []
    for (paper, table), group in itertools.groupby(rows, lambda row: (row[0].paper, row[0].table)):
        pairs = list(group)
        first, lines = pairs[0][0], [_row(*pair) for pair in pairs]
        tally = Counter(line["Verdict"] for line in lines)
        counts = [str(tally[kind]) for kind in (MATCH, NEAR, NOISE, MISS)]
        overview.append([paper, table, first.algorithm, *counts])
        statistic = _CAPTIONS.get(first.judge, STATISTICS[first.judge])
        sections.append(
            f"## {paper}, {table}\n\n`{first.algorithm}`, {pairs[0][1].runs} runs: {statistic}.\n\n"
            + markdown(list(lines[0]), [list(line.values()) for line in lines])
        )
    headings = ["Paper", "Table", "Algorithm", "Match", "Within 20%", "Within noise", "Miss"]
    total = len({(ours.cell.key, one.seed) for _, ours in rows for one in ours.outcomes})
    return "\n".join([_INTRODUCTION.format(runs=total), markdown(headings, overview), *sections])
