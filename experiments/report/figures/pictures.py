"""What each method made of the first realization, laid out as the config's `figures` says."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from scipy.ndimage import maximum_filter

from experiments.report.figures.drawing import Figures, page_height, panels_across, wrap
from experiments.report.statistics.summary import Summary
from tycoon import TimeFrequency
from tycoon.plotting import crop, draw_cells, zoomed_inset

_TRUTH = "#ffc98a"
# The truth shows from under an estimate and never hides it.
_CLEAR_TO_BLACK: Any = LinearSegmentedColormap.from_list("ink", [(0, 0, 0, 0), (0, 0, 0, 1)])
_EXCERPT = 400  # samples of a waveform that can be told apart across a page
_NARROWEST_INCHES = 2.2
_DRAWABLE = {"greys", "rate", "waveform"}
# Each cell of a picture covers at least so many points each way, or a sharp one would print as faint dots.
_LINE_POINTS = 1.3

Arrays = dict[str, np.ndarray]
# A variant, or None for the signal, and a view.
Panel = tuple[int | None, str]


def draw_first_realizations(summary: Summary, width: float) -> Figures:
    results = summary.results
    kept = [c for c in range(len(results.conditions)) if "times" in results.picture(c)]
    for number, c in enumerate(kept, 1):
        where, suffix = summary.words.condition(c), f"_{number}" if kept[1:] else ""
        drawn = [v for v in range(len(results.methods)) if _DRAWABLE & set(results.picture(c, v))]
        variants = {results.methods[v]["name"]: v for v in reversed(drawn)}
        for name, layout in results.manifest["config"]["figures"].items():
            if rows := _lay_out(layout, variants, panels_across(width, _NARROWEST_INCHES)):
                caption = f"{name.replace('_', ' ').capitalize()}. {where}. Any truth is in orange."
                yield from _paginate(summary, c, name + suffix, caption, rows, width)
        panels: list[Panel] = [(v, "") for v in drawn]
        if any(len(results.picture(c).get(name, ())) for name in ("frequencies", "delays")):
            panels.insert(0, (None, "truth"))
        if panels:
            across = min(len(panels), panels_across(width))
            caption = f"{where}. Power is clipped at its 99.9% quantile and thickened. Any truth is orange."
            yield from _paginate(
                summary, c, f"pictures{suffix}", caption, _split_into_rows(panels, across), width, across
            )


def draw_worst_realizations(summary: Summary, width: float) -> Figures:
    """A figure for each method, with a panel for each of its worst realizations."""
    results = summary.results
    kept: dict[int, list[tuple[int, int, Arrays]]] = {}
    for c, v, index in results.worst(results.manifest["config"].get("worst", 0)):
        prefix, own = f"worst.{index}.", results.picture(c, v)
        if arrays := {name.removeprefix(prefix): a for name, a in own.items() if name.startswith(prefix)}:
            kept.setdefault(v, []).append((c, index, arrays))
    for v, worst in sorted(kept.items()):
        figure, across = Figure(), panels_across(width)
        rows = _split_into_rows([(v, "")] * len(worst), across)
        for (ax, _, inches), (c, index, arrays) in zip(
            _add_axes(figure, rows, width, across), worst, strict=True
        ):
            where = f"; {summary.words.condition(c)}" * (len(results.conditions) > 1)
            ax.set_title(wrap(f"realization={index}{where}", inches))
            _draw_worst(ax, arrays)
        caption = f"The worst draws of {summary.words.method(v)}, in black. The truth is in orange."
        yield f"worst_{v + 1}", caption, figure


def _draw_worst(ax: Axes, arrays: Arrays) -> None:
    signal = {name.removeprefix("signal."): a for name, a in arrays.items() if name.startswith("signal.")}
    if "waveform" in arrays or "rate" in arrays:
        _draw_method(ax, arrays, signal, "")
        return
    _draw_truth(ax, signal, linewidth=4, color=_TRUTH)
    # Far from the truth, an estimate would only flatten the view.
    reach = 2.5 * np.nanmax(np.abs(signal["frequencies"]), initial=0) or np.inf
    if "curves" in arrays:
        for curve in arrays["curves"]:
            ax.plot(signal["times"], curve, color="black", linewidth=0.7)
        ax.set_ylim(*np.clip(ax.get_ylim(), -reach, reach))
    else:
        band = arrays["freqs"][[0, -1]]
        limits = np.clip(band, -reach, reach)
        _draw_greys(ax, arrays, np.ptp(limits) / np.ptp(band) if np.ptp(limits) else 1)
        ax.set_ylim(*limits)


def _lay_out(layout: list[list[str]], variants: dict[str, int], most: int) -> list[list[Panel]]:
    """A panel is `signal` or a method's name, then `:view` if any. One whose method is absent is left out."""
    rows = []
    for row in layout:
        panels = [panel.partition(":")[::2] for panel in row]
        rows += _split_into_rows(
            [(variants.get(n), view) for n, view in panels if n == "signal" or n in variants], most
        )
    return rows if any(variant is not None for variant, _ in itertools.chain(*rows)) else []


