"""Figures that show where each method is weak: by signal, and by property of the realization."""

import numpy as np
from matplotlib import rcParams
from matplotlib.figure import Figure

from experiments.report import wording
from experiments.report.figures.drawing import Figures, add_legend, escape, line_style, panels_across, wrap
from experiments.report.statistics import rates
from experiments.report.statistics.ranking import Ranking
from experiments.report.statistics.summary import Summary


def draw_heat_maps(summary: Summary, width: float) -> Figures:
    for number, ranking in enumerate(
        (each for each in summary.rankings if each.metric is summary.main_metric), 1
    ):
        caption = (
            f"Mean {summary.main_metric['label']}, and each method's place on each signal: {ranking.noise}."
        )
        yield f"heat_map_{number}", caption, _draw_heat_map(summary, ranking, width)


def _draw_heat_map(summary: Summary, ranking: Ranking, width: float) -> Figure:
    order, words, em = ranking.ranks.index, summary.words, rcParams["font.size"] / 72
    means = summary.complete_means(summary.main_metric).loc[ranking.conditions, order].T
    ranks = ranking.losses.rank(axis=1)[order].T.where(means.notna())
    methods, signals = list(map(words.method, order)), list(map(words.signal, ranking.conditions))
    height = em * (1.7 * len(methods) + 0.58 * min(max(map(len, signals)), 40) + 5)
    figure = Figure(figsize=(width, height), layout="constrained")
    ax = figure.add_subplot()
    mesh = ax.pcolormesh(ranks, cmap="Blues_r", vmin=1, vmax=len(methods))
    ax.set_yticks(np.arange(len(methods)) + 0.5, [wrap(each, 0.4 * width) for each in methods])
    ax.set_xticks(np.arange(len(signals)) + 0.5, [wrap(each, 24 * em) for each in signals], rotation=90)
    ax.invert_yaxis()
    ax.tick_params(length=0)
    if 0.75 * width / len(signals) > 2.8 * em:
        for (row, column), mean in np.ndenumerate(means):
            colour = "white" if ranks.iat[row, column] < 0.35 * len(methods) + 0.65 else "black"
            text = wording.format_number(mean)
            ax.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=colour, size="x-small")
    bar = figure.colorbar(mesh, location="top", aspect=40, ticks=[1, len(methods)])
    bar.set_label(wrap(f"Place by {summary.main_metric['label']}: {ranking.noise}", 0.6 * width))
    return figure


def draw_rates_by_property(summary: Summary, width: float) -> Figures:
    for number, (signal, cells) in enumerate(
        rates.outcomes(summary) if summary.main_metric.get("rate") else (), 1
    ):
        counts = rates.count_by_property(summary, cells)
        if counts.empty:
            continue
        names, variants = counts.index.unique("property"), sorted(counts.index.unique("variant"))
        across = min(len(names), panels_across(width))
        sizes = [len(counts.loc[name].index.unique("value")) for name in names]
        # Panels of about one height share a row.
        names, sizes = names[np.argsort(sizes, kind="stable")[::-1]], sorted(sizes, reverse=True)
        heights = [0.6 + (0.12 + 0.05 * len(variants)) * size for size in sizes[::across]]
        figure = Figure(figsize=(width, sum(heights)), layout="constrained")
        grid = figure.add_gridspec(len(heights), across, height_ratios=sizes[::across])
        for index, name in enumerate(names):
            ax, values = figure.add_subplot(grid[index]), list(counts.loc[name].index.unique("value"))
            for v, own in (100 * counts.loc[name]).groupby("variant"):
                shift = 0.7 * ((variants.index(v) + 0.5) / len(variants) - 0.5)
                rows = [values.index(value) + shift for value in own.index.get_level_values("value")]
                spread = own["rate"] - own["low"], own["high"] - own["rate"]
                label = escape(summary.words.method(v))
                ax.errorbar(
                    own["rate"], rows, xerr=spread, linestyle="", lw=0.8, label=label, **line_style(v, 3)
                )
            ax.set_yticks(range(len(values)), list(map(escape, values)))
            ax.set(title=escape(name), xlim=(-2, 102), ylim=(len(values) - 0.5, -0.5))
            ax.set_xlabel(escape(f"{summary.main_metric['label']} (%)") * (index + across >= len(names)))
            ax.grid(axis="x", color="0.92")
        add_legend(figure, figure.axes)
        caption = f"{summary.main_metric['label']} by property, with 95% intervals: {signal}."
        yield f"by_property_{number}", caption, figure
