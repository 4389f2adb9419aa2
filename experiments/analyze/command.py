"""The steps of `analyze`, with every check that can fail placed before the long work."""

import sys
from argparse import Namespace
from dataclasses import fields
from pathlib import Path

import numpy as np

from experiments.analyze import outputs, panel, summary
from experiments.analyze.methods import load_methods
from experiments.analyze.view import choose_view
from experiments.errors import UserError
from experiments.readers import Recording, Request, read_recording

# Power is the square of the amplitude, and must neither underflow nor overflow.
_AMPLITUDES = (1e-100, 1e100)


def analyze(options: Namespace) -> None:
    source: Path = options.file
    folder: Path = options.out or Path("outputs", "analyze", source.stem.strip(".") or "recording")
    methods = load_methods(options.method, options.set, options.config_dir)
    request = Request(**{field.name: getattr(options, field.name) for field in fields(Request)})
    recording = read_recording(source, request)
    _check_samples(source, recording)
    outputs.check_folder(folder, source, options.overwrite)
    view = choose_view(recording, options.band, options.range, sharp=options.method != ["stft"])
    _say(summary.reading(str(source), recording, view))

    panels = []
    for method in methods:
        panels.append(panel.compute(method, recording, view))
        _say(summary.findings(panels[-1], recording))
    if options.default_method and sum(summary.share(c, recording) for c in panels[0].components or ()) < 0.5:
        _say("The components hold less than half of the energy, so a spectrogram is drawn beside them.")
        panels.append(panel.compute(load_methods(["stft"], [], [])[0], recording, view))
        _say(summary.findings(panels[-1], recording))

    from experiments.analyze.figure import save_figure

    with outputs.staging(folder, source, options.overwrite) as scratch:
        outputs.save_picture(scratch / outputs.PICTURE, recording, panels)
        stride = outputs.save_components(scratch / outputs.COMPONENTS, recording, panels)
        save_figure(scratch / outputs.FIGURE, source.name, recording, view, panels)
    thinned = f" (one row in {stride} samples)" * (stride > 1)
    _say(f"Wrote {outputs.FIGURE}, {outputs.COMPONENTS}{thinned} and {outputs.PICTURE} in {folder}")


def _check_samples(source: Path, recording: Recording) -> None:
    low, high = float(np.min(recording.samples)), float(np.max(recording.samples))
    if low == high:
        raise UserError(
            f"{source}: every sample is {low:g}, so nothing oscillates: check --channel, --start and --end"
        )
    if not _AMPLITUDES[0] < high - low < _AMPLITUDES[1]:
        raise UserError(
            f"{source}: the samples run from {low:g} to {high:g}, too extreme to square: rescale them"
        )


def _say(text: str) -> None:
    """Print, even where the terminal cannot encode a name from the file."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), flush=True)
