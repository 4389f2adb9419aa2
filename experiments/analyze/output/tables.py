"""components.csv and sources.csv. Columns are only ever added at the end, so that programs keep working."""

import csv
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from experiments.analyze.compute.result import MethodResult
from experiments.analyze.compute.shown_source import ShownSource
from tycoon import Component, Source
from tycoon.arrays import Real
from tycoon.io import Recording

SOURCES_FORMAT = 2
# A table has every sample up to the first number of rows, and never much more than the second.
FEW_ROWS, MAX_ROWS = 10_000, 200_000
# How far a straight line between rows may stray: as a part of the waveform or of the rate, and in phase.
_WAVEFORM_ERROR, _RATE_ERROR, _RADIANS = 0.01, 0.001, 0.01
_FEWEST_ROWS, _MOST_ASKED_ROWS = 16, 20_000_000
# Significant digits. Time and phase grow through a recording, and so need more.
_DIGITS, _TIME_DIGITS, _PHASE_DIGITS, _ERROR_DIGITS = 7, 13, 11, 3
_COMPONENT_COLUMNS = "method component time_s frequency_hz amplitude phase_rad chirp_hz_per_s"
_COMPONENT_COLUMNS += " frequency_sd_hz amplitude_sd source harmonic"
_SOURCE_COLUMNS = "method source time_s frequency_hz frequency_sd_hz phase_rad harmonics evidence_nats"
_SOURCE_COLUMNS += " present format"


class SourceRows(NamedTuple):
    """One source's rows of sources.csv, mostly `stride` samples apart."""

    result: MethodResult
    shown: ShownSource
    stride: int
    times: Real
    rate: Real
    rate_sd: Real
    phase: Real
    present: np.ndarray


def save_components(path: Path, recording: Recording, results: list[MethodResult], every: int | None) -> int:
    """Write as many rows of each component as its waveform needs. Return the most samples to a row."""
    strides = _allowed_strides(
        [component for result in results for component in result.components or ()], every
    )
    channels, used = len(np.atleast_2d(recording.samples)), [1]
    further = [
        f"{name}_{k}" for k in range(2, channels + 1) for name in ("amplitude", "amplitude_sd", "phase_rad")
    ]

    def rows(result: MethodResult) -> Iterator[list[object]]:
        owners, chosen = {}, {}
        for number, source in enumerate(result.sources, 1):
            # The harmonics of a source share their times.
            shared = _choose_stride(source, strides, _waveform_test(source.harmonics))
            for part in source.harmonics:
                owners[id(part)], chosen[id(part)] = number, shared
        for number, component in enumerate(result.components or (), 1):
            used.append(
                chosen.get(id(component)) or _choose_stride(component, strides, _waveform_test([component]))
            )
            kept = _kept_samples(component, used[-1])
            hertz, chirp, hertz_sd, *by_channel = _excerpt(component, kept)
            first, *others = (
                (_cells(amplitude), _cells(sd, _ERROR_DIGITS), _cells(phase, _PHASE_DIGITS))
                for amplitude, sd, phase in zip(*by_channel, strict=True)
            )
            times = _cells(recording.origin + (component.first + kept) / component.fs, _TIME_DIGITS)
            before = (times, _cells(hertz), first[0], first[2], _cells(chirp))
            errors = (_cells(hertz_sd, _ERROR_DIGITS), first[1])
            order = "" if component.order is None else f"{component.order:.10g}"
            owner = ([owners.get(id(component))] * len(kept), [order] * len(kept))
            for row in zip(
                *before, *errors, *owner, *(column for one in others for column in one), strict=True
            ):
                yield [
                    escape_formula(result.method.name),
                    number,
                    *row,
                    *[""] * (len(further) - 3 * len(others)),
                ]

    _write(path, _COMPONENT_COLUMNS.split() + further, (row for result in results for row in rows(result)))
    return max(used)


def _excerpt(component: Component, kept: np.ndarray) -> tuple[np.ndarray, ...]:
    """Frequency, chirp and `frequency_sd` at these samples of its span; then amplitude, its sd and phase."""
    if hasattr(component, "excerpt"):
        return component.excerpt(component.first + kept)
    ridge = component.ridge
    # Cut to its own stretch, a component's properties cost no more than it does.
    own = [Component(row, ridge, component.fs, 0, len(ridge)) for row in np.atleast_2d(component.analytic)]
    amplitudes, phases = np.array([[one.amplitude[kept], one.phase[kept]] for one in own]).swapaxes(0, 1)
    errors = np.atleast_2d(component.envelope_sd)[:, kept]
    return ridge[kept], own[0].chirp[kept], component.ridge_sd[kept], amplitudes, errors, phases


