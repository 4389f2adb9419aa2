"""Filling page.html with the plots and their data, the controls, the doubts and the printed summary."""

import base64
import shlex
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from bokeh.document import Document
from bokeh.embed import components
from bokeh.models import CustomJS
from bokeh.resources import Resources

from experiments.analyze.compute.baseline import Detrended
from experiments.analyze.compute.display import Display
from experiments.analyze.compute.result import MethodResult, main_result
from experiments.analyze.compute.units import Units
from experiments.analyze.page import data
from experiments.analyze.page.clips import Clip, Clips, make_clips
from experiments.analyze.page.plots import make_plots
from tycoon import Doubt

_SCRIPTS = ("thinning.js", "drawing.js", "pointing.js", "playing.js")


def save_page(
    path: Path,
    title: str,
    printed: str,
    signal: Detrended,
    display: Display,
    results: list[MethodResult],
    arguments: list[str],
    folder: Path,
) -> None:
    """With these `arguments`, the page offers to analyse a stretch again, into a folder below `folder`."""
    recording, main, units = signal.recording, main_result(results), display.units
    plots = make_plots(recording, display, results)
    clips = make_clips(recording, main, display.highest, data.SWITCHES)
    sources = data.sources(recording, display, results)
    pictures = [data.picture(each, recording, display, data.MOST_CELLS // len(results)) for each in results]
    view = {
        "units": {"time": units.time, "seconds": units.seconds, "frequency": units.frequency},
        "waveform": data.waveform(signal, display) | {"plot": plots.waveform},
        "pictures": [each | {"plot": plot} for each, plot in zip(pictures, plots.pictures, strict=True)],
        "sources": sources,
        "ratePlot": plots.rate,
        "speed": clips.speed,
        "soundsEnd": None if clips.end is None else clips.end / units.seconds,
        "command": shlex.join(["tycoon", "analyze", *arguments]),
        "folder": shlex.quote(str(folder / "stretch")),
    }
    document = Document()
    document.add_root(plots.layout)
    document.js_on_event("document_ready", CustomJS(args={"data": view}, code="startView(data)"))
    script, place = components(plots.layout)

    def read(name: str) -> str:
        return files(__package__).joinpath(name).read_text(encoding="utf-8")

    sounds, doubts = _sounds(main, clips), _doubts(results, units)
    page = Template(read("page.html")).substitute(
        title=escape(title),
        library=Resources("inline", components=["bokeh"]).render_js(),
        pictures=len(results),
        choices="".join(f"<option>{name}</option>" for name in sounds),
        switches=_switches(sources, len(doubts)),
        place=place,
        doubts=f'<section id="doubts"><h2>Doubts</h2><ul>{"".join(doubts)}</ul></section>' * bool(doubts),
        printed=escape(printed),
        players="\n".join(_player(clip, units) for clip in sounds.values()),
        code="\n".join(map(read, _SCRIPTS)),
        plots=script,
    )
    path.write_text(page, encoding="utf-8", errors="replace")


def _switches(sources: list[dict[str, Any]], doubts: int) -> str:
    def switch(key: str, name: str, colour: str = "#555", on: bool = True) -> str:
        box = f'<input type="checkbox" id="show-{key}" style="accent-color:{colour}"{" checked" * on}>'
        return f"<label>{box} {escape(name)}</label>"

    switches = [switch("harmonics", "Harmonics", on=False)] * any(each["orders"] for each in sources)
    if doubts:
        link = f'<a href="#doubts">{doubts:,} doubt{"s" * (doubts > 1)}</a>'
        switches.append(f'<span class="warning">{switch("doubts", "Mark")} {link}</span>')
    switches += [
        switch(str(k), each["name"], each["colour"]) for k, each in enumerate(sources[: data.SWITCHES])
    ]
    if (others := len(sources) - data.SWITCHES) > 0:
        switches.append(switch(str(data.SWITCHES), f"{others:,} weaker sources"))
    return "\n".join(switches)


def _doubts(results: list[MethodResult], units: Units) -> list[str]:
    return [
        f"<li><button {_span(doubt, units)}>Show doubt {number}</button> {escape(str(doubt))}</li>"
        for result in results
        for number, doubt in enumerate(result.doubts, 1)
    ]


def _sounds(result: MethodResult, clips: Clips) -> dict[str, Clip]:
    kind = "Source" if result.shown_sources else "Component"
    parts = {f"{kind} {number}": clip for number, clip in enumerate(clips.sources, 1)}
    named = {"Recording": clips.recording, **parts, "Residual": clips.residual}
    return {name: clip for name, clip in named.items() if clip}


def _player(clip: Clip, units: Units) -> str:
    encoded = base64.b64encode(clip.mp3).decode()
    return f'<audio preload="none" {_span(clip, units)} src="data:audio/mpeg;base64,{encoded}"></audio>'


def _span(stretch: Clip | Doubt, units: Units) -> str:
    return f'data-from="{stretch.start / units.seconds:.15g}" data-to="{stretch.end / units.seconds:.15g}"'
