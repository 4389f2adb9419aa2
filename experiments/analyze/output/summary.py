"""What `analyze` prints: what it read, what it chose and what it found."""

from numbers import Real as Number
from pathlib import Path
from typing import Any

import numpy as np

from experiments.analyze.compute.baseline import Detrended
from experiments.analyze.compute.display import Display
from experiments.analyze.compute.result import MethodResult
from experiments.analyze.compute.shown_source import Z_95, ShownSource
from experiments.analyze.compute.units import Units, rate_unit
from tycoon import Component, Source
from tycoon.io import Recording

# At most so many sources, components or doubts are printed.
_LISTED = 12
# The settings of our methods that are durations, and those that are frequencies.
_DURATIONS, _FREQUENCIES = ("scale", "sigma"), ("fundamental",)


def describe_input(name: str, signal: Detrended, display: Display) -> str:
    recording, units = signal.recording, display.units
    first, last = units.time_limits(recording)
    rate = f"{recording.fs:.8g} Hz" if recording.fs < 1e6 else f"{recording.fs / 1e6:.8g} MHz"
    if units.frequency.startswith("cycles"):
        rate = f"{recording.fs / units.hertz:.8g} per {units.suffix[1:]}"
    kind = "complex " * np.iscomplexobj(recording.samples) + "samples"
    kind += f" in {len(recording.samples)} channels" * (recording.samples.ndim > 1)
    since = f" since {recording.epoch}" if recording.epoch else ""
    low, high = np.divide(display.band, units.hertz)
    example = " ".join(f"{float(f'{0.9 * limit:.2g}'):g}" for limit in (low, high))
    hint = "as given" if display.band_given else f"set it as in --band {example}{units.suffix}"
    lines = [
        f"Read {name}: {recording.length:,} {kind} at {rate}, "
        f"from {first:.7g} to {last:.7g} {units.time}{since}",
        *(f"  {note}" for note in recording.notes),
        f"  {_describe_baseline(signal, units)}",
        f"Band {low:.4g} to {high:.5g} {units.frequency} ({hint}), shown over {display.range_db:g} dB",
    ]
    return "\n".join(lines)


def _describe_baseline(signal: Detrended, units: Units) -> str:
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


def describe_result(result: MethodResult, recording: Recording, units: Units) -> str:
    size = f"{len(result.freqs)} rows × {len(result.times)} columns"
    lines = [f"{result.method.name}: {size} in {result.seconds:.1f} s"]
    lines += [f"  Doubt {k}: {doubt}" for k, doubt in enumerate(result.doubts[:_LISTED], 1)]
    if len(result.doubts) > _LISTED:
        lines.append(f"  and {len(result.doubts) - _LISTED:,} more doubts in view.html")
    lines += [f"  {note}" for note in result.notes]
    if result.settings:
        # The track solver reports its window under both names.
        shown = {k: v for k, v in result.settings.items() if k != "scale" or "sigma" not in result.settings}
        lines.append("  " + ", ".join(_setting(key, value, units) for key, value in shown.items()))
    if result.components is None:
        lines.append(
            "  this method does not separate components: --count N fits them along its N strongest ridges"
        )
    elif not result.components:
        lines.append("  no component found: nothing in the band stands out from the noise")
    elif result.sources:
        lines += _sources(result, recording.origin, units)
    else:
        lines += _components(result, recording.origin, units)
    return "\n".join(lines)


def describe_source(shown: ShownSource, units: Units) -> str:
    if not shown.supported:
        return "no rate, as the data do not support one"
    unit, hertz = rate_unit(units, *shown.central_range)
    # Enough digits to tell the ends apart, as of the mains at 49.98 to 50.02 Hz.
    digits = 5 if 3e-4 * abs(shown.median) < np.ptp(shown.central_range) < 0.01 * abs(shown.median) else 3
    rates = " to ".join(
        dict.fromkeys(f"{float(f'{rate / hertz:.{digits}g}'):g}" for rate in shown.central_range)
    )
    parts = _counted(len(shown.source.harmonics), "order" if shown.has_orders else "harmonic")
    return f"{rates} {unit}, {parts}" + f", present {shown.share_present:.0%} of the time" * bool(
        shown.share_present < 0.995
    )


def describe_files(folder: Path, names: list[str], stride: int, notes: list[str]) -> str:
    sounds = sum(name.endswith(".wav") for name in names)
    listed = [name for name in names if not name.endswith(".wav")] + [_counted(sounds, "WAV file")] * bool(
        sounds
    )
    notes = [f"the tables have a row for up to {stride:,} samples (--every 1 keeps all)"] * (
        stride > 1
    ) + notes
    return "\n  ".join([f"Wrote {', '.join(listed[:-1])} and {listed[-1]} in {folder}", *notes])


def describe_unexplained(stretch: tuple[float, float], units: Units) -> str:
    start, end = np.divide(stretch, units.seconds)
    return (
        f"From {start:.6g} to {end:.6g} {units.time} the components hold less than half of the energy: "
        "look at the spectrogram there."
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


def _headlines(result: MethodResult, units: Units) -> list[str]:
    sources, first = result.shown_sources, result.main_source
    if result.sources_were_described and len(sources) > 1:
        return [f"source {shown.number}: {describe_source(shown, units)}" for shown in sources]
    if not first.supported:
        return ["No rate: the data do not support any source."]
    if len(sources) == 1:
        return [f"1 source, {describe_source(first, units)}"]
    which = (
        "the strongest" if first.number == 1 else f"the strongest that is supported, number {first.number}"
    )
    return [f"{len(sources):,} sources; {which}, {describe_source(first, units)}"]


def _sources(result: MethodResult, origin: float, units: Units) -> list[str]:
    rows, unlisted = [], len(result.shown_sources) - _LISTED
    for shown in result.shown_sources[:_LISTED]:
        source, errors = shown.source, shown.rate_sd[shown.reliable]
        rates = [
            f"{rate / units.hertz:.5g}" if shown.supported else "-"
            for rate in (shown.median, *shown.extremes)
        ]
        error = f"{Z_95 * np.nanmedian(errors) / units.hertz:.2g}" if np.isfinite(errors).any() else "-"
        rows.append([*_times(source, origin, units), *rates, error, str(len(source.harmonics))])
        rows[-1] += [f"{source.energy / result.energy:.1%}", f"{source.evidence:,.0f}"]
    return [
        *(f"  {line}" for line in _headlines(result, units)),
        *_table("median", ["± (95%)", "harmonics", "energy", "evidence (nats)"], rows, units),
        *[f"  and {unlisted:,} more in sources.csv"] * (unlisted > 0),
        f"  components.csv has {_counted(len(result.components or ()), 'component')}, one for each harmonic",
    ]


def _components(result: MethodResult, origin: float, units: Units) -> list[str]:
    components, rows, negative = result.components or [], [], 0
    for component in components[:_LISTED]:
        power = np.mean(np.abs(np.atleast_2d(component.analytic)) ** 2, axis=0)
        # A real signal has no negative frequency, though the phase of a mode may run backward.
        weights = np.where(component.real & (component.ridge < 0), np.nan, power if power.any() else 1.0)
        negative += int(np.isnan(weights).sum())
        share = f"{component.energy / result.energy:.1%}"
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


def _times(part: Source | Component, origin: float, units: Units) -> list[str]:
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
