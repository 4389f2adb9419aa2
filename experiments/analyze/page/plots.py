"""The plots of view.html, in Bokeh. They share one axis of time, and hold none of the user's text."""

import math
from typing import Any

import numpy as np
from bokeh import models
from bokeh.models.annotations import BoxAnnotation, Label, Span
from bokeh.palettes import Greys256
from bokeh.plotting import figure

from experiments.analyze.compute.display import Display
from experiments.analyze.compute.result import MethodResult
from experiments.analyze.compute.shown_source import MOST_DRAWN, Z_95, ShownSource, colour
from experiments.analyze.compute.units import rate_unit
from tycoon.arrays import Real
from tycoon.blocks import runs
from tycoon.io import Recording

# So many sources can be hidden one by one. The others share a switch.
SWITCHES = 16
_WAVEFORM_POINTS, _RATE_POINTS, _HARMONIC_POINTS = 60_000, 24_000, 30_000
_WAVEFORM_COLUMNS, _HARMONICS, _LOG_ROWS = 8000, 16, 500
_MOST_GAPS = 1000
_DOUBT, _GAP = "#d9a400", "darkturquoise"


def draw_plots(
    recording: Recording, display: Display, spectrogram: MethodResult | None, result: MethodResult
) -> list[Any]:
    """A renderer of the kth switch is named `source k`, and the line that follows a sound `cursor`."""
    units = display.units
    first, last = units.time_limits(recording)
    time = models.Range1d(start=first, end=last, bounds="auto")
    low, high = np.divide(display.axis_limits, units.hertz)
    drawn = [
        _new_plot(time, 150, "Waveform"),
        _new_plot(
            time,
            400,
            f"Frequency ({units.frequency})",
            y_range=models.Range1d(start=low, end=high, bounds="auto"),
            y_axis_type="log" if display.log_from else "linear",
        ),
    ]
    if display.log_from and high > 5 * low:
        decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        drawn[1].yaxis.ticker = [k * 10.0**n for n in decades for k in (1, 2, 5)]
        drawn[1].yaxis.formatter = models.PrintfTickFormatter(format="%g")
    _draw_waveform(drawn[0], recording, display)
    _draw_tfr(drawn[1], spectrogram or result, display)
    sources = list(result.shown_sources[:MOST_DRAWN])
    if sources:
        unit, hertz = rate_unit(units, *result.main_source.central_range)
        drawn.append(_new_plot(time, 230, f"Rate ({unit})", y_range=models.DataRange1d(only_visible=True)))
        groups = [[shown] for shown in sources[:SWITCHES]] + [sources[SWITCHES:]] * (len(sources) > SWITCHES)
        total = sum(len(shown.times) for shown in sources)
        lines = sum(len(shown.times) * min(len(shown.source.harmonics), _HARMONICS) for shown in sources)
        scaling = []
        for index, group in enumerate(groups):
            _draw_harmonics(drawn[1], group, index, display, math.ceil(lines / _HARMONIC_POINTS))
            line = _draw_rates(drawn[2], group, index, display, unit, hertz, math.ceil(total / _RATE_POINTS))
            scaling += [line] * any(result.sets_scale(shown) for shown in group)
        drawn[2].y_range.renderers = scaling or "auto"
    _mark_doubts(drawn, result, recording.origin, display)
    for plot in drawn:
        plot.add_layout(Span(dimension="height", line_color="crimson", name="cursor"))
        plot.xaxis.major_label_text_font_size = "12px" if plot is drawn[-1] else "0px"
    drawn[-1].xaxis.axis_label = f"Time ({units.time})"
    return drawn


def _new_plot(time: Any, height: int, label: str, **options: Any) -> Any:
    tools = "pan,xwheel_zoom,box_zoom,reset" if height > 200 else "xpan,xwheel_zoom,xbox_zoom,reset"
    options |= {"sizing_mode": "stretch_width", "active_scroll": "xwheel_zoom", "min_border_left": 80}
    plot = figure(x_range=time, height=height, tools=tools, y_axis_label=label, **options)
    plot.axis.axis_label_text_font_style, plot.toolbar.logo, plot.grid.visible = "normal", None, False
    plot.axis.minor_tick_line_color = None
    return plot


def _add_hover(
    plot: Any, renderer: Any, display: Display, time: str, rows: list[tuple[str, str]], **options: Any
) -> None:
    tooltips = [("Time", f"{time}{{%.7g}} {display.units.time}"), *rows]
    fields = ("$x", "$y", "@t", "@value", "@spread", "@order")
    options["formatters"] = dict.fromkeys(fields, "printf")
    plot.add_tools(models.HoverTool(renderers=[renderer], tooltips=tooltips, visible=False, **options))


def _draw_waveform(plot: Any, recording: Recording, display: Display) -> None:
    """The first channel or, if it is long, its lowest and highest sample in each short stretch."""
    samples, places = np.atleast_2d(recording.samples)[0].real, np.arange(0, recording.length)
    if recording.length > _WAVEFORM_POINTS:
        places = places[:: math.ceil(recording.length / _WAVEFORM_COLUMNS)]
        samples = np.column_stack(
            [np.fmin.reduceat(samples, places), np.fmax.reduceat(samples, places)]
        ).ravel()
        places = np.repeat(places, 2)
    times = (recording.origin + places / recording.fs) / display.units.seconds
    line = plot.line(
        "t", "value", source={"t": times, "value": _single(samples)}, color="#333", line_width=0.7
    )
    _add_hover(plot, line, display, "@t", [("Value", "@value{%.5g}")], line_policy="nearest", limit=1)
    if recording.gaps is not None:
        ends = runs(recording.gaps)[:_MOST_GAPS]
        left, right = (recording.origin + (ends.T - 0.5) / recording.fs) / display.units.seconds
        plot.vstrip(left, right, color=_GAP, alpha=0.3)


