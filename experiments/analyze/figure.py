"""figure.png: the waveform over each method's picture, on shared axes."""

import math
import warnings
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from experiments.analyze.panel import Panel
from experiments.analyze.view import View
from experiments.readers import Recording
from tycoon import TimeFrequency
from tycoon.arrays import Real

_DPI = 150
_COLOURS = "magma"
_WIDTH_INCHES = {1: 10.0, 2: 12.0, 3: 15.0, 4: 18.0}
_PICTURE_INCHES, _WAVEFORM_INCHES = 4.2, 1.2
_LONGEST_LABEL = 90
# Names come from the user's file: a dollar sign in one is not mathematics.
_STYLE = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "font.size": 10,
}


def save_figure(path: Path, title: str, recording: Recording, view: View, panels: list[Panel]) -> None:
    with rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw_figure(title, recording, view, panels).savefig(path, dpi=_DPI, format="png")


def draw_figure(title: str, recording: Recording, view: View, panels: list[Panel]) -> Figure:
    across = 2 if len(panels) == 4 else min(len(panels), 3 if len(panels) <= 9 else 4)
    down = math.ceil(len(panels) / across)
    heights = [_WAVEFORM_INCHES] + [_PICTURE_INCHES if down == 1 else 0.75 * _PICTURE_INCHES] * down
    figure = Figure(figsize=(_WIDTH_INCHES[across], sum(heights) + 1), dpi=_DPI, layout="constrained")
    axes = figure.subplots(1 + down, across, sharex=True, sharey="row", height_ratios=heights, squeeze=False)
    figure.suptitle(_short(title))

    time_scale, time_label = _time_axis(recording)
    freq_scale, freq_label = _frequency_axis(recording, view)
    colours = ScalarMappable(Normalize(-view.range_db, 0), _COLOURS)
    for ax in axes[0]:
        _waveform(ax, recording, time_scale)
    axes[0, 0].set_ylabel(_short(recording.label or "Amplitude", 26), fontsize=9)
    for index, ax in enumerate(axes[1:].flat):
        if index >= len(panels):
            ax.set_visible(False)
            continue
        ax.set(ylim=np.multiply(view.band, freq_scale), facecolor=colours.cmap(0.0))
        ax.set_title(_short(panels[index].method.label), fontsize=11)
        if index % across == 0:
            ax.set_ylabel(freq_label)
        if index + across >= len(panels):
            ax.set_xlabel(time_label)
            ax.tick_params(labelbottom=True)
    duration = (len(recording.samples) - 1) / recording.fs
    axes[0, 0].set_xlim(recording.origin * time_scale, (recording.origin + duration) * time_scale)
    axes[0, 0].ticklabel_format(axis="x", useOffset=False)
    label = "Power (dB below the peak)" if len(panels) == 1 else "Power (dB below each panel's peak)"
    figure.colorbar(colours, ax=axes[1:], label=label, pad=0.015, aspect=25 * down)

    # The pictures are pooled to the pixels that the layout leaves them.
    figure.draw_without_rendering()
    for ax, panel in zip(axes[1:].flat, panels, strict=False):
        _picture(ax, panel.times * time_scale, panel.freqs * freq_scale, panel.power, view.range_db)
        if panel.components == []:
            ax.text(0.5, 0.5, "no component found", color="white", ha="center", transform=ax.transAxes)
    return figure


def _short(text: str, most: int = _LONGEST_LABEL) -> str:
    text = "".join(letter if letter.isprintable() else "?" for letter in text)
    return text if len(text) <= most else text[: most - 1] + "…"


def _time_axis(recording: Recording) -> tuple[float, str]:
    """The factor from seconds to the axis's unit, and the axis's label."""
    scale, unit = 1 / recording.unit_seconds, recording.time_unit
    if unit == "s" and abs(recording.origin) + len(recording.samples) / recording.fs < 0.2:
        scale, unit = 1e3, "ms"
    return scale, _short(f"Time ({unit} since {recording.epoch})" if recording.epoch else f"Time ({unit})")


def _frequency_axis(recording: Recording, view: View) -> tuple[float, str]:
    if recording.time_unit == "s" and view.band[1] >= 3000:
        return (1e-3, "Frequency (kHz)") if view.band[1] < 3e6 else (1e-6, "Frequency (MHz)")
    return recording.unit_seconds, f"Frequency ({recording.frequency_unit})"


def _waveform(ax: Axes, recording: Recording, time_scale: float) -> None:
    samples = recording.samples
    group = math.ceil(len(samples) / 6000)
    starts = np.arange(0, len(samples), group)
    times = (recording.origin + starts / recording.fs) * time_scale
    if group == 1:
        ax.plot(times, samples, color="0.15", linewidth=0.7)
    else:
        lows, highs = np.minimum.reduceat(samples, starts), np.maximum.reduceat(samples, starts)
        ax.fill_between(times, lows, highs, color="0.15", linewidth=0.4)


def _picture(ax: Axes, times: Real, freqs: Real, power: Real, range_db: float) -> None:
    decibels = 10 * np.log10(np.maximum(power / (power.max() or 1.0), 1e-300))
    kept = {"xlabel": ax.get_xlabel(), "ylabel": ax.get_ylabel(), "ylim": ax.get_ylim()}
    TimeFrequency(times, freqs, np.maximum(decibels + range_db, 0)).plot(ax, clip=1, cmap=_COLOURS)
    ax.set(**kept)
