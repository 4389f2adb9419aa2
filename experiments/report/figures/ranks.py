"""Demšar's critical-difference diagrams, with Wilcoxon's test between pairs."""

from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from experiments.report.figures.drawing import Figures, wrap
from experiments.report.statistics import inference
from experiments.report.statistics.ranking import Ranking
from experiments.report.statistics.summary import Summary

_BAR_SPACING = 0.45  # in lines of labels


def draw_diagrams(summary: Summary, width: float) -> Figures:
    for number, ranking in enumerate(summary.rankings, 1):
        caption = (
            f"Mean rank by {ranking.metric['label']} over {len(ranking.conditions)} signals: "
            f"{ranking.noise}. A bar joins methods that Wilcoxon's test cannot tell apart at "
            f"{inference.LEVEL:.0%}, with Holm's adjustment over all pairs. "
            f"{ranking.low_power_warning(len(ranking.pairs))}"
        ).strip()
        yield f"critical_difference_{number}", caption, _draw_diagram(summary, ranking, width)


def _draw_diagram(summary: Summary, ranking: Ranking, width: float) -> Figure:
    ranks, count = ranking.ranks, len(ranking.ranks)
    bars = inference.cliques(list(ranks.index), ranking.significant_pairs)
    labels = [wrap(f"{summary.words.method(v)} ({rank:.1f})", 0.3 * width) for v, rank in ranks.items()]
    top, half = 1 + _BAR_SPACING * len(bars), (count + 1) // 2
    line = rcParams["font.size"] / 72 * (0.6 + 1.2 * max(label.count("\n") + 1 for label in labels))
    figure = Figure(figsize=(width, 0.6 + line * (top + half)), layout="constrained")
    ax = figure.add_subplot(xlim=(1, count), ylim=(top + half - 0.5, 0), yticks=[])
    for index, (rank, label) in enumerate(zip(ranks, labels, strict=True)):
        left = index < half
        edge, depth = (1, top + index) if left else (count, top + count - 1 - index)
        ax.plot([rank, rank, edge], [0, depth, depth], color="0.35", linewidth=0.7, clip_on=False)
        offset, side = ((-3, 0), "right") if left else ((3, 0), "left")
        ax.annotate(
            label,
            (edge, depth),
            offset,
            textcoords="offset points",
            ha=side,
            va="center",
            annotation_clip=False,
        )
    for level, ends in enumerate(bars, 1):
        ax.plot(
            ranks.iloc[list(ends)], [_BAR_SPACING * level] * 2, color="black", linewidth=2.5, clip_on=False
        )
    ax.spines[["left", "right", "bottom"]].set_visible(False)
    ax.xaxis.set(ticks_position="top", label_position="top", major_locator=MaxNLocator("auto", integer=True))
    ax.set_xlabel(wrap(f"Mean rank by {ranking.metric['label']}: {ranking.noise}", 0.9 * width))
    return figure
