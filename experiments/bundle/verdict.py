"""Whether the scores that were computed again agree with a bundle's, and within what."""

import numpy as np
import pandas as pd

from experiments.bundle import paths
from experiments.report.markup import text
from experiments.report.tables.table import Table
from experiments.report.wording import Wording, format_arguments
from experiments.stored import joining
from experiments.stored.cases import CASE
from experiments.stored.results import Results

_CELL = CASE[:3]
# A difference is a share of the score, or of this if the score is smaller: zero is rounded too.
_SMALLEST = 1e-9


def judge(stored: Results, run: Results, tolerance: float, partial: str) -> tuple[bool, str]:
    """The runs list the same conditions and methods. `partial` says what was checked, if not all was."""
    scores = _differences(stored, run)
    wrong = int((scores["share"] > tolerance).sum())
    agree = not wrong and not scores.empty
    if scores.empty:
        outcome = "Nothing was checked, as no cell has a score"
    elif wrong:
        outcome = (
            f"{wrong:,} of {len(scores):,} scores DISAGREE, at a tolerance of {tolerance:g} of their size"
        )
    elif largest := scores["share"].max():
        outcome = f"All {len(scores):,} scores agree to within {largest:.2g} of their size"
        outcome += f", where {tolerance:g} is allowed"
    else:
        outcome = f"All {len(scores):,} scores agree: they are bit-identical"
    table = [] if scores.empty else [text.to_plain(_table(scores, stored, tolerance))]
    closing = f"{outcome}." + f" The check was PARTIAL: {partial}." * bool(partial)
    lines = [text.to_plain(_computed(run)), *table, *_failures(stored, run), *_causes(stored, run), closing]
    return agree, "\n".join(lines)


def _computed(run: Results) -> Table:
    """From the calls themselves, since a bundle's labels and its copy of the config prove nothing."""
    drawn = [(kind, row[kind]) for kind in ("signal", "noise") for row in run.conditions]
    entries = [*drawn, *(("method", row) for row in run.methods), *(("metric", row) for row in run.metrics)]
    rows: dict[tuple[str, str], None] = {}
    for kind, row in entries:
        arguments = format_arguments(row["params"] | dict.fromkeys(row.get("tuned", ()), "tuned"))
        rows[f"{kind} {row['name']}", f"{row['target']}({paths.without_folders(arguments)})"] = None
    title = f"Computed here, with seed {run.manifest['seed']}"
    return Table.of_prose(title, ["Name", "Call"], list(map(list, rows)))


def _differences(stored: Results, run: Results) -> pd.DataFrame:
    """Unlike `compare`, this skips nothing: a score that only one run has is infinitely far off."""
    claimed, new = stored.tables["scores"], run.tables["scores"]
    # A selection from a run still computes the metrics that it dropped, as they may steer the tuning.
    new = new[new["metric"].isin([row["name"] for row in stored.metrics] + list(set(claimed["metric"])))]
    both = claimed.astype({"metric": object}).merge(new.astype({"metric": object}), "outer", CASE)
    before, after = both["value_x"], both["value_y"]
    gap = (after - before).abs()
    share = gap / np.maximum(before.abs(), after.abs()).clip(lower=_SMALLEST)
    return both.assign(gap=gap, share=share.fillna(np.inf))


def _table(scores: pd.DataFrame, stored: Results, tolerance: float) -> Table:
    rows, words = [], Wording(stored)
    for (v, metric), group in scores.groupby(["variant", "metric"]):
        wrong, alone = (group["share"] > tolerance).sum(), group["gap"].isna().sum()
        state = "within rounding" if group["share"].any() else "bit-identical"
        if wrong:
            state = f"DISAGREES in {wrong}" + f" ({alone} in one run only)" * bool(alone)
        largest = group.dropna(subset="gap")[["gap", "share"]].max()
        numbers = ["–" if np.isnan(each) else f"{each:.2g}" for each in largest]
        rows.append([words.method_key(v), str(metric), str(len(group)), *numbers, state])
    header = ["Method", "Metric", "Scores", "Largest difference", "Relative", "Verdict"]
    return Table.of_prose("The new scores against the bundle's", header, rows)


def _failures(stored: Results, run: Results) -> list[str]:
    old, new = (each.tables["failures"].query("realization >= 0") for each in (stored, run))
    failed = old[_CELL].merge(new, "outer", _CELL, indicator="where")
    places = {"left_only": "only in the bundle", "right_only": "only here", "both": "in both runs"}
    return [
        f"Failed cells of {Wording(stored).method_key(v)}, {places[where]}: {len(group)}."
        + f" The first: {group['error'].iloc[0]}" * (where != "left_only")
        for (v, where), group in failed.groupby(["variant", "where"], observed=True)
    ] or ["No cell failed."]


def _causes(stored: Results, run: Results) -> list[str]:
    theirs, ours = stored.manifest["versions"], paths.mapped(run.manifest["versions"], paths.without_folders)
    versions = [f"{k} {ours[k]} (the bundle: {v})" for k, v in theirs.items() if ours.get(k, v) != v]
    lines = [f"Other versions here: {', '.join(versions)}." if versions else "The versions are the bundle's."]
    metrics = {row["name"]: row for row in run.metrics}
    pairs = [*zip(stored.methods, run.methods, strict=True)]
    pairs += [(row, metrics.get(row["name"], row)) for row in stored.metrics]
    if edited := [old["name"] for old, new in pairs if old.get("code") not in (None, new.get("code"))]:
        lines.append(
            f"The source code here is not the original run's for: {', '.join(dict.fromkeys(edited))}."
        )
    draws = [
        (facts, stored.facts(c).get(k, {}))
        for c in range(len(run.conditions))
        for k, facts in run.facts(c).items()
    ]
    if other := sum(
        not (joining.same_draw(*each) or joining.may_differ_by_rounding(*each)) for each in draws
    ):
        lines.append(f"Realizations whose samples or truth are not the bundle's: {other} of {len(draws)}.")
    return lines
