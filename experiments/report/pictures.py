"""The time-frequency pictures of the first realization, laid out as the config's `figures` says."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.report import wording
from experiments.report.drawing import WIDTH, Figures, literal
from experiments.results import Results, Row
from tycoon import TimeFrequency

_TRUTH = ("red", "blue", "green", "darkorange", "purple", "teal")
_EXCERPT = 400  # samples of a waveform that can be told apart across a page

Arrays = dict[str, np.ndarray]


def figures(results: Results) -> Figures:
    kept = [condition for condition in results.conditions if results.picture(condition)]
    for number, condition in enumerate(kept, 1):
        where, suffix = wording.condition(condition), f"_{number}" if kept[1:] else ""
        for name, layout in results.manifest["config"]["figures"].items():
            if figure := _laid_out(results, condition, layout):
                yield name + suffix, f"{name.replace('_', ' ').capitalize()}. {where}.", figure
        methods = [method for method in results.methods if results.picture(condition, method)]
        across = min(len(methods), 3)
        figure, axes = _sheet([(across, 2.9 if across < 3 else 2.2)] * math.ceil(len(methods) / across))
        for method in methods:
            picture = results.picture(condition, method)
            _draw_method(next(axes), method, picture, results.picture(condition), "truth")
        caption = f"{where}. Power, clipped at its 99.9% quantile, under the true frequencies."
        yield f"pictures{suffix}", caption, figure


def _laid_out(results: Results, condition: Row, layout: list[list[str]]) -> Figure | None:
    """A panel is `signal` or a method's name, then `:view` if any. One whose method is absent is left out."""
    methods = {each["name"]: each for each in reversed(results.methods) if results.picture(condition, each)}
    rows = [[panel.partition(":")[::2] for panel in row] for row in layout]
    rows = [shown for row in rows if (shown := [p for p in row if p[0] == "signal" or p[0] in methods])]
    if not any(name in methods for row in rows for name, _ in row):
        return None
    figure, axes = _sheet(
        [(len(row), 1.9 if row[0][0] == "signal" or row[0][1] == "chirp" else 2.9) for row in rows]
    )
    signal = results.picture(condition)
    for name, view in itertools.chain(*rows):
        if name == "signal":
            _draw_signal(next(axes), signal, view)
        else:
            _draw_method(next(axes), methods[name], results.picture(condition, methods[name]), signal, view)
    return figure


def _sheet(rows: list[tuple[int, float]]) -> tuple[Figure, Iterator[Axes]]:
    """Rows of (panels, height in inches). Fixed margins draw in half the time of a layout engine."""
    total = sum(height for _, height in rows)
    figure = Figure(figsize=(WIDTH, total))

    def axes() -> Iterator[Axes]:
        bottom = total
        for count, height in rows:
            bottom -= height
            for left in np.arange(count) * WIDTH / count:
                inches = np.array([left + 0.65, bottom + 0.45, WIDTH / count - 0.75, height - 0.75])
                yield figure.add_axes(tuple(inches / [WIDTH, total, WIDTH, total]))

    return figure, axes()


def _draw_method(ax: Axes, method: Row, picture: Arrays, signal: Arrays, view: str) -> None:
    ax.set_title(literal(wording.method(method)))
    if view == "chirp":
        _draw_chirp(ax, picture, signal)
        return
    TimeFrequency(picture["times"], picture["freqs"], picture["greys"]).plot(ax, clip=1)
    if view == "truth":
        for index, frequency in enumerate(signal["frequencies"]):
            ax.plot(signal["times"], frequency, color=_TRUTH[index % len(_TRUTH)], linewidth=0.6, alpha=0.7)


def _draw_signal(ax: Axes, signal: Arrays, view: str) -> None:
    times = signal["times"]
    ax.plot(times, signal["given"], color="0.6", linewidth=0.9, label="signal")
    if view == "frequency":
        ax.plot(times, signal["frequencies"].T, color="black", linewidth=1, label="frequency (Hz)")
        ax.set_xlim(0, times[:_EXCERPT][-1])
    elif view == "component" and len(signal["waveforms"]):
        ax.plot(times, signal["waveforms"][-1] + 4, color="black", linewidth=0.7, label="last component + 4")
    elif view == "clean":
        ax.plot(times, signal["clean"], color="black", linewidth=0.7, label="clean signal")
    _finish_trace(ax)


def _draw_chirp(ax: Axes, picture: Arrays, signal: Arrays) -> None:
    if "chirp" not in picture or not len(signal["chirps"]):
        ax.set_axis_off()
        return
    true, found = np.nan_to_num(signal["chirps"][0]), picture["chirp"]
    ax.plot(signal["times"], true, color="0.6", label="true chirp factor")
    label = "α"
    if true.std() and found.std():
        # As in the paper, α is rescaled: it comes out smaller than the chirp factor.
        factor = true.std() / found.std()
        found, label = found * factor, f"α × {factor:.3g} (correlation {np.corrcoef(true, found)[0, 1]:.2f})"
    ax.plot(signal["times"], found, color="black", linewidth=1, label=label)
    ax.set(xlim=(0, signal["times"][:_EXCERPT][-1]), ylabel="Hz/s")
    _finish_trace(ax)


def _finish_trace(ax: Axes) -> None:
    ax.margins(x=0)
    ax.set_xlabel("Time (s)")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3, frameon=False, borderaxespad=0)
