"""The tables of mean scores, and of the tests between methods on each signal."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from experiments.report import wording
from experiments.report.statistics.summary import Summary
from experiments.report.tables import verdict
from experiments.report.tables.columns import (
    costs_and_counts,
    direction_note,
    format_means,
    given_inputs,
    higher_labels,
    method_names,
)
from experiments.report.tables.table import INCOMPLETE_NOTE, Table
from experiments.stored.results import Row

# The room for the headings of a table that is split to fit a page, and the least that a column takes.
_CHARACTERS, _NARROWEST = 84, 12


def of_condition(summary: Summary, c: int) -> Table:
    results, condition = summary.results, summary.results.conditions[c]
    expected = [
        v for v, each in enumerate(results.methods) if not (each["specialist"] or condition["restricted"])
    ]
    names = method_names(summary, sorted({*expected, *condition["variants"]}))
    means = summary.means.loc[c]
    metrics = [each for each in summary.metrics if means.xs(each["name"], level="metric")["n"].any()]
    metrics = [each for each in metrics if summary.shows(each["name"])]
    unit = "recordings" if condition["recordings"] else "realizations"
    notes = [f"Mean ± sd over n {unit}. {direction_note(metrics)}"]
    quoted = (summary.shows("quoted") and condition["quoted"]) or {"means": {}}
    others = pd.Series({-1 - k: f"{name} (quoted)" for k, name in enumerate(quoted["means"])}, dtype=object)
    columns = [("Method", pd.concat([names, others]))]
    for metric in metrics:
        own = means.xs(metric["name"], level="metric")
        column = format_means(own["mean"], own["complete"], summary.winner(metric, c), own["sd"])
        if metric["name"] == quoted.get("metric"):
            column = pd.concat(
                [column, pd.Series(map(wording.format_number, quoted["means"].values()), others.index)]
            )
            notes.append(f"Quoted rows are not computed here: {quoted['source']}.")
        columns.append((metric["label"], column))
        printed = {
            v: wording.format_mean_and_sd(*m["quoted"]) for v, m in enumerate(results.methods) if m["quoted"]
        }
        if (
            printed
            and summary.shows("quoted")
            and metric["name"] == results.manifest["config"]["quoted_metric"]
        ):
            absent = {
                v: verdict.NOT_IN_PAPER for v in condition["variants"] if not verdict.in_paper(results, v)
            }
            columns.append(("Paper (quoted)", pd.Series(absent | printed)))
            notes.append(
                f"The paper's figures are quoted, not computed here. Compare them with {metric['label']}."
            )
    if summary.shows("told") and condition["told"]:
        columns.append(("Told", given_inputs(summary, [c], notes)))
        if condition["fundamental"]:
            notes.append("The range of rates is {:g} to {:g} Hz.".format(*condition["fundamental"]))
    columns += costs_and_counts(summary, [c], notes)
    if seen := condition.get("seen"):
        count = "All" if seen == condition["recordings"] else f"{len(seen)} of the"
        notes.append(f"{count} recordings were seen in development, so scores on them are optimistic.")
    checksums = [facts["checksum"] for facts in results.facts(c).values() if "checksum" in facts]
    if len(set(checksums)) < len(checksums):
        notes.append(
            f"The realizations repeat ({len(set(checksums))} distinct), so n overstates the evidence."
        )
    title = summary.words.condition(c)
    if results.manifest["config"]["profile"]:
        title += f"; {condition['samples']:,} samples"
        notes.append(
            "Peak is the whole process. Cold start is the CPU time of its first call, on a short signal."
        )
    return Table.of_columns(title, columns, notes, higher_labels(metrics))


def paired_tests(summary: Summary, c: int) -> Table:
    rows, count = [], summary.results.conditions[c]["realizations"]
    for test in summary.tests[summary.tests["condition"] == c].itertuples():
        size = max(abs(test.low), abs(test.high))
        mean, low, high = (
            wording.format_number(value, size) for value in (test.difference, test.low, test.high)
        )
        rows.append(
            [
                *(summary.words.method(test.variant), summary.metric_labels[test.metric]),
                *(mean + wording.INCOMPLETE * (test.n < count), f"{low} to {high}"),
                *(wording.format_p(test.p), wording.format_p(test.p_holm), str(test.n)),
            ]
        )
    name = summary.words.method(summary.reference)
    where = f": {summary.words.condition(c)}" if summary.results.conditions[1:] else ""
    cells = pd.DataFrame(
        rows, columns=["Against", "Metric", "Difference", "95% interval", "p", "Holm p", "n"]
    )
    note = f"Difference is {name} minus the other. Two-sided; Holm's adjustment is within each metric."
    note += " For a rate, p is McNemar's." * any(metric.get("rate") for metric in summary.metrics)
    return Table.of_columns(f"Paired t-tests of {name}{where}", list(cells.items()), [note])


def by_setting(summary: Summary, metric: Row) -> Iterator[Table]:
    """The means, with the first swept setting across and a table for each value of the others."""
    words, across = summary.words, summary.results.manifest["columns"][0]
    means, complete = summary.pivot(metric), summary.pivot(metric, "complete")
    others = pd.Series([words.condition(c, across) for c in means.index])
    for rest, group in others.groupby(others, sort=False):
        width = sum(max(len(words.value(c, across)), _NARROWEST) for c in group.index)
        parts = np.array_split(group.index.to_numpy(), min(-(-width // _CHARACTERS), len(group)))
        for number, shown in enumerate(parts, 1):
            scored = (
                means.columns if metric is summary.main_metric else means.dropna(axis=1, how="all").columns
            )
            columns = [("Method", method_names(summary, scored))]
            columns += [
                (
                    words.value(c, across),
                    format_means(means.loc[c], complete.loc[c], summary.winner(metric, c)),
                )
                for c in shown
            ]
            if (bound := summary.bound(metric)) is not None:
                last = [bound.name, *bound[shown].map(wording.format_number)]
                for (_, column), text in zip(columns, last, strict=True):
                    column.loc[-1] = text
            by = across if across in ("signal", "noise") else words.setting(across)
            title = f"Mean {metric['label']} by {by}" + f": {rest}" * bool(rest)
            title += f" ({number} of {len(parts)})" * (len(parts) > 1)
            yield Table.of_columns(title, columns, [direction_note([metric])])


def defeats(summary: Summary) -> Table:
    words, labels = summary.words, summary.metric_labels
    rows = []
    for each in summary.defeats.itertuples():
        own = wording.format_apart(each.reference_mean, each.mean) + wording.INCOMPLETE * (not each.complete)
        best = wording.format_apart(each.mean, each.reference_mean)
        more = f" and {each.ahead - 1} more" * (each.ahead > 1)
        is_tested = each.complete and not np.isnan(each.p_holm)
        tested = f" (Holm p = {wording.format_p(each.p_holm)})" if is_tested else ""
        comparison = f"{own} against {best}{tested}: {words.method(each.variant)}{more}"
        rows.append([words.condition(each.condition), labels[each.metric], comparison])
    title = f"Where a rival beats {words.method(summary.reference)}"
    note = "Its mean against the best one, by every metric. `tycoon report --reference NAME` lists another's."
    notes = [note, *[INCOMPLETE_NOTE] * (not summary.defeats["complete"].all())]
    return Table.of_prose(title, ["Signal", "Metric", "Beaten"], rows, *notes).in_section("defeats")
