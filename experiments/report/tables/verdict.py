"""Whether a run reproduces the scores that a paper prints, worked out from the scores."""

import numpy as np
import pandas as pd

from experiments.report import wording
from experiments.report.statistics import inference
from experiments.report.statistics.summary import Summary
from experiments.report.tables.table import Table
from experiments.stored.results import Results, Row

NOT_IN_PAPER = "not in the paper"


def in_paper(results: Results, variant: int) -> bool:
    """True even if it ran with other settings than the paper's, and so has no quoted score beside it."""
    method = results.methods[variant]
    configured = results.manifest["config"].get("methods", {}).get(method["name"], {})
    return bool(method["quoted"] or configured.get("_quoted_"))


def table(summary: Summary, condition: int) -> Table:
    """Empty unless some method has a quoted score."""
    results, config = summary.results, summary.results.manifest["config"]
    variants = results.conditions[condition]["variants"]
    metric = next((each for each in summary.metrics if each["name"] == config["quoted_metric"]), None)
    if metric is None or not any(results.methods[v]["quoted"] for v in variants):
        return Table("", pd.DataFrame())
    rows = {v: _row(summary, metric, condition, v) for v in variants}
    header = ["Method", f"Here ({metric['label']})", "Printed", "Difference", "Verdict"]
    cells = pd.DataFrame.from_dict(rows, "index", columns=header)
    notes = [
        "A mean matches if it lies within the printed standard deviation of the printed mean.",
        "One that is better or worse does not reproduce the paper's.",
        "Uncertain: its 95% interval allows another verdict."
        * any("uncertain" in each for each in cells["Verdict"]),
        *_notes_on_added_methods(summary, condition),
    ]
    title = f"Verdict against {config.get('paper') or 'the paper'}"
    title += f": {summary.words.condition(condition)}" * (len(results.conditions) > 1)
    return Table.of_columns(title, list(cells.items()), notes).in_section("verdict", condition)


def _row(summary: Summary, metric: Row, condition: int, variant: int) -> list[str]:
    own = summary.means.loc[condition, variant, metric["name"]]
    shown = [summary.words.method(variant), wording.format_number(own["mean"])]
    printed = summary.results.methods[variant]["quoted"]
    if not printed:
        reason = "not the paper's settings" if in_paper(summary.results, variant) else NOT_IN_PAPER
        return [*shown, wording.MISSING, wording.MISSING, reason]
    mean, sd = printed
    if not own["complete"]:
        return [*shown, wording.format_mean_and_sd(mean, sd), wording.MISSING, "incomplete"]

    def classify(gap: float) -> str:
        return (
            "matches" if abs(gap) <= sd else "better" if (gap > 0) == metric["higher_is_better"] else "worse"
        )

    gap = own["mean"] - mean
    margin = inference.critical_t(own["n"]) * own["sd"] / np.sqrt(own["n"])
    is_sure = own["n"] > 1 and classify(gap - margin) == classify(gap + margin)
    difference = (
        "+" * int(gap > 0) + wording.format_number(gap, mean) + (f" ({gap / abs(mean):+.0%})" if mean else "")
    )
    return [
        *shown,
        wording.format_mean_and_sd(mean, sd),
        difference,
        classify(gap) + " (uncertain)" * (not is_sure),
    ]


def _notes_on_added_methods(summary: Summary, condition: int) -> list[str]:
    """A sentence on each method that the paper lacks, and that a test puts ahead of the reference."""
    tests, name = summary.tests, summary.words.method
    found = tests[(tests["condition"] == condition) & (tests["p_holm"] < inference.LEVEL)]
    found = found[found["n"] == summary.results.conditions[condition]["realizations"]]
    metrics = {each["name"]: each for each in summary.metrics}
    wins: dict[int, list[str]] = {}
    for test in found.itertuples():
        metric = metrics[test.metric]
        if (
            not in_paper(summary.results, test.variant)
            and (test.difference < 0) == metric["higher_is_better"]
        ):
            wins.setdefault(test.variant, []).append(metric["label"])
    return [
        f"{name(v)} beats {name(summary.reference)} by {' and '.join(by)}." for v, by in sorted(wins.items())
    ]
