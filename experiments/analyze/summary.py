"""What `analyze` prints: what it read, what it chose and what it found."""

from numbers import Real as Number
from pathlib import Path
from typing import Any

import numpy as np

from experiments.analyze.baseline import Detrended
from experiments.analyze.course import BAND_SDS, Course
from experiments.analyze.panel import Panel
from experiments.analyze.units import Units, rate_unit
from experiments.analyze.view import View
from tycoon import Component, Doubt
from tycoon.io import Recording

_LISTED = 12
# The settings of our methods that are durations, and those that are frequencies.
_DURATIONS, _FREQUENCIES = ("scale", "sigma"), ("fundamental",)


def reading(name: str, signal: Detrended, view: View) -> str:
    recording, units = signal.recording, view.units
    first, last = (np.array([0, recording.length - 1]) / recording.fs + recording.origin) / units.seconds
    rate = f"{recording.fs:.8g} Hz" if recording.fs < 1e6 else f"{recording.fs / 1e6:.8g} MHz"
    if units.frequency.startswith("cycles"):
        rate = f"{recording.fs / units.hertz:.8g} per {units.suffix[1:]}"
    kind = "complex " * np.iscomplexobj(recording.samples) + "samples"
    kind += f" in {len(recording.samples)} channels" * (recording.samples.ndim > 1)
    since = f" since {recording.epoch}" if recording.epoch else ""
    low, high = np.divide(view.band, units.hertz)
    example = " ".join(f"{float(f'{0.9 * limit:.2g}'):g}" for limit in (low, high))
    hint = "as given" if view.band_given else f"set it as in --band {example}{units.suffix}"
    lines = [
        f"Read {name}: {recording.length:,} {kind} at {rate}, "
        f"from {first:.7g} to {last:.7g} {units.time}{since}",
        *(f"  {note}" for note in recording.notes),
        f"  {_removed(signal, units)}",
        f"Band {low:.4g} to {high:.5g} {units.frequency} ({hint}), shown over {view.range_db:g} dB",
    ]
    return "\n".join(lines)


def _removed(signal: Detrended, units: Units) -> str:
    mean = f"mean of {', '.join(f'{value:.4g}' for value in signal.mean[:_LISTED])} removed"
    if (drift := signal.drift) is None:
        return mean
    spline = f"drift below {drift.cutoff * signal.recording.fs / units.hertz:.2g} {units.frequency}"
    slow = {
        "line": "a straight trend",
        "step": "a step in level",
        "spline": spline,
        "broken spline": f"{spline}, with one jump,",
    }[drift.kind]
    return f"{mean}, and {slow} that spans {drift.peak_to_peak:.3g} (--keep-trend keeps it)"


def findings(panel: Panel, recording: Recording, units: Units) -> str:
    lines = [
        f"{panel.method.name}: {len(panel.freqs)} rows × {len(panel.times)} columns in {panel.seconds:.1f} s"
    ]
    lines += [
        f"  Doubt {k}: {doubted(each, recording.origin, units)}"
        for k, each in enumerate(panel.doubts[:_LISTED], 1)
    ]
    lines += [f"  and {len(panel.doubts) - _LISTED:,} more doubts in view.html"] * (
        len(panel.doubts) > _LISTED
    )
    lines += [f"  {note}" for note in panel.notes]
    if panel.settings:
        lines.append("  " + ", ".join(_setting(key, value, units) for key, value in panel.settings.items()))
    if panel.components is None:
        lines.append(
            "  this method does not separate components: --count N fits them along its N strongest ridges"
        )
    elif not panel.components:
        lines.append("  no component found: nothing in the band stands out from the noise")
    elif panel.sources:
        lines += _sources(panel, recording.origin, units)
    else:
        lines += _components(panel, recording.origin, units)
    return "\n".join(lines)


def doubted(doubt: Doubt, origin: float, units: Units) -> str:
    """The solver counts time from the first sample, which need not be 0 on the file's clock."""
    start, end = ((origin + time) / units.seconds for time in (doubt.start, doubt.end))
    return str(doubt) + f" (On the file's clock: {start:.7g} to {end:.7g} {units.time}.)" * bool(origin)


def described(course: Course, units: Units) -> str:
    if not course.supported:
        return "no rate, as the data do not support one"
    unit, hertz = rate_unit(units, *course.usual)
    # Enough digits to tell the ends apart, as of the mains at 49.98 to 50.02 Hz.
    digits = 5 if 3e-4 * abs(course.median) < np.ptp(course.usual) < 0.01 * abs(course.median) else 3
    rates = " to ".join(dict.fromkeys(f"{float(f'{rate / hertz:.{digits}g}'):g}" for rate in course.usual))
    parts = _counted(len(course.source.harmonics), "order" if course.has_orders else "harmonic")
    return f"{rates} {unit}, {parts}" + f", present {course.share_present:.0%} of the time" * bool(
        course.share_present < 0.995
    )


