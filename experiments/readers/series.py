"""From a table to evenly spaced samples."""

from dataclasses import replace

import numpy as np

from experiments.errors import UserError
from experiments.readers import clock, limits, roles, units
from experiments.readers.recording import RATE_TOLERANCE, Recording, Request, enough, fill
from experiments.readers.table import Column, Table
from experiments.readers.units import SAMPLES, SECONDS
from tycoon.arrays import Real

_SLOW_UNITS = ("h", "day", "year")
# Calendar months are taken as equal, though their first days stray from an even grid.
_CALENDAR_SLACK_YEARS = 4 / 365


def recording_from_table(table: Table, request: Request) -> Recording:
    enough(len(table.rows), "the recording")
    time = roles.time_column(table, request)
    signal = roles.signal_column(table, request, time)
    if table.rate is None:
        table = replace(table, rate=_rate_column(table))
    if time is None:
        fs = _stated_rate(table, request)
        window = request.window(len(table.rows), fs)
        samples = signal.values[window].copy()
        filled = fill(samples, request, table.rows[window], "row")
        source = "the file" if table.rate else "--fs"
        recording = Recording(
            samples, fs, signal.name, window.start / fs, notes=(f"rate from {source}", *filled)
        )
    else:
        recording = _timed(table, time, signal, request)
    return recording.noting(*table.notes, *[f"signal from {table.title(signal)}"] * (len(table.columns) > 1))


def _rate_column(table: Table) -> float | None:
    constant = [c for c in table.columns if units.names_rate(c.name) and not c.fault and not c.steps.any()]
    return float(constant[0].values[0]) if constant else None


def _stated_rate(table: Table, request: Request) -> float:
    if table.rate is None and request.fs is None and request.time_column is None:
        for number, column in enumerate(table.columns, 1):
            if column.is_text and units.names_time(column.name):
                raise UserError(
                    f"the file has no sampling rate, as {table.title(column)} {column.fault}: "
                    "write the times as plain numbers or as 2024-01-31 12:00:00, or give --fs HZ"
                )
            if column.is_monotone and not roles.is_index(column):
                raise UserError(
                    f"the file has no sampling rate: give it with --fs HZ or, if {table.title(column)} "
                    f"is the time, give --time-column {number} and its --time-unit"
                )
    return request.rate(table.rate)


def _timed(table: Table, time: Column, signal: Column, request: Request) -> Recording:
    title = table.title(time)
    keep = np.isfinite(time.values) if request.interpolate else np.full(len(table.rows), True)
    times, values, rows = time.values[keep], signal.values[keep], table.rows[keep]
    enough(len(times), title)
    clock.check_forward(times, rows, title)
    known = request.rate(table.rate) if table.rate else request.fs
    unit, remark = _unit(table, time, times, request, known)
    seconds = 1 / _stated_rate(table, request) if unit == SAMPLES else SECONDS[unit]
    slack = clock.rounding(times)

    epoch, shown = time.epoch, unit if unit in _SLOW_UNITS else "s"
    step = np.median(np.diff(times)) * seconds
    if epoch and step >= SECONDS["h"]:
        shown = "year" if step > 27 * SECONDS["day"] else "day"
        times, slack, seconds = times / SECONDS[shown], slack / SECONDS[shown], SECONDS[shown]
    if shown == "year" and step > 27 * SECONDS["day"]:
        slack = slack + _CALENDAR_SLACK_YEARS
    zero = 0.0
    if unit == SAMPLES or (shown == "s" and times[0] * seconds > 1e8):
        zero, epoch = times[0], None if unit == SAMPLES else f"{times[0]:.15g} {unit}"

    inside = _crop((times - zero) * seconds / SECONDS[shown], request, shown)
    times, values, rows, slack = times[inside], values[inside], rows[inside], slack[inside]
    # For a series in years, --fs 12 can only mean twelve a year.
    expected = [] if known is None else [known * seconds, *[known] * (shown != "s")]
    samples, rate, notes = _even(times, values, rows, slack, expected, title, request)
    if expected and not any(abs(rate / one - 1) <= RATE_TOLERANCE for one in expected):
        raise UserError(
            f"{'--fs' if request.fs else 'the stated rate of'} {known:g} contradicts {title}, which gives "
            f"{rate / seconds:.8g} Hz: {'leave out --fs, ' * bool(request.fs)}"
            "correct the unit with --time-unit, or ignore the column with --time-column none"
        )
    fs = float(f"{rate / seconds:.14g}")
    source = (
        f"rate from {'the file' if table.rate else '--fs'}"
        if unit == SAMPLES
        else f"rate from {title}{remark}"
    )
    return Recording(
        samples, fs, signal.name, (times[0] - zero) * seconds, shown, epoch, notes=(source, *notes)
    )


