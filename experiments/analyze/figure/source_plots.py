"""The figure's panels on sources: rates and amplitudes with 95% bands, wave shapes, and orders."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from experiments.analyze.compute.result import MethodResult
from experiments.analyze.compute.shown_source import COLOURED, MOST_DRAWN, Z_95, ShownSource, colour
from experiments.analyze.compute.units import Units, rate_unit

# So many sources get a panel of their wave shape, and so many one of their orders.
SHAPES, WITH_ORDERS = 4, 3
_ORDERS = 16


def draw_rates(rate: Axes, amplitude: Axes, result: MethodResult, units: Units, characters: int) -> None:
    """A source's amplitude is that of its strongest harmonic, in the channel where that is strongest.

    So many `characters` fit on a line of the title.
    """
    sources, main, handles = result.shown_sources[:MOST_DRAWN], result.main_source, []
    unit, hertz = rate_unit(units, *main.central_range)
    rank = {id(component): k for k, component in enumerate(result.components or ())}

    def draw(ax: Axes, shown: ShownSource, values: np.ndarray, errors: np.ndarray) -> Any:
        times, errors, solid = (
            shown.times / units.seconds,
            Z_95 * errors,
            np.where(shown.reliable, values, np.nan),
        )
        style: dict[str, Any] = {"color": shown.colour, "zorder": 3 - shown.number / MOST_DRAWN}
        (line,) = ax.plot(times, solid, linewidth=1, label=str(shown.number), **style)
        # Neither a wide band at a faint end nor a guess in a pause must set the scale.
        limits = ax.dataLim.frozen()
        ax.plot(times, np.where(shown.reliable, np.nan, values), linestyle=":", linewidth=0.8, **style)
        if main.supported:
            ax.fill_between(times, solid - errors, solid + errors, color=shown.colour, alpha=0.3, linewidth=0)
            ax.dataLim.set(limits)
        if np.isfinite(solid + errors).any():
            usual = 1.5 * np.nanmedian(errors[shown.reliable])
            ax.update_datalim([(times[0], np.nanmin(solid) - usual), (times[0], np.nanmax(solid) + usual)])
        return line

    for shown in sources:
        limits = rate.dataLim.frozen()
        handles.append(draw(rate, shown, shown.rate / hertz, shown.rate_sd / hertz))
        if main.supported and not result.sets_scale(shown):
            rate.dataLim.set(limits)
        if shown.source.harmonics:
            strongest = min(shown.source.harmonics, key=lambda harmonic: rank.get(id(harmonic), 0))
            draw(amplitude, shown, *shown.amplitude(strongest))
    dotted = "\n(dotted where the data do not support it)" * any(not each.reliable.all() for each in sources)
    title = textwrap.fill(
        "Rate, and the strongest harmonic's amplitude, with 95% bands", int(0.85 * characters)
    )
    rate.set_title(title + dotted, fontsize="medium")
    rate.set_ylabel(f"Rate ({unit})", fontsize="small")
    rate.ticklabel_format(axis="y", useOffset=False)
    amplitude.set_ylabel("Amplitude", fontsize="small")
    for ax in (rate, amplitude):
        ax.autoscale_view(scalex=False)
    amplitude.set_ylim(0, 1.15 * amplitude.get_ylim()[1])
    if len(sources) > 1:
        amplitude.legend(
            handles=handles[:COLOURED],
            ncols=COLOURED,
            fontsize="x-small",
            loc="upper right",
            handlelength=1,
            columnspacing=1,
        )


def draw_orders(ax: Axes, shown: ShownSource, units: Units) -> None:
    """The amplitude of each order against the source's rate, in which a resonance shows as a peak."""
    unit, hertz = rate_unit(units, *shown.central_range)
    rate = np.where(shown.reliable, shown.rate / hertz, np.nan)
    for index, harmonic in enumerate(shown.source.harmonics[:_ORDERS]):
        style = {"color": colour(index % COLOURED), "linestyle": "-" if index < COLOURED else "--"}
        ax.plot(rate, shown.amplitude(harmonic)[0], linewidth=1, label=f"{harmonic.order:g}", **style)  # type: ignore[arg-type]
    ax.set(xlabel=f"Rate ({unit})", ylabel="Amplitude")
    peaks = [peak for line in ax.get_lines() if (peak := np.nanmax(line.get_ydata(), initial=0)) > 0]
    if peaks and max(peaks) > 10 * min(peaks):
        ax.set(yscale="log", ylim=(max(min(peaks) / 10, max(peaks) / 1e4), 2 * max(peaks)))
        ax.yaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_minor_formatter("")
    else:
        ax.set_ylim(bottom=0)
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.set_title(f"Orders of source {shown.number}", fontsize="medium")
    ax.legend(
        title="Order", ncols=4, fontsize="x-small", title_fontsize="small", loc="upper left", handlelength=1.5
    )


def draw_shapes(axes: Sequence[Axes], sources: Sequence[ShownSource]) -> None:
    """One mean cycle of each source, with a line for each channel. Q is dashed."""
    for ax, shown in zip(axes, sources, strict=False):
        cycles = np.atleast_2d(shown.source.mean_cycle())
        # Start a third of a cycle before the peak, so that a pulse is not cut in two.
        cycles = np.roll(cycles, cycles.shape[1] // 3 - int(np.argmax(np.abs(cycles[0].real))), axis=1)
        phases = np.arange(cycles.shape[1]) / cycles.shape[1]
        for channel, cycle in enumerate(cycles):
            style: dict[str, Any] = {
                "color": shown.colour,
                "linewidth": 1.2,
                "alpha": 1 if channel == 0 else 0.45,
            }
            ax.plot(phases, cycle.real, **style)
            if np.iscomplexobj(cycle):
                ax.plot(phases, cycle.imag, linestyle="--", **style)
        ax.set(xlim=(0, 1), xlabel="Part of a cycle")
        ax.set_title(f"Wave shape, source {shown.number}", fontsize="medium")
