"""view.html: one offline file in which to zoom into a recording, and to hear what was separated."""

import base64
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from bokeh.embed import components
from bokeh.layouts import column
from bokeh.resources import Resources

from experiments.analyze import page_plots, sounds, summary
from experiments.analyze.baseline import Detrended
from experiments.analyze.course import colour
from experiments.analyze.methods import spectrogram
from experiments.analyze.panel import MAX_COLUMNS, Panel, compute, leading
from experiments.analyze.view import View
from experiments.errors import UserError
from tycoon.io import Recording


def save_page(
    path: Path, title: str, printed: str, signal: Detrended, view: View, panels: list[Panel]
) -> None:
    recording, panel, units = signal.recording, leading(panels), view.units
    plots = page_plots.plots(recording, view, _spectrogram(signal, view, panels), panel)
    script, place = components(column(plots, sizing_mode="stretch_width"))
    clips = sounds.clips(recording, panel, max(-view.band[0], view.band[1]), page_plots.SWITCHES)

    def row(name: str, about: str, clip: sounds.Clip | None, switch: int | None = None) -> str:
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
        if panel.courses:
            rows.append(
                row(f"Source {index + 1}", summary.described(panel.courses[index], units), clip, index)
            )
        else:
            rows.append(row(f"Component {index + 1}", "", clip))
    if (others := len(panel.courses) - page_plots.SWITCHES) > 0:
        rows.append(row("Weaker sources", f"{others:,} more", None, page_plots.SWITCHES))
    rows += [row("Residual", "what no source explains", clips.residual)] * bool(clips.residual)
    doubts = "".join(
        f"<li>{escape(summary.doubted(each, recording.origin, units))}</li>" for each in panel.doubts
    )
    switch = '<label><input type="checkbox" checked data-shows="doubts"> Mark them</label>'
    page = Template(files(__package__).joinpath("page.html").read_text(encoding="utf-8")).substitute(
        title=escape(title),
        library=Resources("inline", components=["bokeh"]).render_js(),
        doubts=f'<section class="doubts"><h2>Doubts</h2><ol>{doubts}</ol>{switch}</section>' * bool(doubts),
        plots=place + script,
        rows="\n".join(rows),
        sound_note=_sound_note(clips, recording, view),
        printed=escape(printed),
    )
    path.write_text(page, encoding="utf-8", errors="replace")


def _spectrogram(signal: Detrended, view: View, panels: list[Panel]) -> Panel | None:
    """Its window parts the harmonics of the first source. None if the method's own picture must do."""
    if drawn := [each for each in panels if each.method.name == "stft"]:
        return drawn[0]
    recording, panel = signal.recording, leading(panels)
    has_harmonics = panel.courses and len(panel.headline.source.harmonics) > 1
    rate = abs(panel.headline.median) / 1.5 if has_harmonics else 0
    # A window much shorter than a column would miss most of a long recording.
    rates = (rate, rate) if 0 < rate * recording.length / recording.fs < 4 * MAX_COLUMNS else None
    try:
        return compute(spectrogram(recording, rates), signal, view, quiet=True)
    except UserError:
        return None


def _sound_note(clips: sounds.Clips, recording: Recording, view: View) -> str:
    notes = ["The first channel is shown and played."] * (recording.samples.ndim > 1)
    if clips.speed != 1:
        pace = (
            f"{clips.speed:,.0f} times faster" if clips.speed > 1 else f"{1 / clips.speed:,.3g} times slower"
        )
        notes.append(f"The sounds are played {pace}, so that they can be heard.")
    if clips.end is not None:
        end = f"{clips.end / view.units.seconds:.5g} {view.units.time}"
        notes.append(f"The sounds stop at {end}, to keep this page small.")
    return " ".join([*notes, "They are compressed: <code>--audio</code> writes them whole and exact."])
