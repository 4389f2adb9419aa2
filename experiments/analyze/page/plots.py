"""The plots of view.html, in Bokeh: axes, tools and marks. The page's script draws the data in view."""

from typing import Any, NamedTuple

import numpy as np
from bokeh import models
from bokeh.layouts import gridplot
from bokeh.models.annotations import Span
from bokeh.palettes import Greys256
from bokeh.plotting import figure

from experiments.analyze.compute.display import Display
from experiments.analyze.compute.pictures import log_ticks
from experiments.analyze.compute.result import MethodResult
from experiments.analyze.compute.shown_source import MOST_DRAWN
from tycoon.blocks import runs
from tycoon.io import Recording

# The shares of the height. All pictures together get the second, but each at least the first.
_WAVEFORM_SHARE, _PICTURE_SHARE, _RATE_SHARE = 2, 5, 3.5
# So many pictures leave room for a whole label, and so many fit in a window with the axis of time below.
_ROOMY, _IN_ONE_WINDOW = 2, 4
_MOST_GAPS, _FEWEST_SAMPLES = 1000, 20
_TOOLS = "pan,xwheel_zoom,box_zoom,xzoom_in,xzoom_out,reset"
# They darken late, so that a busy picture leaves the ridges and the curves over it visible.
_GREYS = [Greys256[255 - round(225 * (k / 255) ** 2)] for k in range(256)]
_DOUBT, _GAP = "#d9a400", "darkturquoise"


class Plots(NamedTuple):
    """The script finds what it fills by name, among a plot's renderers. `rate` is None without sources."""

    layout: Any
    waveform: Any
    pictures: list[Any]
    rate: Any


def make_plots(recording: Recording, display: Display, results: list[MethodResult]) -> Plots:
    """They share one axis of time, and the pictures one of frequency."""
    units = display.units
    first, last = units.time_limits(recording)
    time = models.Range1d(start=first, end=last, reset_start=first, reset_end=last, bounds=(first, last))
    time.min_interval = min(_FEWEST_SAMPLES, recording.length - 1) / recording.fs / units.seconds
    low, high = np.divide(display.axis_limits, units.hertz)
    frequency = models.Range1d(start=low, end=high, bounds="auto")

    waveform = _new_plot(time, models.Range1d(), "Waveform", "")
    waveform.patches(**_blank("xs", "ys"), color="#333", line_width=0.7, name="envelope")
    waveform.line(**_blank("x", "y"), color="#333", name="samples")
    label = f"Frequency ({units.frequency})" if len(results) <= _ROOMY else units.frequency
    pictures = [_new_picture(time, frequency, result, display, label) for result in results]
    rates = [_new_rate_plot(time)] * any(result.shown_sources for result in results)
    plots = [waveform, *pictures, *rates]

    gaps = _gaps(recording, results) / units.seconds
    for index, plot in enumerate(plots):
        plot.vstrip(*gaps.T, color=_GAP, alpha=0.3, name="gaps")
        plot.add_layout(Span(dimension="height", line_color="crimson", line_width=2, name="cursor"))
        plot.xaxis.visible = plot is plots[-1] or (plot is waveform and len(results) > _IN_ONE_WINDOW)
        plot.xaxis.formatter.use_scientific = False
        plot.js_on_event("mousemove", models.CustomJS(code=f"pointAt({index}, cb_obj)"))
        plot.js_on_event("tap", models.CustomJS(code=f"pointAt({index}, cb_obj); seek(cb_obj.x)"))
        plot.js_on_change("inner_height", models.CustomJS(code="drawSoon()"))
    for model, attribute in [(waveform, "inner_width"), *((time, end) for end in ("start", "end"))]:
        model.js_on_change(attribute, models.CustomJS(code="drawSoon()"))
    for end in ("start", "end"):
        frequency.js_on_change(end, models.CustomJS(code="drawSoon()"))
    plots[-1].xaxis[0].update(axis_label=f"Time ({units.time})", axis_label_standoff=0)

    layout: Any = gridplot(plots, ncols=1, sizing_mode="stretch_both", toolbar_location="right")
    layout.toolbar.logo = None
    shares = [max(_PICTURE_SHARE / len(pictures), _WAVEFORM_SHARE + 1)] * len(pictures)
    layout.rows = [f"minmax(0, {each}fr)" for each in (_WAVEFORM_SHARE, *shares, *[_RATE_SHARE] * len(rates))]
    return Plots(layout, waveform, pictures, rates[0] if rates else None)