def source_rows(recording: Recording, results: list[MethodResult], every: int | None) -> Iterator[SourceRows]:
    """As many as each source's fundamental needs, and one on each side of where it comes or goes."""
    strides = _allowed_strides([source for result in results for source in result.sources], every)
    for result in results:
        for shown in result.shown_sources:
            source = shown.source
            ridge, phase = source.ridge, source.phase[source.span]
            stride = _choose_stride(source, strides, _rate_test(ridge, phase))
            changes = np.flatnonzero(np.diff(shown.present))
            kept = np.unique(np.concatenate([_kept_samples(source, stride), changes, changes + 1]))
            times = recording.origin + (source.span.start + kept) / result.fs
            errors = source.frequency_sd[source.span][kept]
            yield SourceRows(
                result, shown, stride, times, ridge[kept], errors, phase[kept], shown.present[kept]
            )


def save_sources(path: Path, recording: Recording, results: list[MethodResult], every: int | None) -> int:
    """Return the most samples to a row."""
    used = [1]

    def lines(rows: SourceRows) -> Iterator[list[object]]:
        used.append(rows.stride)
        columns = (
            _cells(rows.times, _TIME_DIGITS),
            _cells(rows.rate),
            _cells(rows.rate_sd, _ERROR_DIGITS),
            _cells(rows.phase, _PHASE_DIGITS),
        )
        which = escape_formula(rows.result.method.name), rows.shown.number
        fixed = len(rows.shown.source.harmonics), f"{rows.shown.source.evidence:.4g}"
        for *cells, is_present in zip(*columns, rows.present, strict=True):
            yield [*which, *cells, *fixed, int(is_present), SOURCES_FORMAT]

    chosen = source_rows(recording, results, every)
    _write(path, _SOURCE_COLUMNS.split(), (line for rows in chosen for line in lines(rows)))
    return max(used)


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8", errors="replace") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)


def escape_formula(name: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    return "'" * name.startswith(tuple("=+-@\t\r")) + name


def _allowed_strides(parts: Sequence[Source | Component], every: int | None) -> list[int]:
    """The numbers of samples to a row that the table's size allows, the largest first."""
    total = sum(part.span.stop - part.span.start for part in parts)
    least, most = (max(math.ceil(total / rows), 1) for rows in (MAX_ROWS, min(FEW_ROWS, MAX_ROWS)))
    if every:
        return [max(every, math.ceil(total / _MOST_ASKED_ROWS))]
    return [most >> k for k in range(most.bit_length()) if most >> k > least] + [least]


def _choose_stride(
    part: Source | Component, strides: list[int], suffices: Callable[[np.ndarray], bool]
) -> int:
    """The largest for which the rows predict the samples half-way between them."""
    for stride in strides[:-1]:
        kept = _kept_samples(part, stride)
        if len(kept) >= _FEWEST_ROWS and suffices(
            np.insert(kept, range(1, len(kept)), (kept[1:] + kept[:-1]) // 2)
        ):
            return stride
    return strides[-1]


def _interpolation_error(values: np.ndarray, at: np.ndarray) -> np.ndarray:
    """How far every second value lies from the line between its neighbours."""
    way = (at[1::2] - at[:-2:2]) / (at[2::2] - at[:-2:2])
    return np.abs(values[..., 1::2] - (1 - way) * values[..., :-2:2] - way * values[..., 2::2])


def _waveform_test(components: Sequence[Component]) -> Callable[[np.ndarray], bool]:
    def suffices(at: np.ndarray) -> bool:
        error = power = 0.0
        for component in components:
            amplitude, _, phase = _excerpt(component, at)[3:]
            error += np.nansum(
                _interpolation_error(amplitude, at) ** 2
                + (amplitude[:, 1::2] * _interpolation_error(phase, at)) ** 2
            )
            power += np.nansum(amplitude[:, 1::2] ** 2)
        return error <= _WAVEFORM_ERROR**2 * power

    return suffices


def _rate_test(ridge: np.ndarray, phase: np.ndarray) -> Callable[[np.ndarray], bool]:
    def suffices(at: np.ndarray) -> bool:
        rate_error, phase_error = (
            np.nanquantile(_interpolation_error(curve[at], at), 0.99) for curve in (ridge, phase)
        )
        return bool(rate_error <= _RATE_ERROR * np.nanmedian(np.abs(ridge[at])) and phase_error <= _RADIANS)

    return suffices


def _kept_samples(part: Source | Component, stride: int) -> np.ndarray:
    """Every nth sample of its span, and the last."""
    last = part.span.stop - part.span.start - 1
    return np.append(np.arange(0, last, stride), last)


def _cells(values: np.ndarray, digits: int = _DIGITS) -> list[str]:
    return ["" if math.isnan(value) else f"{value:.{digits}g}" for value in values.tolist()]
