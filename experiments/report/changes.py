"""What changed between two runs: the `compare` command, and whether a run agrees with the stored one."""

from pathlib import Path

import numpy as np
import pandas as pd

from experiments import catalog
from experiments.errors import UserError
from experiments.report import wording
from experiments.report.markup import text
from experiments.report.tables.table import Table
from experiments.report.wording import Wording
from experiments.stored import cases, results
from experiments.stored.cases import CASE, Cases
from experiments.stored.results import Results

# Other processors round differently, and single precision magnifies that.
_ROUNDING = 1e-3


def main(earlier: Path, later: Path, tolerance: float, most: int) -> int:
    """Exit with 1 if some case got worse."""
    if not 0 <= tolerance < 1 or most < 0:
        raise UserError("--tolerance must be a share from 0 to under 1, such as 0.01, and --list 0 or more")
    before, after = (results.read(catalog.stored_run(folder)) for folder in (earlier, later))
    shared = cases.paired(before, after)
    if shared.scores.empty:
        raise UserError(f"{earlier} and {later} have no case in common. {' '.join(shared.left_out)}".strip())
    classified = _classify(shared, after, tolerance)
    worse = classified[classified["worse"]].sort_values(["change", "shift"], ascending=False, kind="stable")
    for table in (_totals(classified, after), _worse_cases(worse.head(most), after)):
        if len(table.cells):
            print(text.to_plain(table))
    more = f" {len(worse) - most} are not listed: raise --list." * (len(worse) > most)
    print(
        *shared.left_out,
        f"Of {len(classified):,} scores, {len(worse):,} got worse and {classified['better'].sum():,} better "
        f"by over {100 * tolerance:g}%.{more}",
        sep="\n",
    )
    return int(len(worse) > 0)


def agreement(stored: Results, run: Results) -> str:
    """A few sentences on the scores that the run computed with the stored one's settings and draws."""
    shared = cases.paired(stored, run, same_settings=True)
    if shared.scores.empty:
        return ""
    scores = shared.scores.assign(change=shared.change)
    opening = f"{len(scores):,} scores were also in the published run"
    if (largest := scores["change"].max()) <= _ROUNDING:
        return f"{opening}, and all agree " + (
            f"to within {largest:.1g} of their size." if largest else "exactly."
        )
    moved = scores[scores["change"] > _ROUNDING]
    means = scores.groupby(["condition", "variant", "metric"])[["before", "after"]].mean()
    c, v, metric = Cases(means, []).change.idxmax()
    words, (old, new) = Wording(run), means.loc[(c, v, metric)]
    counts = ", ".join(
        f"{words.method(v)}: {count:,}" for v, count in moved.groupby("variant").size().items()
    )
    return (
        f"{opening}, and {len(moved):,} differ by over {_ROUNDING:.1%} ({counts}).\n"
        f"The mean that moved most is the {metric} of {words.method(v)} on {words.condition(c)}: "
        f"from {old:.4g} to {new:.4g}. `tycoon compare` lists the cases of two runs."
    )


def _classify(shared: Cases, after: Results, tolerance: float) -> pd.DataFrame:
    """A cell that fails is worse by every metric. Otherwise, one with no better end is only changed."""
    scores = shared.scores.assign(change=shared.change)
    signs = {each["name"]: {True: 1, False: -1, None: 0}[each["higher_is_better"]] for each in after.metrics}
    shift = scores["after"] - scores["before"]
    improvement = (shift * scores["metric"].map(signs)).fillna(np.sign(0.5 - scores["after"].isna()))
    moved = scores["change"] > tolerance
    return scores.assign(shift=shift.abs(), worse=moved & (improvement < 0), better=moved & (improvement > 0))


def _totals(classified: pd.DataFrame, after: Results) -> Table:
    groups, words = classified.groupby(["variant", "metric"]), Wording(after)
    counts = groups[["worse", "better"]].sum().astype(str)
    both = classified.dropna(subset=["before", "after"]).groupby(["variant", "metric"])
    columns = [
        ("Method", pd.Series([words.method(v) for v, _ in counts.index], counts.index)),
        ("Metric", counts.index.to_frame()["metric"]),
        *((f"Mean {name}", both[name].mean().map(wording.format_number)) for name in ("before", "after")),
        ("Cases", groups.size().astype(str)),
        ("Worse", counts["worse"]),
        ("Better", counts["better"]),
    ]
    return Table.of_columns("The cases that both runs have", columns, [])


def _worse_cases(worse: pd.DataFrame, after: Results) -> Table:
    words = Wording(after)

    def score(value: float) -> str:
        return "failed" if np.isnan(value) else f"{value:.4g}"

    rows = [
        [words.method(v), words.condition(c), str(index), metric, f"{score(old)} to {score(new)}"]
        for c, v, index, metric, old, new in worse[[*CASE, "before", "after"]].itertuples(index=False)
    ]
    note = "Add realization=K to a run's command to repeat one draw."
    return Table.of_prose("What got worse", ["Method", "Signal", "Realization", "Metric", "From"], rows, note)
