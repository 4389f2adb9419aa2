"""Mean scores along a numeric setting that was swept, such as the SNR."""

import numpy as np
import pandas as pd

from experiments.report.statistics import inference
from experiments.report.statistics.summary import PAIR, Summary
from experiments.stored.results import Row, number


def numeric_columns(summary: Summary) -> list[str]:
    """The swept settings, of conditions or of methods, that take several numbers."""
    entries = [each["settings"] for each in (*summary.results.conditions, *summary.results.methods)]
    return [
        column
        for column in summary.results.manifest["columns"]
        if len({number(each[column]) for each in entries if column in each} - {None}) > 1
    ]


def means_with_intervals(summary: Summary, metric: Row) -> pd.DataFrame:
    """By condition and variant: the `mean`, the `low` and `high` end of its 95% interval, and the settings.

    The interval is exact for a rate, and otherwise a bootstrap's, so it stays within the metric's range.
    The mean is NaN if it is incomplete or, for a `partial` metric, covers under half of the realizations.
    """
    means = summary.means.xs(metric["name"], level="metric").query("n > 0")
    expected = [summary.results.conditions[c]["realizations"] for c, _ in means.index]
    is_drawn = (
        (2 * means["n"] >= expected) & (means["failed"] == 0) if metric.get("partial") else means["complete"]
    )
    if metric.get("rate"):
        ends = np.column_stack(inference.rate_interval(np.rint(means["mean"] * means["n"]), means["n"]))
    else:
        groups = summary.scores[summary.scores["metric"] == metric["name"]].groupby(PAIR)["value"]
        ends = np.array([inference.mean_interval(groups.get_group(pair).to_numpy()) for pair in means.index])
    low, high = ends.reshape(-1, 2).T
    points = means.assign(mean=means["mean"].where(is_drawn), low=low, high=high).reset_index()
    named = summary.results.named(points)
    return points.assign(
        **{f"at {each}": named[each].map(number).astype(float) for each in numeric_columns(summary)}
    )


def along(summary: Summary, points: pd.DataFrame, column: str) -> pd.DataFrame:
    """Those that have this setting, as `x`. `where` names the rest of the condition, `line` of the method."""
    words, points = summary.words, points.assign(x=points[f"at {column}"]).dropna(subset="x")
    return points.assign(
        where=[words.condition(c, column) for c in points["condition"]],
        line=[words.method(v, column) for v in points["variant"]],
    )


def threshold(points: pd.DataFrame, most: float) -> float:
    """The least `x` from which on no mean is over `most`. It is NaN if the last one is."""
    falling = points.sort_values("x", ascending=False)
    return float(falling["x"][(falling["mean"] <= most).cummin()].min())
