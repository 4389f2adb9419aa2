"""Filling page.html with the plots, the sounds, the doubts and the printed summary."""

import base64
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from bokeh.embed import components
from bokeh.layouts import column
from bokeh.resources import Resources

from experiments.analyze.compute.baseline import Detrended
from experiments.analyze.compute.display import Display
from experiments.analyze.compute.result import MethodResult, main_result
from experiments.analyze.compute.run import MAX_COLUMNS, run_method
from experiments.analyze.compute.shown_source import colour
from experiments.analyze.output import summary
from experiments.analyze.page.clips import Clip, Clips, make_clips
from experiments.analyze.page.plots import SWITCHES, draw_plots
from experiments.analyze.request.methods import spectrogram_method
from experiments.errors import UserError
from tycoon.io import Recording

# The standard deviation of the spectrogram's window, in cycles of the main source.
_WINDOW_CYCLES = 1.5


def save_page(
    path: Path, title: str, printed: str, signal: Detrended, display: Display, results: list[MethodResult]
) -> None:
    recording, result, units = signal.recording, main_result(results), display.units
    plots = draw_plots(recording, display, _spectrogram(signal, display, results), result)
    script, place = components(column(plots, sizing_mode="stretch_width"))
    clips = make_clips(recording, result, display.highest, SWITCHES)

    def row(name: str, about: str, clip: Clip | None, switch: int | None = None) -> str:
        if switch is not None:
            tint = f'style="accent-color:{colour(switch)}"'
            box = f'<input type="checkbox" checked data-shows="source {switch}" {tint}>'
            name = f"<label>{box} {name}</label>"
        player = ""
        if clip:
            start, pace = clip.start / units.seconds, clips.speed / units.seconds
            clock = f'data-start="{start:.15g}" data-pace="{pace:.15g}"'
            encoded = base64.b64encode(clip.mp3).decode()
            player = (
                f'<audio controls preload="metadata" {clock} src="data:audio/mpeg;base64,{encoded}"></audio>'
            )
        return f"<tr><th>{name}</th><td>{escape(about)}</td><td>{player}</td></tr>"

    rows = [row("Recording", recording.label, clips.recording)]
    for index, clip in enumerate(clips.sources):
        if result.shown_sources:
            rows.append(
                row(
                    f"Source {index + 1}",
                    summary.describe_source(result.shown_sources[index], units),
                    clip,
                    index,
                )
            )
        else:
            rows.append(row(f"Component {index + 1}", "", clip))
    if (others := len(result.shown_sources) - SWITCHES) > 0:
        rows.append(row("Weaker sources", f"{others:,} more", None, SWITCHES))
    rows += [row("Residual", "what no source explains", clips.residual)] * bool(clips.residual)
    doubts = "".join(
        f"<li>{escape(summary.describe_doubt(each, recording.origin, units))}</li>" for each in result.doubts
    )
    switch = '<label><input type="checkbox" checked data-shows="doubts"> Mark them</label>'
    page = Template(files(__package__).joinpath("page.html").read_text(encoding="utf-8")).substitute(
        title=escape(title),
        library=Resources("inline", components=["bokeh"]).render_js(),
        doubts=f'<section class="doubts"><h2>Doubts</h2><ol>{doubts}</ol>{switch}</section>' * bool(doubts),
        plots=place + script,
        rows="\n".join(rows),
        sound_note=_sound_note(clips, recording, display),
        printed=escape(printed),
    )
    path.write_text(page, encoding="utf-8", errors="replace")


def _spectrogram(signal: Detrended, display: Display, results: list[MethodResult]) -> MethodResult | None:
    """Its window parts the harmonics of the first source. None if the method's own TFR must do."""
    if drawn := [each for each in results if each.method.name == "stft"]:
        return drawn[0]
    recording, result = signal.recording, main_result(results)
    has_harmonics = result.shown_sources and len(result.main_source.source.harmonics) > 1
    rate = abs(result.main_source.median) / _WINDOW_CYCLES if has_harmonics else 0
    # A window much shorter than a column would miss most of a long recording.
    rates = (rate, rate) if 0 < rate * recording.length / recording.fs < 4 * MAX_COLUMNS else None
    try:
        return run_method(spectrogram_method(recording, rates), signal, display, quiet=True)
    except UserError:
        return None


def _sound_note(clips: Clips, recording: Recording, display: Display) -> str:
    notes = ["The first channel is shown and played."] * (recording.samples.ndim > 1)
    if clips.speed != 1:
        pace = (
            f"{clips.speed:,.0f} times faster" if clips.speed > 1 else f"{1 / clips.speed:,.3g} times slower"
        )
        notes.append(f"The sounds are played {pace}, so that they can be heard.")
    if clips.end is not None:
        end = f"{clips.end / display.units.seconds:.5g} {display.units.time}"
        notes.append(f"The sounds stop at {end}, to keep this page small.")
    return " ".join([*notes, "They are compressed: <code>--audio</code> writes them whole and exact."])