def _new_plot(time: Any, heights: Any, title: str, label: str, **options: Any) -> Any:
    options |= {"tools": _TOOLS, "active_scroll": "xwheel_zoom", "min_border_top": 0, "min_border_bottom": 4}
    plot: Any = figure(
        x_range=time, y_range=heights, y_axis_label=label, sizing_mode="stretch_both", **options
    )
    # As plain text, a name with dollar signs is not taken for mathematics.
    plot.title.update(text=models.PlainText(text=title), text_font_size="12px", standoff=2)
    plot.axis.axis_label_text_font_style, plot.axis.minor_tick_line_color = "normal", None
    plot.yaxis.ticker.desired_num_ticks, plot.grid.visible = 4, False
    return plot


def _blank(*columns: str) -> dict[str, Any]:
    """The arguments of a glyph whose columns have the names of its properties, and no rows yet."""
    return {name: name for name in columns} | {"source": {name: [] for name in columns}}


def _new_picture(time: Any, frequency: Any, result: MethodResult, display: Display, label: str) -> Any:
    scale = "log" if display.is_log else "linear"
    plot = _new_plot(time, frequency, result.title, label, y_axis_type=scale)
    if display.is_log and len(ticks := log_ticks(frequency.start, frequency.end)) > 2:
        plot.yaxis[0].update(ticker=ticks, formatter=models.PrintfTickFormatter(format="%g"))
    greys = models.LinearColorMapper(palette=_GREYS, low=-display.range_db, high=0)
    plot.image(**_blank("image", "x", "y", "dw", "dh"), color_mapper=greys, name="power")
    plot.multi_line(**_blank("xs", "ys", "line_color"), line_alpha=0.7, name="harmonics")
    outline = plot.multi_line(**_blank("xs", "ys", "line_color"), line_width=4, name="fundamentals")
    plot.multi_line("xs", "ys", line_color="line_color", line_width=2, source=outline.data_source)
    outline.glyph.line_color = "white"
    _mark_doubts(plot, result, display)
    return plot


def _new_rate_plot(time: Any) -> Any:
    plot = _new_plot(time, models.Range1d(), "Rate (95% band; dotted: unsupported)", "Rate")
    plot.patches(**_blank("xs", "ys", "fill_color"), fill_alpha=0.25, line_color=None, name="bands")
    plot.multi_line(**_blank("xs", "ys", "line_color"), line_dash="dotted", name="guesses")
    plot.multi_line(**_blank("xs", "ys", "line_color"), line_width=1.5, name="rates")
    return plot


def _mark_doubts(plot: Any, result: MethodResult, display: Display) -> None:
    doubts, units = result.doubts[:MOST_DRAWN], display.units
    left, right = np.reshape([(each.start, each.end) for each in doubts], (-1, 2)).T / units.seconds
    bands = np.reshape([each.band or display.axis_limits for each in doubts], (-1, 2))
    bottom, top = np.clip(bands, *display.axis_limits).T / units.hertz
    style = {"color": _DOUBT, "fill_alpha": 0.1, "line_dash": "dashed", "line_width": 2}
    plot.quad(left, right, top, bottom, name="doubts", **style)
    numbers = [f"Doubt {k}" for k in range(1, len(doubts) + 1)]
    style = {"text_baseline": "top", "text_font_size": "12px", "text_color": "#7a5200", "y_offset": 3}
    plot.text(left, top, numbers, name="doubts", background_fill_color="#fff7dc", **style)


def _gaps(recording: Recording, results: list[MethodResult]) -> np.ndarray:
    """The first and last time of each stretch that is missing, or that is blank under a main source."""
    missing = np.zeros(recording.length, bool) if recording.gaps is None else recording.gaps.copy()
    for result in results:
        for times in result.main_source.gaps if result.shown_sources else ():
            missing[slice(*np.rint((times - recording.origin) * recording.fs).astype(int))] = True
    ends = runs(missing)
    longest = np.sort(np.argsort(ends[:, 0] - ends[:, 1], kind="stable")[:_MOST_GAPS])
    return recording.origin + (ends[longest] - 0.5) / recording.fs
