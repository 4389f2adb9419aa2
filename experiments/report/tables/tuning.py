"""The tables on tuning: what it chose, and where it might have done better by going further."""

import json
import math
from typing import Any

import pandas as pd

from experiments.report import wording
from experiments.report.statistics.summary import PAIR, Summary
from experiments.report.tables.table import Table


def settings(summary: Summary) -> Table:
    results, tried = summary.results, summary.results.tables["tuning"]
    labels = summary.metric_labels
    goals = [labels.get(name, name) for name in tried["metric"].unique()]
    rows = []
    for (c, fold, metric), group in tried.groupby(["condition", "fold", "metric"], sort=False):
        chosen = group[group["chosen"] == 1].set_index("variant")["candidate"].map(_format_candidate)
        choices = [
            f"{results.methods[v]['name']}: {chosen.get(v, 'untuned, as no candidate was always scored')}"
            for v in group["variant"].unique()
        ]
        where = summary.words.condition(c) + f"; for {labels.get(metric, metric)}" * (len(goals) > 1)
        if recordings := results.conditions[c]["tuned_on"]:
            where += f"; {('even', 'odd')[fold]} recordings, tuned on {', '.join(recordings[fold])}"
        rows.append([where, "; ".join(choices)])
    count = results.manifest["config"]["tune"]["realizations"]
    note = f"Chosen by mean {' or '.join(goals)} on realizations ({count}) apart from the ones scored."
    return Table.of_prose("Tuned settings", ["Signal", "Chosen"], rows, note, _edge_note(summary))


def _format_candidate(candidate: str) -> str:
    return wording.format_arguments(
        {k: "automatic" if v is None else v for k, v in json.loads(candidate).items()}
    )


def edges(summary: Summary) -> Table:
    """The choices that a wider grid might improve on."""
    rows = []
    for (v, argument), group in _choices(summary).groupby(["variant", "argument"]):
        if len(counts := group["edge"].value_counts()):
            where = ", ".join(f"{value} in {count} of {len(group)}" for value, count in counts.items())
            rows.append([summary.words.method(v), argument, where])
    notes = _edge_note(summary), "A wider grid might do better."
    return Table.of_prose(
        "Settings on the edge of their grid", ["Method", "Argument", "Chosen"], rows, *notes
    )


def _edge_note(summary: Summary) -> str:
    choices = _choices(summary)["edge"]
    share = (
        f"{choices.count()} of {len(choices)} tuned settings ({choices.count() / (len(choices) or 1):.1%})"
    )
    return f"{share} lie on an edge of what was tried." * bool(len(choices))


def _choices(summary: Summary) -> pd.DataFrame:
    """A row for each number that tuning chose among others. Its `edge` is that number, or None."""
    found = []
    for (_, v, *_), group in summary.results.tables["tuning"].groupby([*PAIR, "fold", "metric"]):
        candidates = list(map(json.loads, group["candidate"]))
        for chosen in (each for each, flag in zip(candidates, group["chosen"], strict=True) if flag):
            for name, value in chosen.items():
                # The mean at each value that was tried with the other arguments as chosen.
                means = {
                    each[name]: mean
                    for each, mean in zip(candidates, group["mean"].tolist(), strict=True)
                    if _is_number(each[name]) and each | {name: value} == chosen
                }
                finished = [mean for mean in means.values() if not math.isnan(mean)]
                has_no_effect = len(finished) > 1 and len(set(finished)) == 1
                if _is_number(value) and len(means) > 1 and not has_no_effect:
                    found.append((v, name, f"{value:g}" if _is_edge(value, means) else None))
    return pd.DataFrame(found, columns=["variant", "argument", "edge"], dtype=object)


def _is_number(value: object) -> bool:
    return type(value) in (int, float)


def _is_edge(value: Any, means: dict[Any, float]) -> bool:
    """Not if another value does just as well, or if nothing lies below it: 0, or a count of 1."""
    is_least = value == min(means) and repr(value) not in ("0", "0.0", "1")
    return (is_least or value == max(means)) and list(means.values()).count(means[value]) == 1
