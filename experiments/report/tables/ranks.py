"""The table that ranks the methods across the signals in one noise."""

import numpy as np
import pandas as pd

from experiments.report import wording
from experiments.report.statistics.ranking import Ranking
from experiments.report.statistics.summary import Summary
from experiments.report.tables.columns import (
    Columns,
    costs_and_counts,
    direction_note,
    format_means,
    given_inputs,
    higher_labels,
    method_names,
)
from experiments.report.tables.table import Best, Table
from experiments.stored.results import Row

_MOST_NAMED = 5


def table(summary: Summary, ranking: Ranking) -> Table:
    """That by the main metric also has the means of the other metrics, and the costs."""
    conditions, against, by = ranking.conditions, ranking.against(summary.reference), ranking.metric
    is_main = by is summary.main_metric
    metrics = [metric for metric in (summary.metrics if is_main else [by]) if summary.shows(metric["name"])]
    averaged = [metric for metric in metrics if metric["pooled"] or metric is by]
    columns, notes = [("Method", method_names(summary, ranking.ranks.index))], [direction_note(averaged)]
    if summary.shows("rank"):
        columns += _ranks(summary, ranking, notes)
    columns += [_average(summary, metric, ranking.noise) for metric in averaged]
    tests = [("p", "p")] * summary.shows("p") + [("Holm p", "p_holm")] * summary.shows("holm")
    columns += [(title, against[key].map(wording.format_p)) for title, key in tests]
    if tests:
        notes += [
            f"p is Wilcoxon's, across the signals, against {summary.words.method(summary.reference)}.",
            f"Holm's adjustment is over these {len(against)} comparisons.",
            ranking.low_power_warning(len(against)),
        ]
    if summary.shows("told") and any(summary.results.conditions[c]["told"] for c in conditions):
        columns.append(("Told", given_inputs(summary, conditions, notes)))
    columns += costs_and_counts(summary, conditions, notes) if is_main else []
    if left_out := [metric["label"] for metric in metrics if metric not in averaged]:
        notes.append(f"Not averaged here, as their means would mislead: {', '.join(left_out)}.")
    what = "Means" if is_main else f"Ranks by {by['label']}"
    higher = [label + end for label in higher_labels(averaged) for end in ("", ", median")]
    return Table.of_columns(f"{what} over {len(conditions)} signals: {ranking.noise}", columns, notes, higher)


def of_condition(summary: Summary, c: int) -> Table:
    """The methods' places on one signal, by each metric that has a better end, in the order of the first."""
    metrics = [each for each in summary.metrics if each["higher_is_better"] is not None]
    columns = []
    for metric in metrics:
        places = (
            summary.losses(metric).loc[c, summary.attempted(metric).loc[c]].fillna(np.inf).rank(method="min")
        )
        complete, winner = summary.pivot(metric, "complete").loc[c], summary.winner(metric, c)
        texts = {}
        for v, place in places.sort_values(kind="stable").items():
            text = f"{place:.0f}" + "=" * bool((places == place).sum() > 1)
            texts[v] = Best(text) if v == winner else text + wording.INCOMPLETE * (not complete[v])
        columns.append((f"By {metric['label']}", pd.Series(texts, dtype=object)))
    names = method_names(summary, dict.fromkeys(v for _, column in columns for v in column.index))
    note = "1 is the best mean, and = marks a tie. An incomplete mean takes the last place."
    return Table.of_columns(f"Ranks: {summary.words.condition(c)}", [("Method", names), *columns], [note])


def _ranks(summary: Summary, ranking: Ranking, notes: list[str]) -> Columns:
    ranks, name = ranking.ranks, summary.words.method
    first, (statistic, p) = ranks.index[0], ranking.friedman
    close = ranking.not_separated_from(first)
    others = "; ".join(map(name, close[:_MOST_NAMED]))
    if len(close) > _MOST_NAMED:
        others += f" and {len(close) - _MOST_NAMED} more"
    notes.insert(
        0,
        f"No winner: Wilcoxon's test does not separate {name(first)} from {others}."
        if close
        else f"Winner: {name(first)}, which Wilcoxon's test puts ahead of every other method.",
    )
    notes += [
        f"Rank is the mean place by {ranking.metric['label']}; an incomplete mean takes the last place.",
        "Its interval comes from resampling the signals.",
        f"Friedman's test of these ranks: chi-squared {statistic:.1f}, p = {wording.format_p(p)}.",
    ]
    low, high = (ends.map("{:.1f}".format) for _, ends in ranking.intervals.items())
    return [
        ("Rank", format_means(ranks, ranks.notna(), None if close else first)),
        ("95% interval", low + " to " + high),
    ]


def _average(summary: Summary, metric: Row, noise: str) -> tuple[str, pd.Series]:
    """Over the signals in one noise: the mean or, where that would mislead, the median."""
    means, complete = (
        summary.pivot(metric, each).loc[summary.noises[noise]] for each in ("mean", "complete")
    )
    values, complete = means.mean() if metric["pooled"] else means.median(), complete.all()
    winner = None
    if metric["higher_is_better"] is not None and complete.sum() > 1:
        best = values[complete].idxmax() if metric["higher_is_better"] else values[complete].idxmin()
        winner = None if summary.ranking(metric, noise).not_separated_from(best) else best
    return metric["label"] + ", median" * (not metric["pooled"]), format_means(values, complete, winner)
