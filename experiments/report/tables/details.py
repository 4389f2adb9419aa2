"""The tables in words: what was run, and what went wrong."""

import pandas as pd

from experiments.report import wording
from experiments.report.statistics.summary import Summary
from experiments.report.tables.table import Table
from experiments.stored.results import CPU, number


def failures(summary: Summary) -> Table:
    counts = summary.results.named(summary.results.tables["failures"]).value_counts(["method", "error"])
    rows = [[method, str(count), error] for (method, error), count in counts.head(20).items()]
    return Table.of_prose("Failures", ["Method", "Cells", "Cause"], rows, "failures.csv lists every one.")


def notes(summary: Summary) -> Table:
    rows = [[note] for note in (*origins(summary), *summary.results.manifest["notes"])]
    return Table.of_prose("Notes", ["On this run"], rows)


def origins(summary: Summary) -> list[str]:
    """What each method was developed on, if its config says. Only a solver of ours is the project's own."""
    sentences: dict[tuple[str, str], str] = {}
    for method in summary.results.methods:
        if data := method.get("developed_on"):
            ours = method["target"].startswith("tycoon.")
            subject = method["label"] + " is this project's method. It" * ours
            sentences.setdefault(("" if ours else subject, str(data)), f"{subject} was developed on {data}.")
    return list(sentences.values())


def meanings(summary: Summary) -> Table:
    results = summary.results
    entries = [*summary.metrics, *results.methods, *(each["signal"] for each in results.conditions)]
    rows = dict.fromkeys((each["label"], each["about"]) for each in entries if each.get("about"))
    return Table.of_prose("What the names mean", ["Name", "Meaning"], list(map(list, rows)))


def reused(summary: Summary) -> Table:
    results, sources = summary.results, {}
    timings = results.tables["timings"]
    timed = timings[timings["quantity"] == CPU].groupby("variant")["condition"].nunique()
    for v, method in enumerate(results.methods):
        if method["reused"]:
            ran = sum(v in condition["variants"] for condition in results.conditions)
            some = f" (on {ran - timed[v]} of {ran} signals and noises)" if v in timed else ""
            sources[summary.words.method(v) + some] = method["reused"]
    names = pd.Series(list(sources), list(sources.values()), dtype=object)
    rows = [["; ".join(group), f"From {source}"] for source, group in names.groupby(level=0, sort=False)]
    note = "Their signals and metrics were checked to be the same as here. Their CPU times are estimates."
    return Table.of_prose(
        "Reused scores", ["Methods", "Source"], rows, note, "reuse=false computes every row."
    )


def methods(summary: Summary) -> Table:
    rows = []
    for v, method in enumerate(summary.results.methods):
        params = method["params"] | dict.fromkeys(method["tuned"], "tuned")
        if method["true_noise"]:
            params[method["true_noise"]] = "the true level"
        rows.append([summary.words.method(v), method["name"], wording.format_arguments(params) or "defaults"])
    return Table.of_prose("Methods", ["Method", "Name", "Arguments"], rows)


def signals(summary: Summary) -> Table:
    facts = summary.results.tables["signals"].query("quantity not in ['checksum', 'signature']")
    rows = []
    for c, group in facts.groupby("condition"):
        by_quantity = group.groupby("quantity", sort=False)["value"]
        texts = [
            f"{name} {', '.join(each) if name == 'recording' else _format_range(each)}"
            for name, each in by_quantity
        ]
        rows.append([summary.words.condition(c), "; ".join(texts)])
    note = "The constants of the adaptive harmonic model, and notes on the draw: the mean, and the range."
    return Table.of_prose("Signals", ["Signal", "Constants and notes"], rows, note)


def _format_range(texts: pd.Series) -> str:
    values = texts.map(number)
    if values.isna().any():
        return ", ".join(texts.unique()[:5])
    low, high = f"{values.min():.3g}", f"{values.max():.3g}"
    return low if low == high else f"{values.mean():.3g} ({low} to {high})"
