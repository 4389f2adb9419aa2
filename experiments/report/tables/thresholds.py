"""Each method's threshold SNR: the least from which it seldom loses the signal."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from experiments.report import wording
from experiments.report.statistics import sweeps
from experiments.report.statistics.summary import Summary
from experiments.report.tables.columns import method_names
from experiments.report.tables.table import Table

_SNR = "snr_db"


def tables(summary: Summary) -> Iterator[Table]:
    """One for each metric that has a `_threshold_`, if the SNR was swept."""
    for metric in summary.metrics if _SNR in sweeps.numeric_columns(summary) else ():
        if (most := metric.get("threshold")) is None:
            continue
        points = sweeps.along(summary, sweeps.means_with_intervals(summary, metric), _SNR)
        columns = [("Method", method_names(summary, sorted(points["variant"].unique())))]
        noises = {summary.words.noise(c, _SNR) for c in points["condition"]}
        for where, own in points.groupby("where", sort=False):
            texts = {v: _format_threshold(each, most) for v, each in own.groupby("variant")}
            signal = summary.words.signal(own["condition"].iloc[0])
            columns.append((signal if len(noises) == 1 else where, pd.Series(texts)))
        note = f"{metric['label']} stay at or under {wording.format_percent(most)}% from this swept SNR up."
        yield Table.of_columns("Threshold SNR (dB)", columns, [note]).in_section("threshold")


def _format_threshold(points: pd.DataFrame, most: float) -> str:
    snr = sweeps.threshold(points, most)
    return (
        f"over {points['x'].max():g}"
        if np.isnan(snr)
        else f"{snr:g}" + " or less" * bool(snr == points["x"].min())
    )
