"""figure.png: the waveform over each method's TFR, on shared axes, and below them the sources."""

import math
import textwrap
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context, rcParams
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke

from experiments.analyze.compute.display import Display
from experiments.analyze.compute.pictures import log_ticks
from experiments.analyze.compute.result import MethodResult
from experiments.analyze.compute.shown_source import MOST_DRAWN
from experiments.analyze.compute.units import Units
from experiments.analyze.figure import source_plots
from tycoon import TimeFrequency
from tycoon.arrays import Real
from tycoon.io import Recording

_DPI, _PRINT_DPI, _PRINT_POINTS = 150, 300, 8
# The least widths of a TFR and of a wave shape.
_PANEL_INCHES, _SHAPE_INCHES = 3.2, 1.7
_COLOURS = "magma"
_WIDTH_INCHES = {1: 10.0, 2: 12.0, 3: 15.0, 4: 18.0}
_TFR_INCHES, _WAVEFORM_INCHES = 4.2, 1.2
# The rate, the amplitude and the wave shapes.
_SOURCE_INCHES = [1.9, 1.1, 1.7]
_ORDER_INCHES = 2.4
_DOUBT_COLOUR, _DOUBTS_MARKED, _DOUBTS_WRITTEN = "gold", 30, 4
_OUTLINE = [withStroke(linewidth=2, foreground="white")]
_TRACES = ("0.15", "C1", "C2", "C4")
_GAP_COLOUR, _GAP_COLUMNS = "darkturquoise", 1000
_WAVEFORM_COLUMNS = 6000
_LONGEST_LABEL = 90
# Names come from the user's file: a dollar sign in one is not mathematics.
_STYLE = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "font.size": 10,
    "pdf.fonttype": 42,
    "svg.hashsalt": "tycoon",
}
_UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def save_figure(
    paths: list[Path],
    title: str,
    recording: Recording,
    display: Display,
    results: list[MethodResult],
    detrended: bool,
    width: float | None = None,
) -> None:
    """`width` is in inches, for print. By default the figure is sized for a screen."""
    style = _STYLE | ({} if width is None else {"font.size": _PRINT_POINTS, "figure.titlesize": "medium"})
    with rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = draw_figure(title, recording, display, results, detrended, width)
        for path in paths:
            figure.savefig(path, dpi=figure.dpi, metadata=_UNDATED.get(path.suffix))