def _draw_tfr(plot: Any, result: MethodResult, display: Display) -> None:
    decibels = 10 * np.log10(np.maximum(result.power / (result.power.max() or 1.0), 1e-12))
    times, freqs = result.times / display.units.seconds, result.freqs / display.units.hertz
    # An image has even rows, on whichever scale its axis has.
    bottom = max(display.log_from / display.units.hertz, freqs[0]) if display.log_from else freqs[0]
    rows = (
        np.geomspace(bottom, freqs[-1], _LOG_ROWS)
        if display.log_from
        else np.linspace(bottom, freqs[-1], len(freqs))
    )
    nearest = np.rint(np.interp(rows, freqs, np.arange(len(freqs)))).astype(int)
    half_row = 0 if display.log_from else np.ptp(freqs) / max(len(freqs) - 1, 1) / 2
    half_column = np.ptp(times) / max(len(times) - 1, 1) / 2
    image = plot.image(
        [np.rint(np.maximum(decibels[nearest], -display.range_db)).astype(np.int8)],
        x=times[0] - half_column,
        y=bottom - half_row,
        dw=np.ptp(times) + 2 * half_column,
        dh=freqs[-1] - bottom + 2 * half_row,
        color_mapper=models.LinearColorMapper(palette=Greys256[::-1][:210], low=-display.range_db, high=0),
    )
    tooltips = [("Frequency", f"$y{{%.5g}} {display.units.frequency}"), ("Power", "@image dB")]
    _add_hover(plot, image, display, "$x", tooltips, attachment="below")


def _draw_harmonics(plot: Any, group: list[ShownSource], index: int, display: Display, step: int) -> None:
    lines = [
        {
            "t": shown.times[::step] / display.units.seconds,
            "value": np.where(shown.reliable, order * shown.rate / display.units.hertz, np.nan)[::step],
            "order": order,
            "source": shown.number,
        }
        for shown in group
        for order in [harmonic.order or 1 for harmonic in shown.source.harmonics[:_HARMONICS]]
    ]
    line = plot.line(
        "t", "value", source=_join_lines(lines), color=colour(index), line_width=1.5, name=f"source {index}"
    )
    tooltips = [
        ("Source", "@source"),
        ("Order", "@order{%.5g}"),
        ("Frequency", f"@value{{%.6g}} {display.units.frequency}"),
    ]
    _add_hover(plot, line, display, "@t", tooltips, line_policy="nearest", attachment="above", limit=1)


def _draw_rates(
    plot: Any, group: list[ShownSource], index: int, display: Display, unit: str, hertz: float, step: int
) -> Any:
    """Solid, with its band, where the source is present; dotted where the data do not support it."""
    solid, dotted, bands = [], [], []
    for shown in group:
        times, reliable = shown.times[::step] / display.units.seconds, shown.reliable[::step]
        rate, spread = shown.rate[::step] / hertz, Z_95 * shown.rate_sd[::step] / hertz
        solid.append(
            {"t": times, "value": np.where(reliable, rate, np.nan), "spread": spread, "source": shown.number}
        )
        dotted += [{"t": times, "value": np.where(reliable, np.nan, rate)}] * (not reliable.all())
        for run in (slice(*pair) for pair in runs(reliable & np.isfinite(spread))):
            edges = (rate - spread)[run], (rate + spread)[run][::-1]
            bands.append({"t": np.append(times[run], times[run][::-1]), "value": np.append(*edges)})
    style = {"color": colour(index), "name": f"source {index}"}
    if bands:
        plot.patch("t", "value", source=_join_lines(bands), alpha=0.25, line_width=0, **style)
    if dotted:
        plot.line("t", "value", source=_join_lines(dotted), line_dash="dotted", **style)
    line = plot.line("t", "value", source=_join_lines(solid), line_width=1.5, **style)
    tooltips = [("Source", "@source"), ("Rate", f"@value{{%.6g}} ± @spread{{%.2g}} {unit}")]
    _add_hover(plot, line, display, "@t", tooltips, line_policy="nearest", limit=1)
    return line


def _mark_doubts(drawn: list[Any], result: MethodResult, origin: float, display: Display) -> None:
    for number, doubt in enumerate(result.doubts[:MOST_DRAWN], 1):
        left, right = ((origin + time) / display.units.seconds for time in (doubt.start, doubt.end))
        low, high = np.clip(doubt.band or display.band, *display.axis_limits) / display.units.hertz
        style: dict[str, Any] = {
            "fill_color": _DOUBT,
            "fill_alpha": 0.1,
            "line_color": _DOUBT,
            "line_alpha": 1,
        }
        marks = (
            BoxAnnotation(
                left=left, right=right, bottom=low, top=high, line_dash="dashed", line_width=2, **style
            ),
            Label(
                x=left,
                y=high,
                text=f" Doubt {number}",
                text_baseline="top",
                text_font_size="12px",
                y_offset=-3,
            ),
        )
        for mark in marks:
            mark.name = "doubts"
            drawn[1].add_layout(mark)


def _join_lines(lines: list[dict[str, Any]]) -> Any:
    """Several lines as one, with a NaN after each."""
    columns = {
        key: np.concatenate(
            [np.append(np.broadcast_to(line[key], line["t"].shape), np.nan) for line in lines]
        )
        for key in (lines[0] if lines else ("t", "value"))
    }
    return models.ColumnDataSource(
        {key: each if key == "t" else _single(each) for key, each in columns.items()}
    )


def _single(values: Real) -> np.ndarray:
    """Half the size, where single precision can hold them."""
    return values.astype(np.float32) if 1e-30 < np.nanmax(np.abs(values), initial=1e-99) < 1e30 else values
