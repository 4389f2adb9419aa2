"""--near and --tacho: a source's rough rate, as a number, or from a column or a file of rates or pulses."""

from argparse import ArgumentTypeError
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from experiments.analyze.request import quantities
from experiments.analyze.request.options import Description
from experiments.errors import UserError
from tycoon import tachometer
from tycoon.arrays import Real
from tycoon.io import Recording, Request, names, read_recording
from tycoon.io.files import read_curve

_UNITS_IN_NAMES = {"rpm": "rpm", "bpm": "bpm", "min": "/min", "hz": "Hz", "khz": "kHz", "rps": "Hz"}
# A curve must cover the first share of the recording. Below the second, the summary says that it is held.
_LEAST_COVERED, _WELL_COVERED = 0.5, 0.95


def read_rough_rate(
    description: Description, file: Path, request: Request, recording: Recording
) -> tuple[float | Real | None, str]:
    """In Hz, as one number or one for each sample; and for a curve, a note on where it comes from."""
    if "near" not in description:
        return None, ""
    if (number := _parse_number(description["near"])) is None:
        return _read_rate_curve(description, file, request, recording)
    if {"pulses", "near_unit"} & set(description):
        raise UserError("--pulses and --near-unit describe a column or a file: write a number as 1500rpm")
    return quantities.to_hertz(number, recording.unit_seconds), ""


def curve_file(text: str | None) -> tuple[Path, str | None] | None:
    """The file and the column that FILE or FILE:COLUMN names, if there is such a file."""
    path, _, column = (text or "").rpartition(":")
    for name, part in ((text, None), (path, column)):
        with suppress(OSError):
            if name and Path(name).is_file():
                return Path(name), part
    return None


def column_of_recording(text: str | None) -> str | None:
    """The column that NAME or :NUMBER names, unless the text is a rate or a file."""
    if text is None or _parse_number(text) is not None or curve_file(text):
        return None
    return text.removeprefix(":")


def _parse_number(text: str) -> float | None:
    try:
        return quantities.frequencies(text)[0]
    except ArgumentTypeError:
        return None


def _read_rate_curve(
    description: Description, file: Path, request: Request, recording: Recording
) -> tuple[Real, str]:
    text = description["near"]
    option, sample_times = f"--near {text}", recording.origin + np.arange(recording.length) / recording.fs
    try:
        if other := curve_file(text):
            times, values, name = read_curve(*other)
        else:
            times, values, name = _read_column(file, request, column_of_recording(text) or "", recording)
    except UserError as error:
        raise UserError(f"{option} takes a rate, a file or a column. {error}") from None

    if times is None and "pulses" in description and (np.diff(values) > 0).all():
        pulses = values * names.SECONDS.get(names.time_unit(name) or "s", 1)
        times, rates, how = _convert_pulses(pulses, description["pulses"], 0.0, option)
    else:
        if times is None and len(values) != recording.length:
            raise UserError(
                f"{option} has {len(values):,} values and no times, and the recording has "
                f"{recording.length:,} samples: add a column of times, or give --pulses N if these are "
                "the times of pulses"
            )
        times = sample_times if times is None else times
        if per_cycle := description.get("pulses"):
            pulses, resolution = tachometer.find_pulses(times, values, per_cycle), np.median(np.diff(times))
            times, rates, how = _convert_pulses(pulses, per_cycle, float(resolution), option)
        elif not np.iscomplexobj(recording.samples) and tachometer.is_waveform(values):
            raise UserError(
                f"{option} swings like a waveform, not like a rate: if it holds pulses, give --pulses N"
            )
        else:
            rates, how = _convert_unit(values, name, description.get("near_unit"))

    rate, covered = _interpolate(times, rates, sample_times, option)
    held = ", held where it does not reach" if covered < _WELL_COVERED else ""
    return rate, f"from {text}, {how}: {rate.min():.5g} to {rate.max():.5g} Hz{held}"


def _read_column(file: Path, request: Request, column: str, recording: Recording) -> tuple[Real, Real, str]:
    """Its times, its values and its name."""
    variable = request.variable if column.isdecimal() else None
    lenient = replace(request, ignore=None, iq=None, missing=None, omit_gaps=not request.interpolate)
    read = read_recording(file, replace(lenient, column=column, variable=variable))
    mismatch = abs(read.length / read.fs - recording.length / recording.fs)
    if read.samples.ndim > 1 or mismatch > 2 / min(read.fs, recording.fs):
        raise UserError(
            f"{column!r} is not one channel that lasts as long as the signal: save it with its times"
        )
    return read.origin + np.arange(read.length) / read.fs, read.samples.real, read.label


def _convert_unit(values: Real, name: str, given: str | None) -> tuple[Real, str]:
    """Rates in Hz, from the unit that is given or else is in the column's name; and a note."""
    in_name = next((_UNITS_IN_NAMES[word] for word in names.words(name) if word in _UNITS_IN_NAMES), None)
    if unit := given or in_name:
        return values * quantities.rate_units()[unit], f"in {unit}"
    return values, "in Hz (else give --near-unit)"


def _convert_pulses(pulses: Real, per_cycle: float, resolution: float, option: str) -> tuple[Real, Real, str]:
    """From the times of pulses: times, the rate in Hz at each, and a note."""
    if len(pulses) < max(round(per_cycle), 1) + tachometer.FEWEST_PULSES:
        raise UserError(f"{option} has only {len(pulses)} pulses: check the column, and --pulses")
    times, rates = tachometer.rate_of_pulses(pulses, per_cycle, resolution)
    known, note = np.isfinite(rates), f"{len(pulses):,} pulses, {per_cycle:g} to a cycle"
    if known.mean() < 0.5:
        raise UserError(
            f"{option} has no regular pulses, {per_cycle:g} to a cycle: check the column, and --pulses"
        )
    if not known.all():
        start, end = tachometer.longest_fault(times, rates)
        note += f", bridged where pulses are lost or false (the longest from {start:.6g} to {end:.6g} s)"
    return times, rates, note


def _interpolate(times: Real, rates: Real, sample_times: Real, option: str) -> tuple[Real, float]:
    """The rate at each sample, and the share of the recording that the curve covers."""
    # A pitch tracker writes 0 where it has no rate.
    known = np.isfinite(times + rates) & (rates != 0)
    times, rates = times[known], rates[known]
    if not len(times) or (np.diff(times) < 0).any():
        raise UserError(f"{option} has no rate, or its times go backward: correct it")
    first, last = sample_times[[0, -1]]
    covered = (min(times[-1], last) - max(times[0], first)) / (last - first)
    if covered < _LEAST_COVERED:
        raise UserError(
            f"{option} runs from {times[0]:.8g} to {times[-1]:.8g} s, and the recording from "
            f"{first:.8g} to {last:.8g} s: put them on one clock, or crop the recording"
        )
    return np.interp(sample_times, times, rates), covered
