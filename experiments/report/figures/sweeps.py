"""Every metric against each numeric setting that was swept, as curves; and against two of them, as maps."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from experiments.report.figures.drawing import (
    Figures,
    add_legend,
    escape,
    line_style,
    make_panels,
    pages,
    panels_across,
    set_scale,
    wrap,
)
from experiments.report.statistics import sweeps
from experiments.report.statistics.summary import Summary
from experiments.stored.results import Row

# Values that span these ratios get a logarithmic axis.
_LOG_SETTING, _LOG_SCORE = 10, 100
_CURVE_INCHES, _MAP_INCHES = 2.7, 1.65
# A setting with more values has only every second one written beside a map.
_MOST_TICKS = 5

_Panel = tuple[Row, str, pd.DataFrame]


def draw_sweeps(summary: Summary, width: float) -> Figures:
    columns = sweeps.numeric_columns(summary)
    scored = [(each, sweeps.means_with_intervals(summary, each)) for each in summary.metrics if columns]
    mapped = [each for each in columns if all(each in c["settings"] for c in summary.results.conditions)]
    for metric, points in scored if len(mapped) == 2 else ():
        yield from _draw_maps(summary, metric, points, mapped, width)
    for index, column in enumerate(columns):
        name = f"curve_{column if column.isascii() and column.isidentifier() else index}"
        panels = [
            (metric, str(where), own)
            for metric, points in scored
            for where, own in sweeps.along(summary, points, column).groupby("where", sort=False)
        ]
        for suffix, group in _figures_of(summary, panels):
            for part, shown in pages(group, width, _CURVE_INCHES):
                yield (
                    name + suffix + part,
                    _caption(summary, shown, column),
                    _draw_curves(summary, shown, column, width),
                )


def _suffix(summary: Summary, metric: Row) -> str:
    name = metric["name"] if metric["name"].isascii() and metric["name"].isidentifier() else None
    return "" if metric is summary.main_metric else f"_{name or summary.metrics.index(metric)}"


def _figures_of(summary: Summary, panels: list[_Panel]) -> Iterator[tuple[str, list[_Panel]]]:
    """One for each metric, unless each has just one panel."""
    if len({where for _, where, _ in panels}) == 1:
        yield "", panels
        return
    for metric in summary.metrics:
        yield _suffix(summary, metric), [each for each in panels if each[0] is metric]


def _caption(summary: Summary, panels: list[_Panel], column: str) -> str:
    is_partial = any(metric.get("partial") for metric, _, _ in panels)
    left_out = " A mean of under half of the draws is left out." * is_partial
    return f"Means and their 95% intervals against {summary.words.setting(column)}.{left_out}"


def _draw_curves(summary: Summary, panels: list[_Panel], column: str, width: float) -> Figure:
    figure, axes, across = make_panels(len(panels), width, _CURVE_INCHES)
    lines = list(dict.fromkeys(summary.words.method(v, column) for v in range(len(summary.results.methods))))
    xs = pd.concat([points["x"] for _, _, points in panels]).drop_duplicates()
    for ax, (metric, where, points) in zip(axes, panels, strict=True):
        for line, own in points.sort_values("x", kind="stable").groupby("line", sort=False):
            spread = np.maximum([own["mean"] - own["low"], own["high"] - own["mean"]], 0)
            style = line_style(lines.index(line), 3)
            ax.errorbar(own["x"], own["mean"], spread, label=escape(line), lw=1, elinewidth=0.6, **style)
        _draw_bound(ax, summary, metric, points)
        ax.set(xlabel=escape(summary.words.setting(column)), ylabel=wrap(metric["label"], 1.7))
        ax.set_title(wrap(where, 0.8 * width / across) * (len({each[1] for each in panels}) > 1))
        ax.update_datalim([(each, 1) for each in xs], updatey=False)
        ax.autoscale(axis="x")
        set_scale(ax, "x", xs, _LOG_SETTING)
        if metric.get("rate"):
            ax.set_ylim(-0.03, 1.03)
        else:
            alike = pd.concat([own["mean"] for each, _, own in panels if each is metric])
            set_scale(ax, "y", alike, _LOG_SCORE)
    add_legend(figure, axes, list(map(escape, lines)))
    return figure


def _draw_bound(ax: Axes, summary: Summary, metric: Row, points: pd.DataFrame) -> None:
    if (bound := summary.bound(metric)) is not None:
        own = points.drop_duplicates("x").sort_values("x")
        values = bound[own["condition"]]
        ax.plot(
            own["x"], values, color="black", linestyle="--", lw=1, zorder=5, label=escape(str(bound.name))
        )


def _draw_maps(
    summary: Summary, metric: Row, points: pd.DataFrame, columns: list[str], width: float
) -> Figures:
    wheres = [summary.words.condition(c, *columns) for c in points["condition"]]
    low, high = (0, 1) if metric.get("rate") else (points["mean"].min(), points["mean"].max())
    if np.isnan(low):
        return
    norm = (LogNorm if 0 < _LOG_SCORE * low <= high else Normalize)(low, high)
    for number, (where, own) in enumerate(points.groupby(np.array(wheres), sort=False), 1):
        grey = " A cell is grey if some of its draws have no score." * bool(own["mean"].isna().any())
        caption = f"Mean {metric['label']}: {where}.{grey}"
        for part, shown in pages(list(own.groupby("variant")), width, _MAP_INCHES, _MAP_INCHES):
            figure = _draw_map(summary, metric, shown, columns, norm, width)
            yield f"map_{number}{_suffix(summary, metric)}{part}", caption, figure


def _draw_map(
    summary: Summary,
    metric: Row,
    methods: list[tuple[int, pd.DataFrame]],
    columns: list[str],
    norm: Normalize,
    width: float,
) -> Figure:
    """A panel for each method, and a cell of the same size for each pair of values."""
    down = math.ceil(len(methods) / panels_across(width, _MAP_INCHES))
    across = math.ceil(len(methods) / down)
    figure = Figure(figsize=(width, 0.8 + down * min(0.95 * width / across, 2.2)), layout="constrained")
    x, y = (f"at {column}" for column in columns)
    every = pd.concat([own for _, own in methods])
    xs, ys = (np.sort(every[key].unique()) for key in (x, y))
    for index, (v, own) in enumerate(methods):
        ax = figure.add_subplot(down, across, index + 1, facecolor="0.85")
        cells = own.pivot_table("mean", y, x, dropna=False).reindex(index=ys, columns=xs)
        mesh = ax.pcolormesh(cells, norm=norm, cmap="viridis" if metric["higher_is_better"] else "viridis_r")
        ax.set_title(wrap(summary.words.method(v), 0.85 * width / across))
        for axis, values in ((ax.xaxis, xs), (ax.yaxis, ys)):
            places = np.arange(0, len(values), math.ceil(len(values) / _MOST_TICKS))
            axis.set_ticks(places + 0.5, [f"{each:g}" for each in values[places]])
        ax.tick_params(labelleft=index % across == 0, labelbottom=index + across >= len(methods))
    figure.supxlabel(wrap(summary.words.setting(columns[0]), width), size="medium")
    figure.supylabel(wrap(summary.words.setting(columns[1]), figure.get_figheight()), size="medium")
    label = escape(metric["label"] + " (share of draws)" * bool(metric.get("rate")))
    figure.colorbar(mesh, ax=figure.axes, location="top", aspect=40, shrink=0.7, label=label)
    return figure