def written(folder: Path, names: list[str], stride: int, notes: list[str]) -> str:
    sounds = sum(name.endswith(".wav") for name in names)
    listed = [name for name in names if not name.endswith(".wav")] + [_counted(sounds, "WAV file")] * bool(
        sounds
    )
    notes = [f"the tables have a row for up to {stride:,} samples (--every 1 keeps all)"] * (
        stride > 1
    ) + notes
    return "\n  ".join([f"Wrote {', '.join(listed[:-1])} and {listed[-1]} in {folder}", *notes])


def unexplained(stretch: tuple[float, float], units: Units) -> str:
    start, end = np.divide(stretch, units.seconds)
    return (
        f"From {start:.6g} to {end:.6g} {units.time} the components hold less than half of the energy, "
        "so a spectrogram is drawn beside them."
    )


def _setting(key: str, value: Any, units: Units) -> str:
    if key in _DURATIONS and isinstance(value, float) and units.time != "s":
        # --set takes seconds.
        return f"{key}={value / units.seconds:.4g} {units.time} ({value:.4g} s)"
    if key in _FREQUENCIES and isinstance(value, list | tuple):
        return f"{key}={_brief(np.divide(value, units.hertz))} {units.frequency}"
    return f"{key}={_brief(value)}"


def _brief(value: object) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return f"[{', '.join(map(_brief, value))}]"
    return f"{value:.4g}" if isinstance(value, Number) and not isinstance(value, int) else str(value)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _headlines(panel: Panel, units: Units) -> list[str]:
    courses, first = panel.courses, panel.headline
    if panel.expected and len(courses) > 1:
        return [f"source {course.number}: {described(course, units)}" for course in courses]
    if not first.supported:
        return ["No rate: the data do not support any source."]
    if len(courses) == 1:
        return [f"1 source, {described(first, units)}"]
    which = (
        "the strongest" if first.number == 1 else f"the strongest that is supported, number {first.number}"
    )
    return [f"{len(courses):,} sources; {which}, {described(first, units)}"]


def _sources(panel: Panel, origin: float, units: Units) -> list[str]:
    rows, unlisted = [], len(panel.courses) - _LISTED
    for course in panel.courses[:_LISTED]:
        source, errors = course.source, course.rate_sd[course.believed]
        rates = [
            f"{rate / units.hertz:.5g}" if course.supported else "-"
            for rate in (course.median, *course.extremes)
        ]
        error = f"{BAND_SDS * np.nanmedian(errors) / units.hertz:.2g}" if np.isfinite(errors).any() else "-"
        rows.append([*_times(source, origin, units), *rates, error, str(len(source.harmonics))])
        rows[-1] += [f"{source.energy / panel.energy:.1%}", f"{source.evidence:,.0f}"]
    return [
        *(f"  {line}" for line in _headlines(panel, units)),
        *_table("median", ["± (95%)", "harmonics", "energy", "evidence (nats)"], rows, units),
        *[f"  and {unlisted:,} more in sources.csv"] * (unlisted > 0),
        f"  components.csv has {_counted(len(panel.components or ()), 'component')}, one for each harmonic",
    ]


def _components(panel: Panel, origin: float, units: Units) -> list[str]:
    components, rows, negative = panel.components or [], [], 0
    for component in components[:_LISTED]:
        power = np.mean(np.abs(np.atleast_2d(component.analytic)) ** 2, axis=0)
        # A real signal has no negative frequency, though the phase of a mode may run backward.
        weights = np.where(component.real & (component.ridge < 0), np.nan, power if power.any() else 1.0)
        negative += int(np.isnan(weights).sum())
        share = f"{component.energy / panel.energy:.1%}"
        rows.append(
            [
                *_times(component, origin, units),
                *_rates(component, weights, units),
                f"{np.sqrt(power.mean()):.3g}",
                share,
            ]
        )
    return [
        f"  {_counted(len(components), 'component')}{', strongest first' * (len(components) > 1)}:",
        *_table("mean", ["amplitude", "energy"], rows, units),
        *[f"  and {len(components) - _LISTED:,} weaker ones in components.csv"] * (len(components) > _LISTED),
        *[f"  {_counted(negative, 'negative value')} of frequency left out, here and in the picture"]
        * bool(negative),
    ]


def _times(part: Any, origin: float, units: Units) -> list[str]:
    return [f"{(origin + time) / units.seconds:.6g}" for time in (part.start, part.end)]


def _rates(part: Component, weights: np.ndarray, units: Units) -> list[str]:
    """Its mean, lowest and highest frequency where it has a weight."""
    kept = np.isfinite(weights + part.ridge)
    if not weights[kept].any():
        return ["-", "-", "-"]
    ridge = part.ridge[kept] / units.hertz
    return [f"{f:.5g}" for f in (np.average(ridge, weights=weights[kept]), ridge.min(), ridge.max())]


def _table(middle: str, further: list[str], rows: list[list[str]], units: Units) -> list[str]:
    header = [
        "#",
        f"from ({units.time})",
        f"to ({units.time})",
        f"{middle} ({units.frequency})",
        "lowest",
        "highest",
    ]
    rows = [header + further, *([str(number), *row] for number, row in enumerate(rows, 1))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.rjust, row, widths)) for row in rows]