def _split_into_rows(panels: list[Panel], across: int) -> list[list[Panel]]:
    return [panels[start : start + across] for start in range(0, len(panels), across)]


def _paginate(
    summary: Summary, c: int, name: str, caption: str, rows: list[list[Panel]], width: float, across: int = 0
) -> Figures:
    """As many figures as it takes for each to fit on a page."""
    tallest = page_height(width)
    parts: list[list[list[Panel]]] = [[]]
    for row in rows:
        if sum(_height(each, width, across) for each in [*parts[-1], row]) > tallest:
            parts.append([])
        parts[-1].append(row)
    for number, part in enumerate(parts, 1):
        which = f" Part {number} of {len(parts)}." * (len(parts) > 1)
        yield (
            name + f"_part_{number}" * (number > 1),
            caption + which,
            _draw_page(summary, c, part, width, across),
        )


def _height(row: list[Panel], width: float, across: int) -> float:
    variant, view = row[0]
    is_trace = view == "chirp" or (variant is None and view != "truth")
    return 1.9 if is_trace else float(np.clip(0.68 * (width / (across or len(row))), 2, 2.9))


def _draw_page(summary: Summary, c: int, rows: list[list[Panel]], width: float, across: int = 0) -> Figure:
    """Fixed margins draw in half the time of a layout engine."""
    figure, signal = Figure(), summary.results.picture(c)
    inset = summary.results.manifest["config"].get("inset")
    for ax, (variant, view), inches in _add_axes(figure, rows, width, across):
        if variant is not None:
            # A chirp's panel has its legend where the title would be.
            ax.set_title(wrap(summary.words.method(variant), inches) * (view != "chirp"))
            _draw_method(ax, summary.results.picture(c, variant), signal, view, inset)
        elif view == "truth":
            _draw_truth(ax, signal, linewidth=1.2, color="darkorange")
            ax.set_title("Truth")
        elif "given" in signal:
            _draw_signal(ax, signal, view)
    if rows[0][0] == (None, "truth") and (others := [ax for ax in figure.axes if ax.collections]):
        figure.axes[0].set_ylim(others[0].get_ylim())
        if inset:
            with zoomed_inset(figure.axes[0], inset) as zoomed:
                _draw_truth(zoomed, signal, linewidth=1.2, color="darkorange")
    if rates := summary.results.conditions[c]["fundamental"]:
        for ax in figure.axes:
            ax.set_ylim(rates)
    return figure


