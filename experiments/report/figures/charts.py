"""Charts of the scores. An incomplete mean is not drawn."""

import numpy as np

from experiments.report import wording
from experiments.report.figures.drawing import (
    Figures,
    add_legend,
    escape,
    label_log_axis,
    line_style,
    make_panels,
    set_scale,
    wrap,
)
from experiments.report.statistics.summary import Summary

# With more, as in a dense sweep, its curves and maps say the same in less room.
_MOST_PANELS = 24


def draw_distributions(summary: Summary, width: float) -> Figures:
    """Each metric's scores on one signal; or, on several, the main metric's for each noise."""
    groups = _groups(summary)
    metrics = summary.metrics if len(summary.results.conditions) == 1 else [summary.main_metric]
    metrics = [metric for metric in metrics if not metric.get("rate")]
    panels = [(metric, title, conditions) for metric in metrics for title, conditions in groups.items()]
    if not 0 < len(panels) <= _MOST_PANELS:
        return
    variants = range(len(summary.results.methods))
    figure, axes, across = make_panels(len(panels), width, 1.0 + 0.24 * len(variants))
    for index, (ax, (metric, title, conditions)) in enumerate(zip(axes, panels, strict=True)):
        scores = summary.scores[
            (summary.scores["metric"] == metric["name"]) & summary.scores["condition"].isin(conditions)
        ]
        complete = summary.pivot(metric, "complete").loc[conditions].all()
        for v, values in scores.groupby("variant")["value"]:
            low, first, median, third, high = values.quantile([0, 0.25, 0.5, 0.75, 1])
            ax.plot([low, high], [v, v], color="0.6", linewidth=0.8)
            ax.barh(v, third - first, 0.6, first, color="#c6dbef" if complete[v] else "#fcbba1", zorder=2)
            jitter = (np.arange(len(values)) * 0.618 % 1 - 0.5) * 0.5
            ax.plot(values, v + jitter, ".", color="#08519c", markersize=1.5, rasterized=len(scores) > 1000)
            ax.plot([median, median], [v - 0.3, v + 0.3], color="black")
            if not complete[v]:
                ax.annotate(f" {wording.INCOMPLETE}", (high, v), va="center")
        ax.set_yticks(
            variants, ["" if index % across else wrap(summary.words.method(v), 0.4 * width) for v in variants]
        )
        ax.set(xlabel=escape(metric["label"]), ylim=(len(variants) - 0.5, -0.5))
        ax.set_title(wrap(title, 0.7 * width / across) if len(groups) > 1 else "")
        ax.use_sticky_edges = False
        set_scale(ax, "x", scores["value"], 300)
    caption = (
        f"Every score, with the median, quartiles and range. {wording.INCOMPLETE} marks an incomplete set."
    )
    yield "distributions", caption, figure


def draw_accuracy_against_time(summary: Summary, width: float) -> Figures:
    """A reused method is left out if it has no estimate of its time on this machine."""
    groups, methods = _groups(summary), summary.results.methods
    if len(groups) > _MOST_PANELS:
        return
    figure, axes, across = make_panels(len(groups), width, 3.2)
    for ax, (title, conditions) in zip(axes, groups.items(), strict=True):
        scored = (each for each in summary.metrics if summary.pivot(each, "n").loc[conditions].any(axis=None))
        metric = next(scored, summary.main_metric)
        means = summary.complete_means(metric).loc[conditions].mean(skipna=False)
        seconds = summary.costs(conditions).dropna().clip(lower=1e-6)
        for v, cost in seconds.items():
            label = escape(summary.words.method(v)) + " (time estimated)" * bool(methods[v].get("timed"))
            if not np.isnan(means[v]) and (not methods[v]["reused"] or methods[v].get("timed")):
                ax.plot(cost, means[v], linestyle="", label=label, **line_style(v, 7))
            elif methods[v]["yardstick"]:
                ax.axvline(cost, color="0.5", linestyle=":", label=label)
        if not ax.lines:
            ax.set_xlim(0.01, 1)
        ax.set(xscale="log", xlabel="CPU time of one call (s)", ylabel=escape(metric["label"]))
        low, high = np.log10(ax.get_xlim())
        ax.set_xlim(10 ** np.floor(low), 10 ** np.ceil(high))
        label_log_axis(ax.xaxis)
        ax.set_title(wrap(title, 0.8 * width / across) if len(groups) > 1 else "")
        set_scale(ax, "y", means[seconds.index].dropna(), 30)
    add_legend(figure, axes)
    yield (
        "accuracy_time",
        "The mean score against the median CPU time, for the methods that have one.",
        figure,
    )


def _groups(summary: Summary) -> dict[str, list[int]]:
    """The conditions that may share a panel, by its title."""
    if summary.main_metric["pooled"] and not summary.separate_conditions:
        return summary.noises
    return {summary.words.condition(c): [c] for c in range(len(summary.results.conditions))}
