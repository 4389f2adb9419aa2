"""The tables of a metric that is 0 or 1: how often it is 1, on which kinds of realization, and the worst."""

import re
import shlex

import pandas as pd

from experiments.report import wording
from experiments.report.statistics import rates
from experiments.report.statistics.summary import Summary
from experiments.report.tables.columns import format_times, method_names
from experiments.report.tables.table import Table


def overall(summary: Summary) -> list[Table]:
    return [make(summary, *each) for each in rates.outcomes(summary) for make in (_overall, _warnings)]


def by_property(summary: Summary) -> list[Table]:
    return [_by_property(summary, *each) for each in rates.outcomes(summary)]


def worst_realizations(summary: Summary) -> list[Table]:
    results = summary.results
    rows: dict[int, list[list[str]]] = {}
    for c, v, index in results.worst(results.manifest["config"].get("worst", 0)):
        facts = {k: wording.shorten_number(text) for k, text in results.facts(c).get(index, {}).items()}
        notes = {name: text for name, text in facts.items() if name not in rates.STANDARD_FACTS}
        described = wording.format_arguments(results.conditions[c]["settings"] | notes)
        rows.setdefault(v, []).append([_command_to_repeat(summary, v, index), described])
    header = ["To repeat it", "Draw"]
    tables = []
    for v, each in sorted(rows.items()):
        remarks = ["A command takes the tuned settings from this run."] * bool(results.methods[v]["tuned"])
        title = f"Worst draws of {summary.words.method(v)}"
        tables.append(Table.of_prose(title, header, each, *remarks).in_section("worst", v))
    return tables


def _command_to_repeat(summary: Summary, variant: int, index: int) -> str:
    """It runs that method on that realization alone."""
    method = summary.results.methods[variant]
    name, typed = method["name"], method.get("command")
    folder = summary.folder.as_posix() if summary.folder and method["tuned"] else None
    if typed is None:
        return f"realization={index}, only=[{name!r}]" + f", reuse={folder!r}" * bool(folder)
    others = {each["name"] for each in summary.results.methods} - {name}
    own = [word for word in typed if not others & set(re.findall(r"^\+*methods?[.=]([^.=]+)", word))]
    # Hydra takes a path with other characters only in quotes.
    reuse = (
        [f"reuse={folder if re.fullmatch(r'[-/.a-zA-Z_0-9]+', folder) else repr(folder)}"] if folder else []
    )
    return shlex.join(["tycoon", "run", *own, f"only={name}", f"realization={index}", *reuse])


def _overall(summary: Summary, signal: str, cells: pd.DataFrame) -> Table:
    counts, label = rates.count_events(cells, ["variant"]), summary.main_metric["label"]
    failed = cells.groupby("variant")["failed"].sum()
    rate, low, high = (counts[name].map(wording.format_percent) for name in ("rate", "low", "high"))
    columns = [
        ("Method", method_names(summary, counts.index)),
        (label, counts["events"].astype(str)),
        ("n", counts["n"].astype(str)),
        ("Rate (%)", rate),
        ("95% interval", low + " to " + high),
        ("Failed", failed.astype(str) if failed.any() else pd.Series(dtype=object)),
    ]
    conditions = cells["condition"].unique().tolist()
    notes = [summary.main_metric.get("about", ""), "The interval is Clopper and Pearson's."]
    if summary.shows("cpu"):
        columns.append(("CPU (s)", format_times(summary, conditions, summary.costs(conditions), notes)))
    notes.append(
        "Each draw is met in several noises or settings, so it is too narrow." * bool(conditions[1:])
    )
    notes.append("A cell that failed counts as a bad outcome." * bool(failed.any()))
    if seen := summary.results.conditions[conditions[0]].get("seen"):
        notes.append(f"{len(seen)} of the recordings were seen in development.")
    higher = [label, "Rate (%)", "95% interval"] * bool(summary.main_metric["higher_is_better"])
    return Table.of_columns(f"{label}: {signal}", columns, notes, higher).in_section("rate")


def _warnings(summary: Summary, signal: str, cells: pd.DataFrame) -> Table:
    """A warning is of use if it comes with the wrong results, and not with the right ones."""
    cells = cells.dropna(subset="warned")
    columns = [("Method", method_names(summary, cells["variant"]))]
    for title, event in ((f"Of its {summary.main_metric['label'].lower()}", 1), ("Of its other results", 0)):
        counts = rates.count_events(
            cells[cells["event"] == event].assign(event=lambda d: d["warned"]), ["variant"]
        )
        texts = {
            row.Index: f"{row.events} of {row.n} ({wording.format_percent(row.rate)}%)"
            for row in counts.itertuples()
        }
        columns.append((title, pd.Series(texts, dtype=object)))
    warning = next(
        (each for each in summary.metrics if each["name"] == summary.main_metric.get("warning")), {}
    )
    title = f"{warning.get('label')}: {signal}"
    return Table.of_columns(title, columns, [warning.get("about", "")]).in_section("rate")


def _by_property(summary: Summary, signal: str, cells: pd.DataFrame) -> Table:
    counts = rates.count_by_property(summary, cells)
    title = f"{summary.main_metric['label']} (%) by property: {signal}"
    if counts.empty:
        return Table(title, counts)
    sizes = counts["n"].groupby(["property", "value"], sort=False).max()
    columns = [("Draws with", pd.Series([f"{name}: {value}" for name, value in sizes.index], sizes.index))]
    columns.append(("n", sizes.astype(str)))
    for v, shares in counts["rate"].groupby("variant"):
        columns.append((summary.words.method(v), shares.droplevel("variant").map(wording.format_percent)))
    notes = ["The figure of this name gives the intervals."]
    higher = [name for name, _ in columns[2:] if summary.main_metric["higher_is_better"]]
    return Table.of_columns(title, columns, notes, higher).in_section("properties")
