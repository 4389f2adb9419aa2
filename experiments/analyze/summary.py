"""What `analyze` prints: what it read, what it chose and what it found."""

from numbers import Real as Number

import numpy as np

from experiments.analyze.panel import Panel
from experiments.analyze.view import View
from experiments.readers import Recording
from tycoon import Component

_LISTED = 12


def reading(name: str, recording: Recording, view: View) -> str:
    unit, length = recording.unit_seconds, len(recording.samples)
    first, last = (np.array([0, length - 1]) / recording.fs + recording.origin) / unit
    rate = f"{recording.fs:.8g} Hz" if unit == 1 else f"{recording.fs * unit:.8g} a {recording.time_unit}"
    since = f" since {recording.epoch}" if recording.epoch else ""
    lines = [
        f"Read {name}: {length:,} samples at {rate}, "
        f"from {first:.7g} to {last:.7g} {recording.time_unit}{since}",
        *(f"  {note}" for note in recording.notes),
        f"  mean of {recording.samples.mean():.4g} removed",
        f"Band {view.band[0] * unit:.4g} to {view.band[1] * unit:.5g} {recording.frequency_unit} "
        f"({'as given' if view.band_given else 'set it with --band'}), shown over {view.range_db:g} dB",
    ]
    return "\n".join(lines)


def findings(panel: Panel, recording: Recording) -> str:
    lines = [
        f"{panel.method.name}: {len(panel.freqs)} rows × {len(panel.times)} columns in {panel.seconds:.1f} s"
    ]
    if panel.fs != recording.fs:
        lines[0] += f", resampled to {panel.fs:.6g} Hz"
    if panel.settings:
        lines.append("  " + ", ".join(f"{key}={_brief(value)}" for key, value in panel.settings.items()))
    if panel.components is None:
        lines.append("  this method does not separate components")
    elif not panel.components:
        lines.append("  no component found: nothing in the band stands out from the noise")
    else:
        lines += _component_table(panel.components, recording)
    return "\n".join(lines)


def share(component: Component, recording: Recording) -> float:
    """Its part of the recording's energy."""
    return component.energy / component.fs / recording.energy


def _brief(value: object) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return f"[{', '.join(map(_brief, value))}]"
    return f"{value:.4g}" if isinstance(value, Number) and not isinstance(value, int) else str(value)


def _component_table(components: list[Component], recording: Recording) -> list[str]:
    unit, time, frequency = recording.unit_seconds, recording.time_unit, recording.frequency_unit
    rows = [
        [
            "#",
            f"from ({time})",
            f"to ({time})",
            f"mean ({frequency})",
            "lowest",
            "highest",
            "amplitude",
            "energy",
        ]
    ]
    for number, component in enumerate(components[:_LISTED], 1):
        ridge, weights = component.ridge, np.abs(component.analytic) ** 2
        mean = np.average(ridge, weights=weights if weights.any() else None)
        rows.append(
            [
                str(number),
                *(f"{(recording.origin + t) / unit:.6g}" for t in (component.start, component.end)),
                *(f"{f * unit:.5g}" for f in (mean, ridge.min(), ridge.max())),
                f"{np.sqrt(weights.mean()):.3g}",
                f"{share(component, recording):.1%}",
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [f"  {len(components):,} component{'s, strongest first' * (len(components) > 1)}:"]
    lines += ["  " + "  ".join(map(str.rjust, row, widths)) for row in rows]
    if len(components) > _LISTED:
        lines.append(f"  and {len(components) - _LISTED:,} weaker ones in components.csv")
    return lines
