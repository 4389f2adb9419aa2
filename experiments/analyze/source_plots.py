"""The figure's panels on sources: their rates and amplitudes with 95% bands, and their wave shapes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from experiments.analyze.panel import Panel
from experiments.analyze.units import Units, rate_unit, usual_range

SHAPES = 4
_COLOURED, _DRAWN = 8, 300
_POINTS = 3000
_BAND_SDS = 1.96
# A source with less than this share of the strongest's energy does not widen the axis of rates.
_FAINT = 0.01


def draw_courses(rate: Axes, amplitude: Axes, panel: Panel, origin: float, units: Units) -> None:
    """A source's amplitude is that of its strongest harmonic, in the channel where that is strongest."""
    sources = (panel.sources or [])[:_DRAWN]
    unit, hertz = rate_unit(units, *usual_range(sources[0], panel.fs))
    rank = {id(component): k for k, component in enumerate(panel.components or ())}

    def draw(ax: Axes, part: Any, values: np.ndarray, errors: np.ndarray, index: int) -> None:
        kept = slice(None, None, math.ceil(len(values) / _POINTS))
        times = (origin + np.arange(part.span.start, part.span.stop)[kept] / panel.fs) / units.seconds
        values, errors = values[kept], _BAND_SDS * errors[kept]
        colour = _colour(index)
        ax.plot(times, values, color=colour, linewidth=1, zorder=3 - index / _DRAWN, label=str(index + 1))
        # A wide band at a faint end must not set the scale.
        limits = ax.dataLim.frozen()
        ax.fill_between(times, values - errors, values + errors, color=colour, alpha=0.3, linewidth=0)
        ax.dataLim.set(limits)
        if np.isfinite(errors).any():
            usual = 1.5 * np.nanmedian(errors)
            ax.update_datalim([(times[0], np.nanmin(values) - usual), (times[0], np.nanmax(values) + usual)])

    for index, source in enumerate(sources):
        limits = rate.dataLim.frozen()
        draw(rate, source, source.ridge / hertz, source.frequency_sd[source.span] / hertz, index)
        # Mains hum would flatten a heart's rate.
        if source.energy < _FAINT * sources[0].energy:
            rate.dataLim.set(limits)
        strongest = min(source.harmonics, key=lambda harmonic: rank.get(id(harmonic), 0))
        envelopes = np.abs(np.atleast_2d(strongest.analytic))
        channel = np.argmax(envelopes.sum(axis=1))
        draw(amplitude, strongest, envelopes[channel], np.atleast_2d(strongest.envelope_sd)[channel], index)
    rate.set_title("Rate, and the strongest harmonic's amplitude, with 95% bands", fontsize=10)
    rate.set_ylabel(f"Rate ({unit})", fontsize=9)
    rate.ticklabel_format(axis="y", useOffset=False)
    amplitude.set_ylabel("Amplitude", fontsize=9)
    for ax in (rate, amplitude):
        ax.autoscale_view(scalex=False)
    amplitude.set_ylim(0, 1.15 * amplitude.get_ylim()[1])
    if len(sources) > 1:
        handles = rate.get_lines()[:_COLOURED]
        amplitude.legend(
            handles=handles,
            ncols=len(handles),
            fontsize=7,
            loc="upper right",
            handlelength=1,
            columnspacing=1,
        )


def draw_shapes(axes: Sequence[Axes], sources: Sequence[Any]) -> None:
    """One mean cycle of each source, with a line for each channel. Q is dashed."""
    for index, (ax, source) in enumerate(zip(axes, sources, strict=False)):
        cycles = np.atleast_2d(source.mean_cycle())
        # Start a third of a cycle before the peak, so that a pulse is not cut in two.
        cycles = np.roll(cycles, cycles.shape[1] // 3 - int(np.argmax(np.abs(cycles[0].real))), axis=1)
        phases = np.arange(cycles.shape[1]) / cycles.shape[1]
        for channel, cycle in enumerate(cycles):
            style: dict[str, Any] = {
                "color": _colour(index),
                "linewidth": 1.2,
                "alpha": 1 if channel == 0 else 0.45,
            }
            ax.plot(phases, cycle.real, **style)
            if np.iscomplexobj(cycle):
                ax.plot(phases, cycle.imag, linestyle="--", **style)
        ax.set(xlim=(0, 1), xlabel="Part of a cycle")
        ax.set_title(f"Wave shape of source {index + 1}", fontsize=10)


def _colour(index: int) -> str:
    return ("C0", "C1", "C2", "C3", "C4", "C5", "C6", "C9")[index] if index < _COLOURED else "0.65"
