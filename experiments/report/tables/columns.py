"""The columns and notes that several tables share."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from experiments.report import wording
from experiments.report.statistics.summary import Summary
from experiments.report.tables.table import Best, Score
from experiments.stored.results import COUNT_BY_TUNING, COUNT_FOR_RIDGES, ESTIMATED_CPU, Row

_COSTS = {"peak_mb": "Peak (MB)", "cold_seconds": "Cold start (s)"}
_COUNT_NOTES = {
    COUNT_FOR_RIDGES: "A method that returns only a picture has as many ridges read from it as the signal "
    "has components; no score of the picture itself uses that count.",
    COUNT_BY_TUNING: "Tuning a number of modes on other draws of the signal amounts to being told it.",
}

Columns = list[tuple[str, pd.Series]]


def method_names(summary: Summary, variants: Iterable[int]) -> pd.Series:
    return pd.Series({v: summary.words.method(v) for v in variants}, dtype=object)


def format_means(
    means: pd.Series, complete: pd.Series, winner: int | None, sds: pd.Series | None = None
) -> pd.Series:
    """A column of means. An incomplete one is marked, and the winner's never reads like another."""
    texts, means = {}, means.dropna()
    for row, mean in means.items():
        text = wording.format_mean_and_sd(mean, np.nan if sds is None else sds[row])
        if winner is not None and len(means) > 1:
            nearest = (means.drop(winner) - mean).abs().idxmin() if row == winner else winner
            text = text.replace(wording.format_number(mean), wording.format_apart(mean, means[nearest]), 1)
        texts[row] = (Best if row == winner else Score)(text + wording.INCOMPLETE * (not complete[row]), mean)
    return pd.Series(texts, dtype=object)


def higher_labels(metrics: list[Row]) -> list[str]:
    return [metric["label"] for metric in metrics if metric["higher_is_better"]]


def direction_note(metrics: list[Row]) -> str:
    higher = higher_labels(metrics)
    if not any(metric["higher_is_better"] is False for metric in metrics):
        return "Higher is better." * bool(higher)
    neither = [
        f" {metric['label']} is not ranked." for metric in metrics if metric["higher_is_better"] is None
    ]
    return "Lower is better" + (f", except for {' and '.join(higher)}." if higher else ".") + "".join(neither)


def given_inputs(summary: Summary, conditions: list[int], notes: list[str]) -> pd.Series:
    """What each method was given on any of these signals, beside the samples."""
    facts: dict[int, list[str]] = {}
    for condition in (summary.results.conditions[c] for c in conditions):
        for v in condition["variants"]:
            facts.setdefault(v, []).extend(condition["told"].get(summary.results.methods[v]["name"], []))
    notes += [note for words, note in _COUNT_NOTES.items() if any(words in each for each in facts.values())]
    return pd.Series({v: ", ".join(dict.fromkeys(words)) or "nothing" for v, words in facts.items()})


def costs_and_counts(summary: Summary, conditions: list[int], notes: list[str]) -> Columns:
    counts = [("n", _counts(summary, conditions))] * summary.shows("n")
    seconds, methods = summary.costs(conditions), summary.results.methods
    ran = {v for c in conditions for v in summary.results.conditions[c]["variants"]}
    if not summary.shows("cpu") or seconds.isna().all():
        return counts
    untimed = [v for v in ran if methods[v]["reused"] and np.isnan(seconds[v])]
    if untimed and not _estimated(summary, conditions):
        times = [
            f"{summary.words.method(v)} {wording.format_cost(each)} s" for v, each in seconds.dropna().items()
        ]
        notes.append(f"Median CPU time of one call: {'; '.join(times)}. The others were not timed here.")
        return counts
    columns = [
        (title, summary.costs(conditions, name).map(wording.format_cost)) for name, title in _COSTS.items()
    ]
    notes.append("CPU is the median for one call.")
    columns.insert(0, ("CPU (s)", format_times(summary, conditions, seconds, notes)))
    for v in sorted(ran):
        if methods[v]["yardstick"] and seconds[v] > 0:
            columns.insert(1, ("Ratio", format_times(summary, conditions, seconds / seconds[v], [])))
            notes.append(f"Ratio is CPU time over that of {methods[v]['label']}.")
    return columns + counts


def format_times(summary: Summary, conditions: list[int], values: pd.Series, notes: list[str]) -> pd.Series:
    """A column of times, or of their ratios, in which an estimate is marked and explained."""
    estimated = _estimated(summary, conditions)
    ways = dict.fromkeys(summary.results.methods[v]["timed"] for v in estimated)
    notes += [f"Times marked {wording.ESTIMATED} are estimates: {'; or '.join(ways)}."] * bool(ways)
    return pd.Series(
        {v: wording.ESTIMATED * (v in estimated) + wording.format_cost(x) for v, x in values.items()}
    )


def _estimated(summary: Summary, conditions: list[int]) -> list[int]:
    timings = summary.results.tables["timings"]
    kept = timings["condition"].isin(conditions) & (timings["quantity"] == ESTIMATED_CPU)
    return sorted(set(timings["variant"][kept]))


def _counts(summary: Summary, conditions: list[int]) -> pd.Series:
    counts = {}
    for v in range(len(summary.results.methods)):
        ran = [c for c in conditions if v in summary.results.conditions[c]["variants"]]
        failed = sum(summary.failed.get((c, v), 0) for c in ran)
        done = sum(summary.results.conditions[c]["realizations"] for c in ran) - failed
        counts[v] = f"{done} ({failed} failed)" if failed else str(done) if ran else "not run"
    return pd.Series(counts)