def draw_figure(
    title: str,
    recording: Recording,
    display: Display,
    results: list[MethodResult],
    detrended: bool,
    width: float | None = None,
) -> Figure:
    units, with_sources = display.units, next((result for result in results if result.sources), None)
    across = 2 if len(results) == 4 else min(len(results), 3 if len(results) <= 9 else 4)
    across = across if width is None else min(across, max(1, int(width / _PANEL_INCHES)))
    down, inches = math.ceil(len(results) / across), width or _WIDTH_INCHES[across]
    # Panels shrink less than the width does, since their labels keep their size.
    scale = math.sqrt(inches / _WIDTH_INCHES[across]) * (1 if width is None else 0.85)
    characters = int(120 * inches / rcParams["font.size"])
    heights = [_WAVEFORM_INCHES] + [_TFR_INCHES if down == 1 else 0.75 * _TFR_INCHES] * down
    supported = [shown for shown in with_sources.shown_sources if shown.supported] if with_sources else []
    most = min(source_plots.SHAPES, int(inches / _SHAPE_INCHES))
    shaped = [shown for shown in supported if not shown.has_orders][:most]
    ordered = [shown for shown in supported if shown.has_orders][
        : min(most - 1, source_plots.WITH_ORDERS) or 1
    ]
    heights += _SOURCE_INCHES[: 2 + (across == 1 and bool(shaped))] if with_sources else []
    heights += [_ORDER_INCHES] * bool(ordered)
    if width is not None:  # Panels with labels of their own keep their height.
        heights[down + 3 :] = [0.65 * each / scale for each in heights[down + 3 :]]
    doubts = _doubts_text(results, int(1.25 * characters))
    figure = Figure(
        figsize=(inches, scale * sum(heights) + 1 + 0.16 * len(doubts)),
        dpi=_DPI if width is None else _PRINT_DPI,
        layout="constrained",
    )
    figure.suptitle(_shorten(title, min(characters, _LONGEST_LABEL)))
    if doubts:
        figure.supxlabel("\n".join(doubts), x=0.01, ha="left", fontsize="small", color="#7a5200")
    grid = figure.add_gridspec(len(heights), across, height_ratios=heights)
    waveform_axes = [figure.add_subplot(grid[0, column]) for column in range(across)]
    tfr_axes = [
        figure.add_subplot(grid[1 + index // across, index % across]) for index in range(len(results))
    ]
    colours = ScalarMappable(Normalize(-display.range_db, 0), _COLOURS)

    for ax in waveform_axes:
        _draw_waveform(ax, recording, units.seconds)
        ax.tick_params(labelleft=ax is waveform_axes[0])
    label = _shorten(recording.label or "Amplitude", 24) + "\nless its drift" * detrended
    waveform_axes[0].set_ylabel(label, fontsize="small")
    limits = np.divide(display.axis_limits, units.hertz)
    for index, (ax, result) in enumerate(zip(tfr_axes, results, strict=True)):
        if display.is_log:
            ax.set_yscale("log")
            ax.set_yticks(log_ticks(*limits))
            ax.yaxis.set_major_formatter("{x:g}")
            ax.yaxis.set_minor_formatter("{x:g}" if limits[1] < 3 * limits[0] else "")
        ax.set(ylim=limits, facecolor=colours.cmap(0.0))
        _mark_doubts(ax, result, units)
        for shown in result.shown_sources[:MOST_DRAWN] if result.on_spectrogram else ():
            rate = np.where(shown.reliable, shown.rate / units.hertz, np.nan)
            ax.plot(shown.times / units.seconds, rate, color=shown.colour, linewidth=1, path_effects=_OUTLINE)
        ax.set_title(_shorten(result.title, min(characters // across, _LONGEST_LABEL)), fontsize="medium")
        ax.set_ylabel(f"Frequency ({units.frequency})" * (index % across == 0))
        ax.tick_params(labelleft=index % across == 0)
    label = "Power (dB below the peak)" if len(results) == 1 else "Power (dB below each panel's peak)"
    label = label if width is None else "Power (dB)"
    figure.colorbar(colours, ax=tfr_axes, label=label, pad=0.015, aspect=25 * down)

    source_axes, lowest = [], tfr_axes[-across:]
    if with_sources:
        source_axes = [figure.add_subplot(grid[row, 0]) for row in (down + 1, down + 2)]
        source_plots.draw_rates(source_axes[0], source_axes[1], with_sources, units, characters // across)
        rows = 2 if across > 1 and len(shaped) > 2 else 1
        if shaped:
            area = grid[down + 3, 0] if across == 1 else grid[down + 1 : down + 3, 1:]
            cells = area.subgridspec(
                rows, max(math.ceil(len(shaped) / rows), most // 2 + 1 if across == 1 else 1)
            )
            source_plots.draw_shapes([figure.add_subplot(cells[k]) for k in range(len(shaped))], shaped)
        if ordered:
            cells = grid[-1, :].subgridspec(1, len(ordered))
            for index, shown in enumerate(ordered):
                source_plots.draw_orders(figure.add_subplot(cells[index]), shown, units)
        lowest = [ax for ax in lowest if tfr_axes.index(ax) % across] + source_axes[1:]
    _label_time_axes([*waveform_axes, *tfr_axes, *source_axes], lowest, recording, units)
    _mark_gaps(waveform_axes + source_axes, tfr_axes, recording, units.seconds)

    # The TFRs are pooled to the pixels that the layout leaves them.
    figure.draw_without_rendering()
    for ax, result in zip(tfr_axes, results, strict=True):
        _draw_tfr(
            ax, result.times / units.seconds, result.freqs / units.hertz, result.power, display.range_db
        )
        if result.components == []:
            ax.text(0.5, 0.5, "no component found", color="white", ha="center", transform=ax.transAxes)
    return figure


def _shorten(text: str, most: int = _LONGEST_LABEL) -> str:
    text = "".join(letter if letter.isprintable() else "?" for letter in text)
    return text if len(text) <= most else text[: most - 1] + "…"


def _label_time_axes(axes: list[Axes], labelled: list[Axes], recording: Recording, units: Units) -> None:
    limits, most = units.time_limits(recording), 8 if axes[0].bbox.width > 3 * axes[0].figure.dpi else 5
    since = f" since {recording.epoch}" if recording.epoch else ""
    for ax in axes:
        ax.set_xlim(*limits)
        ax.ticklabel_format(axis="x", useOffset=False)
        # Far from zero, the labels grow long.
        ax.locator_params(axis="x", nbins=most if np.abs(limits).max() < 300 * np.ptp(limits) else most // 2)
        ax.tick_params(labelbottom=ax in labelled)
        ax.set_xlabel(_shorten(f"Time ({units.time}{since})") * (ax in labelled))


def _draw_waveform(ax: Axes, recording: Recording, seconds: float) -> None:
    channels = np.atleast_2d(recording.samples)[: len(_TRACES)]
    names = recording.label.split(", ")
    if len(set(names)) != len(np.atleast_2d(recording.samples)):
        names = ["first", "second", "third", "fourth"]
    traces = {_shorten(name, 16): channel for name, channel in zip(names, channels, strict=False)}
    if np.iscomplexobj(channels):
        traces = {"I": channels[0].real, "Q": channels[0].imag}
    group = math.ceil(recording.length / _WAVEFORM_COLUMNS)
    starts = np.arange(0, recording.length, group)
    times = (recording.origin + starts / recording.fs) / seconds
    for (name, samples), colour in zip(traces.items(), _TRACES, strict=False):
        style: dict[str, Any] = {"color": colour, "label": name, "alpha": 1 if colour == _TRACES[0] else 0.6}
        if group == 1:
            ax.plot(times, samples, linewidth=0.7, **style)
        else:
            ax.fill_between(
                times,
                np.fmin.reduceat(samples, starts),
                np.fmax.reduceat(samples, starts),
                linewidth=0.4,
                **style,
            )
    if len(traces) > 1:
        ax.legend(ncols=len(traces), fontsize="x-small", loc="upper right", handlelength=1)


def _doubts_text(results: list[MethodResult], width: int) -> list[str]:
    doubts = [(number, doubt) for result in results for number, doubt in enumerate(result.doubts, 1)]
    texts = [f"Doubt {k}: {doubt}" for k, doubt in doubts[:_DOUBTS_WRITTEN]]
    texts += [f"view.html lists all {len(doubts)} doubts."] * (len(doubts) > _DOUBTS_WRITTEN)
    return [line for text in texts for line in textwrap.wrap(_shorten(text, 4 * width), width)]


def _mark_doubts(ax: Axes, result: MethodResult, units: Units) -> None:
    """A numbered frame round the time and the band of each."""
    numbers: dict[tuple[float, float], list[str]] = {}
    for number, doubt in enumerate(result.doubts[:_DOUBTS_MARKED], 1):
        left, right = doubt.start / units.seconds, doubt.end / units.seconds
        low, high = np.clip(np.divide(doubt.band or (-np.inf, np.inf), units.hertz), *ax.get_ylim())
        style: dict[str, Any] = {"fill": False, "edgecolor": _DOUBT_COLOUR, "linestyle": "--", "zorder": 3}
        ax.add_artist(Rectangle((left, low), right - left, high - low, **style))
        numbers.setdefault((left, high), []).append(str(number))
    for corner, shared in numbers.items():
        style = {"textcoords": "offset points", "va": "top", "color": _DOUBT_COLOUR, "fontsize": "small"}
        style["bbox"] = {"facecolor": "black", "alpha": 0.6, "linewidth": 0, "pad": 1}
        ax.annotate(
            f"Doubt {', '.join(shared)}", corner, (3, -3), annotation_clip=False, **style
        ).set_in_layout(False)


def _mark_gaps(plots: list[Axes], tfr_axes: list[Axes], recording: Recording, seconds: float) -> None:
    """Shade the gaps by the part of each column that is missing. Over a TFR, only a strip is shaded."""
    if recording.gaps is None:
        return
    starts = np.arange(0, recording.length, math.ceil(recording.length / _GAP_COLUMNS))
    edges = np.append(starts, recording.length)
    missing = np.add.reduceat(recording.gaps, starts, dtype=int) / np.diff(edges)
    times = (recording.origin + (edges - 0.5) / recording.fs) / seconds
    bars = np.column_stack([times[:-1], np.diff(times)])[missing > 0].tolist()
    for ax in plots + tfr_axes:
        extent, opacity = ((0.975, 0.025), 1.0) if ax in tfr_axes else ((0, 1), 0.4)
        shades = [(_GAP_COLOUR, opacity * max(part, 0.4)) for part in missing[missing > 0]]
        limits = ax.get_ylim()
        ax.broken_barh(bars, extent, transform=ax.get_xaxis_transform(), facecolors=shades, zorder=2)
        ax.set_ylim(limits)
    done = "left out" if np.isnan(recording.samples).any() else "interpolated"
    plots[0].set_title(f"Shaded: missing samples, {done}", loc="left", fontsize="small", color=_GAP_COLOUR)


def _draw_tfr(ax: Axes, times: Real, freqs: Real, power: Real, range_db: float) -> None:
    decibels = 10 * np.log10(np.maximum(power / (power.max() or 1.0), 1e-300))
    kept = {
        "xlabel": ax.get_xlabel(),
        "ylabel": ax.get_ylabel(),
        "xlim": ax.get_xlim(),
        "ylim": ax.get_ylim(),
    }
    TimeFrequency(times, freqs, np.maximum(decibels + range_db, 0)).plot(ax, clip=1, cmap=_COLOURS)
    ax.set(**kept)
