"""How often a metric that is 0 or 1, such as a gross error, is 1: overall, and by kind of realization."""

from collections.abc import Iterator

import pandas as pd

from experiments.report import wording
from experiments.report.statistics import inference
from experiments.report.statistics.summary import Summary
from experiments.stored.results import number

# What signals.csv holds of every realization, beside the signal's own notes.
STANDARD_FACTS = ("checksum", "signature", "epsilon", "c1", "c2", "c3", "d")
# A property with more numbers than this is binned, and one with more classes than that is left out.
_MOST_NUMBERS, _MOST_CLASSES, _BINS = 6, 20, 4
_REALIZATION = ["condition", "realization"]


def outcomes(summary: Summary) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each signal's cells in all noises and settings, with their `event`. A failure counts as bad."""
    wide = summary.scores.pivot(index=["variant", *_REALIZATION], columns="metric", values="value")
    wide = wide.reindex(columns=[summary.main_metric["name"], summary.main_metric.get("warning")])
    scored = wide.set_axis(["event", "warned"], axis=1).dropna(subset="event").reset_index()
    failed = summary.results.tables["failures"].query("realization >= 0")[["variant", *_REALIZATION]]
    failed = failed.assign(event=float(not summary.main_metric["higher_is_better"]), failed=1)
    cells = pd.concat([scored.assign(failed=0), failed]).sort_values([*_REALIZATION, "variant"])
    labels = [each["signal"]["label"] for each in summary.results.conditions]
    yield from cells.groupby(cells["condition"].map(labels.__getitem__).to_numpy(), sort=False)


def count_by_property(summary: Summary, cells: pd.DataFrame) -> pd.DataFrame:
    """The `events` in `n` cells, by property, value and variant, with the `rate` and its interval."""
    kinds = _properties(summary, cells["condition"].unique().tolist())
    parts = {
        name: count_events(cells.join(values.rename("value"), on=_REALIZATION), ["value", "variant"])
        for name, values in kinds.items()
    }
    return pd.concat(parts, names=["property"]) if parts else pd.DataFrame()


def count_events(cells: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    counts = cells.groupby(by, observed=True)["event"].agg(events="sum", n="count").astype(int)
    low, high = inference.rate_interval(counts["events"], counts["n"])
    return counts.assign(rate=counts["events"] / counts["n"], low=low, high=high)


def _properties(summary: Summary, conditions: list[int]) -> dict[str, pd.Series]:
    """By name, the class of each realization, for the notes and the swept settings that vary."""
    results = summary.results
    facts = {
        (c, index): {summary.words.setting(k): v for k, v in results.conditions[c]["settings"].items()}
        | notes
        for c in conditions
        for index, notes in results.facts(c).items()
    }
    frame = pd.DataFrame.from_dict(facts, "index").drop(
        columns=[*STANDARD_FACTS, "recording"], errors="ignore"
    )
    classes = {name: _classify(texts.dropna()) for name, texts in frame.items() if texts.nunique() > 1}
    return {name: each for name, each in classes.items() if each.nunique() <= _MOST_CLASSES}


def _classify(texts: pd.Series) -> pd.Series:
    """Words and a few numbers stand as they are, and many numbers fall into quartiles."""
    values = texts.map(number).astype(float)
    if values.notna().all() and values.nunique() > _MOST_NUMBERS:
        bins = values.groupby(pd.qcut(values, _BINS, duplicates="drop"), observed=True)
        low, high = (bins.transform(end).map(lambda x: f"{float(f'{x:.4g}'):g}") for end in ("min", "max"))
        texts = low + " to " + high
    texts = texts.map(wording.shorten_number)
    leading = {text: number(text.partition(" ")[0]) for text in texts.unique()}
    order = sorted(leading, key=lambda text: (leading[text] is None, leading[text] or 0, text))
    return texts.astype(pd.CategoricalDtype(order))
