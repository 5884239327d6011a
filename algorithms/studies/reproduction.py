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

_INTRODUCTION = """\
# Paper against measured

`constraint-explorer reproduce -o docs/reproduction.md` writes this page. It makes {runs:,} runs
with each paper's settings, budget and run count, on seeds 1, 2, 3 and so on.
[Algorithms](algorithms.md) discusses the misses.

The same rules judge every row:

- **matches**: equal to the paper's printed precision. For evaluations to success: within 20%.
- **within noise**: a mean lies within two standard errors of the difference; a median's published
  value lies between our quartiles.
- **MISS**: anything else. Also any row whose count of feasible runs differs from the paper's by
  Fisher's exact test at 5%.

Statistics of f are over feasible runs. Where no run is feasible, the row gives the run of median
violation.
"""


def _rounds_to(value: float, printed: str) -> bool:
    unit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    return abs(value - float(printed)) <= unit / 2 * (1 + 1e-9)


def verdict(figure: Figure, ours: Summary) -> str:
    from scipy.stats import fisher_exact

    theirs = figure.printed["feasible_runs"]
    counts = [[theirs, figure.runs - theirs], [ours.feasible_runs, ours.runs - ours.feasible_runs]]
    if fisher_exact(counts).pvalue < 0.05:
        return MISS
    printed, value = figure.printed.get(figure.judge), getattr(ours, figure.judge)
    if printed is None or value is None:
        if printed is None and value is None:
            return MATCH
        return NOISE if figure.judge == "median" else MISS  # one found a few, the other none
    if figure.judge == "mean_evaluations_to_success":
        return MATCH if abs(value / float(printed) - 1) <= 0.2 else MISS
    if _rounds_to(value, printed):
        return MATCH
    if figure.judge == "mean":
        variance = float(figure.printed["std"]) ** 2 / theirs + (ours.std or 0) ** 2 / len(
            ours.values
        )
        return NOISE if abs(value - float(printed)) <= 2 * math.sqrt(variance) else MISS
    shift = (ours.cell.target or 0) if figure.judge == "median_error" else 0
    low, high = np.quantile(ours.values, [0.25, 0.75]) - shift
    return NOISE if low <= float(printed) <= high else MISS


def _row(figure: Figure, ours: Summary) -> list[str]:
    printed, value = figure.printed.get(figure.judge, "–"), getattr(ours, figure.judge)
    paper, measured = printed, "–"
    if value is not None:
        measured = f"{value:.{len(printed.partition('.')[2]) if printed != '–' else 4}f}"
    elif not ours.feasible_runs and (middle := ours.outcomes[ours.runs // 2]).violation:
        measured = f"– (G = {number(middle.violation, 2)} at f = {number(middle.f or 0, 5)})"
    if figure.judge == "mean":
        paper += f" ({number(float(figure.printed['std']), 2)})"
        measured += f" ({number(ours.std or 0, 2)})"
    row = [
        figure.problem,
        paper,
        measured,
        f"{figure.printed['feasible_runs']} / {ours.feasible_runs}",
    ]
    if "successes" in figure.printed:
        ratio = f"{value / float(printed):.2f}" if value and printed != "–" else "–"
        row += [f"{figure.printed['successes']} / {ours.successes}", ratio]
    return [*row, verdict(figure, ours)]


def page(rows: list[tuple[Figure, Summary]]) -> str:
    overview, sections = [], []
    for (paper, table), group in itertools.groupby(rows, lambda row: (row[0].paper, row[0].table)):
        pairs = list(group)
        first, lines = pairs[0][0], [_row(*pair) for pair in pairs]
        tally = Counter(line[-1] for line in lines)
        overview.append(
            [paper, table, first.algorithm, *(str(tally[v]) for v in (MATCH, NOISE, MISS))]
        )
        headings = ["Problem", "Paper", "Measured", "Feasible runs, paper / measured"]
        headings += ["Successes", "Ratio"] * ("successes" in first.printed)
        statistic = STATISTICS[first.judge] + " (standard deviation)" * (first.judge == "mean")
        sections.append(
            f"## {paper}, {table}\n\n`{first.algorithm}`, {pairs[0][1].runs} runs: {statistic}.\n\n"
            + markdown([*headings, "Verdict"], lines)
        )
    summary = markdown(["Paper", "Table", "Algorithm", "Match", "Within noise", "Miss"], overview)
    total = len({(ours.cell.key, one.seed) for _, ours in rows for one in ours.outcomes})
    return "\n".join([_INTRODUCTION.format(runs=total), summary, *sections])
