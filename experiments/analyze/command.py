"""The steps of analysing one file, with every check that can fail placed before the long work."""

import sys
from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from experiments.analyze.compute import pictures
from experiments.analyze.compute.baseline import detrend
from experiments.analyze.compute.display import choose_display
from experiments.analyze.compute.result import main_result
from experiments.analyze.compute.run import run_method
from experiments.analyze.output import arrays, record, summary, tables
from experiments.analyze.output.folder import (
    COMPONENTS,
    PAGE,
    SOURCES,
    TFR,
    check_folder,
    figure_names,
    staging,
)
from experiments.analyze.request.methods import load_methods, pass_priors, spectrogram_method
from experiments.analyze.request.options import DEFAULT_METHOD
from experiments.analyze.request.priors import read_priors, read_signal
from experiments.analyze.request.quantities import interval_to_hertz
from experiments.errors import UserError
from tycoon.io import Recording, Request

DEFAULT_FOLDER = Path("outputs", "analyze")
# Power is the square of the amplitude, and must neither underflow nor overflow.
_AMPLITUDES = (1e-100, 1e100)


def analyze(file: Path, folder: Path, options: Namespace, quiet: bool = False) -> None:
    printed: list[str] = []

    def report(text: str) -> None:
        printed.append(text)
        if not quiet:
            say(text)

    # Within a range there are fewer modes than in the whole signal, which is what a decomposition counts.
    modes = None if options.descriptions else options.count
    methods = load_methods(options.method, options.set, options.config_dir, modes)
    request = Request(**{field.name: getattr(options, field.name) for field in fields(Request)})
    original = read_signal(file, request, options.descriptions)
    # Taken before the long work, so that a file which changes meanwhile does not pass for done.
    digest = record.request_digest(file, options)
    _check_samples(file, original)
    check_folder(folder, file, options)
    priors = read_priors(options.descriptions, options.count, file, request, original)
    methods = pass_priors(methods, original, priors)

    band = interval_to_hertz(options.band, original.unit_seconds)
    lowest = min((low for low, _ in filter(None, (band, priors.rates)) if low > 0), default=0.0)
    signal = detrend(replace(original, notes=original.notes + priors.notes), options.keep_trend, lowest)
    recording = signal.recording
    display = choose_display(recording, band, options.range, priors, sharp=options.method != ["stft"])
    if options.log_frequency and display.band[0] < 0:
        raise UserError("--log-frequency cannot show negative frequencies: give a --band that starts above 0")
    report(summary.describe_input(str(file), signal, display))

    results, may_zoom = [], options.default_method and not band
    for method in methods:
        results.append(run_method(method, signal, display, priors, may_zoom, quiet))
        report(summary.describe_result(results[-1], recording, display.units))
    is_lone_solver = options.method == [DEFAULT_METHOD]
    is_crowded = is_lone_solver and not band and pictures.is_crowded(results[0])
    if options.default_method and (stretch := results[0].unexplained_stretch(recording)):
        report(summary.describe_unexplained(stretch, display.units))
        if not is_crowded:
            method = spectrogram_method(recording, priors.rates)
            results.append(run_method(method, signal, display, quiet=quiet))
            report(summary.describe_result(results[-1], recording, display.units))
    display = pictures.fit_axis(
        display, results, options.log_frequency or (is_crowded and display.band[0] >= 0)
    )
    in_page = [pictures.on_spectrogram(results, signal, display)] if is_lone_solver else results
    in_figure = in_page if is_crowded else results

    # Imported only now, so that a refusal does not wait for the libraries that draw.
    from experiments.analyze.figure.layout import save_figure
    from experiments.analyze.output.sounds import save_sounds
    from experiments.analyze.page.document import save_page

    with staging(folder, file, options) as scratch:
        arrays.save_tfrs(scratch / TFR, recording, results)
        stride = max(
            tables.save_components(scratch / COMPONENTS, recording, results, options.every),
            tables.save_sources(scratch / SOURCES, recording, results, options.every),
        )
        paths = [scratch / name for name in figure_names(options)]
        save_figure(paths, file.name, recording, display, in_figure, signal.drift is not None, options.width)
        again = [str(file), *options.repeated]
        save_page(scratch / PAGE, file.name, "\n".join(printed), signal, display, in_page, again, folder)
        notes = save_sounds(scratch, original, main_result(results)) if options.audio else []
        written = sorted(path.name for path in scratch.iterdir())
        record.save_record(scratch / record.RECORD, folder, file, digest, results, recording.origin, written)
    report(summary.describe_files(folder, written, stride, notes))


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