def _unit(table: Table, time: Column, times: Real, request: Request, fs: float | None) -> tuple[str, str]:
    """The unit of the time column, and a remark on it for the summary."""
    if time.epoch:
        if time.epoch.count(":") == 1 and time.epoch.replace(":", "").isdigit():
            return "s", ", read as hours:minutes"
        return "s", ", of timestamps"
    if request.time_unit:
        return request.time_unit, f", in {request.time_unit}"
    if roles.is_index(time) and request.time_column is None:
        return SAMPLES, ""
    title = table.title(time)
    ask = f"give --time-unit ({', '.join([*SECONDS, SAMPLES])})"
    if stated := units.unknown_unit(time.name):
        raise UserError(f"{title} is in an unknown unit, {stated!r}: {ask}")
    if unit := units.time_unit(time.name):
        return unit, f", in {unit}"
    for line in table.preamble if fs is None else ():
        hint = units.time_unit(line)
        if units.names_time(line) and hint not in (None, "s", SAMPLES):
            raise UserError(f"{title} states no unit, but {line.strip()[:60]!r} speaks of {hint}: {ask}")
    step = clock.usual_step(times) if times[-1] > times[0] else 0
    if fs is not None and not time.name:
        for unit in ("s", "ms", "us", "ns"):
            if abs(step * SECONDS[unit] * fs - 1) < 0.05:
                return unit, f", in {unit} as --fs implies"
    if (
        times[0] >= 1500
        and times[-1] <= 2200
        and step > 1 / 400
        and (fs is None or abs(step * fs - 1) > 0.05)
    ):
        if "date" in units.words(time.name):
            return "year", ", in decimal years"
        raise UserError(f"{title} starts at {times[0]:g}, which may be a year or seconds: {ask}")
    if fs is None and times[0] > 2e4 and times[-1] < 8e4:
        raise UserError(
            f"{title} starts at {times[0]:g}, which may be a spreadsheet's date or seconds: {ask}"
        )
    if times[0] > 1e11 or (step >= 1 and fs is None and not (times % 1).any()):
        raise UserError(f"{title} holds whole numbers, {step:g} apart, and states no unit: {ask}, or --fs HZ")
    return "s", ", taken as seconds (else give --time-unit)"


def _crop(times: Real, request: Request, unit: str) -> slice:
    margin = 1e-6 * (times[-1] - times[0]) / len(times)
    first = 0 if request.start is None else int(np.searchsorted(times, request.start - margin))
    stop = len(times) if request.end is None else int(np.searchsorted(times, request.end - margin))
    request.check_kept(stop - first, times[0], times[-1], unit)
    return slice(first, stop)


def _even(
    times: Real,
    values: Real,
    rows: np.ndarray,
    slack: Real,
    expected: list[float],
    title: str,
    request: Request,
) -> tuple[Real, float, tuple[str, ...]]:
    """The samples on an even grid, its rate in the unit of `times`, and notes on what was filled in."""
    counts = np.arange(len(times))
    limits.within(len(times), limits.MAX_SAMPLES, "samples", "crop with --start and --end")
    rate = clock.even_rate(times, counts, slack)
    for one in expected:
        # A given rate settles coarse rounding, unless it is the very rate at which a row would be missing.
        if clock.fits(times, counts, one, np.where(np.abs(slack * one - 1) < 1e-3, 0.5 / one, slack)):
            rate = one
    if rate is not None:
        samples = values.copy()
        return samples, rate, fill(samples, request, rows, "row")
    if not request.interpolate or not np.diff(times).all():
        raise clock.unevenness(times, rows, slack, title)

    step = clock.usual_step(times)
    if (times[-1] - times[0]) / step > 2 * len(times):
        raise UserError(
            "more than half of the time is gaps, too much for --interpolate: crop with --start and --end"
        )
    counts = np.append(0, np.cumsum(np.maximum(np.round(np.diff(times) / step), 1))).astype(int)
    if rate := clock.even_rate(times, counts, slack):
        samples = np.full(counts[-1] + 1, np.nan)
        samples[counts] = values
        return samples, rate, fill(samples, request, rows, "row")

    from scipy.interpolate import Akima1DInterpolator

    rate = next((one for one in expected if 0.5 < one * step < 2), 1 / step)
    values = values.copy()
    filled = fill(values, request, rows, "row")
    grid = times[0] + np.arange(int((times[-1] - times[0]) * rate) + 1) / rate
    samples = Akima1DInterpolator(times, values, method="makima")(np.minimum(grid, times[-1]))
    return samples, rate, (*filled, "uneven times resampled by cubic interpolation")