def _add_axes(
    figure: Figure, rows: list[list[Panel]], width: float, across: int
) -> Iterator[tuple[Axes, Panel, float]]:
    widths = [width / (across or len(row)) for row in rows]
    heights = [_height(row, width, across) for row in rows]
    figure.set_size_inches(width, total := sum(heights))
    for row, each, height, top in zip(rows, widths, heights, np.cumsum(heights), strict=True):
        for column, panel in enumerate(row):
            inches = np.array([column * each + 0.65, total - top + 0.45, each - 0.8, height - 0.82])
            yield figure.add_axes(tuple(inches / [width, total, width, total])), panel, each - 0.8


def _draw_method(
    ax: Axes, picture: Arrays, signal: Arrays, view: str, inset: list[float] | None = None
) -> None:
    if view == "chirp":
        _draw_chirp(ax, picture, signal)
    elif "waveform" in picture:
        ax.plot(signal["times"], signal["clean"], color=_TRUTH, linewidth=2.5)
        ax.plot(signal["times"], picture["waveform"], color="black", linewidth=0.6)
        ax.set(xlim=(0, signal["times"][: _EXCERPT // 2][-1]), xlabel="Time (s)", ylabel="Waveform")
    elif "rate" in picture:
        _draw_truth(ax, signal, linewidth=3, color=_TRUTH)
        ax.plot(signal["times"], picture["rate"], color="black", linewidth=0.7)
    else:
        if view == "truth":
            _draw_truth(ax, signal, linewidth=4, color=_TRUTH)
        _draw_greys(ax, picture)
        if inset:
            with zoomed_inset(ax, inset) as zoomed:
                if view == "truth":
                    _draw_truth(zoomed, signal, linewidth=4, color=_TRUTH)
                part = crop(
                    picture["times"],
                    picture["freqs"],
                    picture["greys"] / (picture["greys"].max() or 1),
                    inset,
                )
                draw_cells(zoomed, *part, _CLEAR_TO_BLACK)


def _draw_greys(ax: Axes, picture: Arrays, share_shown: float = 1.0) -> None:
    greys, box = picture["greys"], ax.get_window_extent()
    points = np.array([box.height / share_shown, box.width]) * 72 / ax.figure.dpi
    # Odd, so that no line is shifted.
    dilation = (
        2 * np.rint(np.maximum(_LINE_POINTS * np.array(greys.shape) / points - 1, 0) / 2).astype(int) + 1
    )
    dilated = maximum_filter(greys, dilation)
    TimeFrequency(picture["times"], picture["freqs"], dilated).plot(ax, clip=1, cmap=_CLEAR_TO_BLACK)


def _draw_truth(ax: Axes, signal: Arrays, **style: Any) -> None:
    for frequency in signal.get("frequencies", ()):
        ax.plot(signal["times"], frequency, zorder=0, **style)
    for delay, freqs in signal.get("delays", ()):
        ax.plot(delay, freqs, zorder=0, **style)
    if "reference" in signal:
        starts, ends, rate = signal["reference"]
        ax.hlines(rate, starts, ends, zorder=0, **style)
    ax.set(xlim=(0, signal["times"][-1]), xlabel="Time (s)", ylabel="Frequency (Hz)")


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
    if "chirp" not in picture or not len(signal.get("chirps", ())):
        ax.set_axis_off()
        return
    true, found = np.nan_to_num(signal["chirps"][0]), picture["chirp"]
    ax.plot(signal["times"], true, color="0.6", label="true chirp")
    label = "α"
    if true.std() and found.std():
        # As in the paper, α is rescaled: it comes out smaller than the chirp factor.
        factor = true.std() / found.std()
        found, label = found * factor, f"α × {factor:.3g} (r = {np.corrcoef(true, found)[0, 1]:.2f})"
    ax.plot(signal["times"], found, color="black", linewidth=1, label=label)
    ax.set(xlim=(0, signal["times"][:_EXCERPT][-1]), ylabel="Hz/s")
    _finish_trace(ax)


def _finish_trace(ax: Axes) -> None:
    ax.margins(x=0)
    ax.set_xlabel("Time (s)")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3, frameon=False, borderaxespad=0)
