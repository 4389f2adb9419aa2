"""Saying, under each table that has a learned method, what that method was trained on."""

from collections.abc import Iterable
from dataclasses import replace

from experiments.report import wording
from experiments.report.statistics.summary import Summary
from experiments.report.tables.table import Table
from experiments.stored.results import Row

_MOST_NAMED = 6


def notes(summary: Summary, names: Iterable[str]) -> list[str]:
    """A sentence on each learned method among those that a table calls by these `names`."""
    shown = set(names)
    sentences = [
        _sentence(method["label"], method["trained"])
        for v, method in enumerate(summary.results.methods)
        if method.get("trained") and summary.words.method(v) in shown
    ]
    return list(dict.fromkeys(sentences))


def noted(summary: Summary, table: Table) -> Table:
    return replace(table, notes=[*table.notes, *notes(summary, table.cells.iloc[:, 0])])


def _sentence(label: str, trained: Row) -> str:
    sources = trained["sources"]
    signals, noises = (_names([each[kind] for each in sources]) for kind in ("signal", "noise"))
    return (
        f"{label} was trained on {trained['realizations'] * len(sources)} realizations, drawn apart from "
        f"those that are scored or used in tuning (signal: {signals}; noise: {noises})."
    )


def _names(entries: list[Row]) -> str:
    """Each with its level, and with the arguments that tell it from another of the same label."""
    names = []
    for entry in entries:
        params, twins = entry["params"], [each for each in entries if each["label"] == entry["label"]]
        varied = {
            key: value
            for key, value in params.items()
            if key != "snr_db" and any(each["params"].get(key) != value for each in twins)
        }
        level = f" at {params['snr_db']} dB" if params.get("snr_db") is not None else ""
        names.append(entry["label"] + level + f" with {wording.format_arguments(varied)}" * bool(varied))
    names = list(dict.fromkeys(names))
    return ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (
        len(names) > _MOST_NAMED
    )
