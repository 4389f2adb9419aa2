"""Charts of the scores."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.report import summary, wording
from experiments.report.drawing import WIDTH, Figures, literal
from experiments.results import Results, Row, number


def distributions(results: Results) -> Figures:
    """Each metric's scores by method, over all conditions."""
    figure, axes = _panels(len(results.metrics), 2, 1.0 + 0.26 * len(results.methods))
    places = range(len(results.methods))
    for index, (ax, metric) in enumerate(zip(axes, results.metrics, strict=True)):
        for place, method in enumerate(results.methods):
            scores = [v for each in results.conditions for v in results.scores(each, method, metric).values()]
            if scores:
                low, first, median, third, high = np.quantile(scores, [0, 0.25, 0.5, 0.75, 1])
                ax.plot([low, high], [place, place], color="0.6", linewidth=0.8)
                ax.barh(place, third - first, 0.6, first, color="#c6dbef", zorder=2)
                jitter = (np.arange(len(scores)) * 0.618 % 1 - 0.5) * 0.5
                ax.plot(scores, place + jitter, ".", color="#08519c", markersize=2)
                ax.plot([median, median], [place - 0.3, place + 0.3], color="black")
        ax.set_yticks(
            places, ["" if index % 2 else literal(wording.method(each)) for each in results.methods]
        )
        ax.set(xlabel=literal(metric["label"]), ylim=(len(places) - 0.5, -0.5))
        ax.use_sticky_edges = False
    yield "distributions", "Every score, with each method's median, quartiles and range.", figure


def curves(results: Results) -> Figures:
    """The mean scores against each numeric setting that was swept, such as the SNR."""
    metrics = results.metrics[:2]
    for index, column in enumerate(results.manifest["columns"]):
        lines: dict[str, list[tuple[float, Row, Row]]] = defaultdict(list)
        for condition in results.conditions:
            for method in results.methods:
                swept = condition["settings"] | method["settings"]
                if (x := number(swept.pop(column, ""))) is not None:
                    label = wording.method({**method, "settings": swept})
                    lines[label].append((x, condition, method))
        if not lines:
            continue
        figure, axes = _panels(len(metrics), 2, 3.6 + 0.06 * len(lines))
        for ax, metric in zip(axes, metrics, strict=True):
            for line, (label, points) in enumerate(lines.items()):
                spreads = [
                    (x, *summary.spread(list(results.scores(c, m, metric).values()))) for x, c, m in points
                ]
                xs, means, sds = np.array(sorted(spreads, key=lambda point: point[0]), dtype=float).T
                ax.errorbar(xs, means, np.nan_to_num(sds), label=literal(label), linewidth=1, **_look(line))
            ax.set(xlabel=literal(column), ylabel=literal(metric["label"]))
            _scale(ax, "x", [x for points in lines.values() for x, *_ in points], 10)
        _legend(figure, axes)
        name = column if column.isascii() and column.isidentifier() else index
        yield f"curve_{name}", f"Mean and standard deviation against {column}.", figure


def accuracy_against_time(results: Results) -> Figures:
    """A panel for each condition of a speed test, and otherwise one for all."""
    metric = results.metrics[0]
    apart = results.manifest["config"]["profile"]
    groups = [[each] for each in results.conditions] if apart else [results.conditions]
    figure, axes = _panels(len(groups), 3, 4.5)
    for ax, conditions in zip(axes, groups, strict=True):
        drawn = []
        for index, method in enumerate(results.methods):
            seconds = [max(cost, 1e-6) for each in conditions for cost in results.costs(each, method)]
            scores = [v for each in conditions for v in results.scores(each, method, metric).values()]
            label = literal(wording.method(method))
            if seconds and method["yardstick"]:
                ax.axvline(float(np.median(seconds)), color="0.5", linestyle=":", label=label)
            elif seconds and scores:
                drawn.append(float(np.mean(scores)))
                ax.plot(np.median(seconds), drawn[-1], linestyle="", label=label, **_look(index, 8))
        if not ax.lines:
            ax.set_xlim(0.01, 1)
        ax.set(xscale="log", xlabel="CPU time of one call (s)", ylabel=literal(metric["label"]))
        low, high = np.log10(ax.get_xlim())
        ax.set_xlim(10 ** np.floor(low), 10 ** np.ceil(high))
        ax.tick_params(axis="x", which="minor", labelbottom=False)
        ax.set_title(f"{conditions[0]['samples']:,} samples" if apart else "")
        _scale(ax, "y", drawn, 30)
    _legend(figure, axes)
    yield "accuracy_time", f"Mean {metric['label']} against median CPU time.", figure


def _panels(count: int, across: int, height: float) -> tuple[Figure, list[Axes]]:
    across = min(count, across)
    down = math.ceil(count / across)
    figure = Figure(figsize=(WIDTH, height * down), layout="constrained")
    return figure, [figure.add_subplot(down, across, index + 1) for index in range(count)]


def _look(index: int, size: int = 4) -> dict[str, Any]:
    return {"color": f"C{index % 10}", "marker": "os^Dv<>"[index % 7], "markersize": size}


def _scale(ax: Axes, axis: str, values: list[float], ratio: float) -> None:
    if values and 0 < ratio * min(values) <= max(values):
        ax.set(**{f"{axis}scale": "log"})
    ax.grid(color="0.92")


def _legend(figure: Figure, axes: list[Axes]) -> None:
    handles = {
        label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if handles:
        figure.legend(handles.values(), handles, loc="outside lower center", ncols=3, frameon=False)
