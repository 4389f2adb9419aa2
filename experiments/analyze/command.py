"""The steps of analysing one file, with every check that can fail placed before the long work."""

import sys
from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from experiments.analyze import knowledge, outputs, panel, record, summary, tables
from experiments.analyze.baseline import detrend
from experiments.analyze.methods import load_methods, spectrogram, with_hints
from experiments.analyze.view import View, choose_view, in_hertz
from experiments.errors import UserError
from tycoon.io import Recording, Request

# Power is the square of the amplitude, and must neither underflow nor overflow.
_AMPLITUDES = (1e-100, 1e100)


def analyze(file: Path, folder: Path, options: Namespace, quiet: bool = False) -> None:
    said: list[str] = []

    def tell(text: str) -> None:
        said.append(text)
        if not quiet:
            say(text)

    # Within a range there are fewer modes than in the whole signal, which is what a decomposition counts.
    methods = load_methods(
        options.method, options.set, options.config_dir, None if options.told else options.count
    )
    request = Request(**{field.name: getattr(options, field.name) for field in fields(Request)})
    original = knowledge.read_signal(file, request, options.told)
    # Taken before the long work, so that a file which changes meanwhile does not pass for done.
    digest = record.request_digest(file, options)
    _check_samples(file, original)
    outputs.check_folder(folder, file, options)
    known = knowledge.gather(options.told, options.count, file, request, original)
    methods, band = with_hints(methods, original, known), in_hertz(options.band, original)
    lowest = min((low for low, _ in filter(None, (band, known.rates)) if low > 0), default=0.0)
    signal = detrend(replace(original, notes=original.notes + known.notes), options.keep_trend, lowest)
    recording = signal.recording
    view = choose_view(recording, band, options.range, options.method != ["stft"], known.rates, known.highest)
    if options.log_frequency and view.band[0] < 0:
        raise UserError("--log-frequency cannot show negative frequencies: give a --band that starts above 0")
    tell(summary.reading(str(file), signal, view))

    panels = []
    for method in methods:
        may_zoom = options.default_method and not band
        panels.append(panel.compute(method, signal, view, may_zoom, known, quiet))
        tell(summary.findings(panels[-1], recording, view.units))
    view = replace(view, band=panels[0].closer_band or view.band)
    if options.default_method and (stretch := panel.unexplained(panels[0], recording)):
        tell(summary.unexplained(stretch, view.units))
        panels.append(panel.compute(spectrogram(recording, known.rates), signal, view, quiet=quiet))
        tell(summary.findings(panels[-1], recording, view.units))
    if options.log_frequency:
        view = replace(view, log_from=_lowest_shown(view, panels))

    from experiments.analyze import figure, page, sounds

    main, notes = panel.leading(panels), []
    with outputs.staging(folder, file, options) as scratch:
        outputs.save_picture(scratch / outputs.PICTURE, recording, panels)
        stride = max(
            tables.save_components(scratch / outputs.COMPONENTS, recording, panels, options.every),
            tables.save_sources(scratch / outputs.SOURCES, recording, panels, options.every),
        )
        paths = [scratch / name for name in outputs.figure_names(options)]
        figure.save_figure(paths, file.name, recording, view, panels, signal.drift is not None)
        page.save_page(scratch / outputs.PAGE, file.name, "\n".join(said), signal, view, panels)
        if options.audio:
            notes = sounds.save_sounds(scratch, original, main)
        written = sorted(path.name for path in scratch.iterdir())
        record.save(scratch / outputs.RECORD, folder, file, digest, panels, recording.origin, written)
    tell(summary.written(folder, written, stride, notes))


def _lowest_shown(view: View, panels: list[panel.Panel]) -> float:
    """A logarithmic axis covers two decades, or more if a source lies below them."""
    rates = [0.7 * course.usual[0] for each in panels for course in each.courses if course.usual[0] > 0]
    return view.band[0] or max(min([view.band[1] / 100, *rates]), view.band[1] / 1000)


def _check_samples(file: Path, recording: Recording) -> None:
    for channel in np.atleast_2d(recording.samples):
        first = channel[np.argmax(np.isfinite(channel))]
        spread = np.nanmax(np.abs(channel - first))
        if spread == 0:
            raise UserError(
                f"{file}: every sample is {first:g}, so nothing oscillates: choose another channel or stretch"
            )
        if not _AMPLITUDES[0] < spread < _AMPLITUDES[1]:
            raise UserError(f"{file}: the samples vary by {spread:g}, too extreme to square: rescale them")


def say(text: str) -> None:
    """Print, even where the terminal cannot encode a name from the file."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), flush=True)
