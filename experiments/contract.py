"""What any method must get right: the mistakes that users of time-frequency libraries report, as checks.

A check raises `_Broken` to fail, and returns a sentence on what it saw otherwise. The signals are short
and easy, and the tolerances wide: this finds wrong axes and side effects, not a lack of sharpness.
"""

import inspect
import logging
import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tycoon import TimeFrequency
from tycoon.arrays import Real

Method = Callable[..., TimeFrequency]

LENGTH, FS = 200, 50.0
# In cycles a sample, and on no grid that a method is likely to use.
TONE = 0.1371
FREQUENCY_TOLERANCE = 0.012
# The share of the power that may lie elsewhere in two pictures that count as the same.
SAME = 0.02


@dataclass(frozen=True)
class Finding:
    name: str
    passed: bool
    detail: str


class _Broken(Exception):
    pass


def check_method(method: Method) -> list[Finding]:
    """Run every check on `method(x, fs)`. If it has a parameter `band`, that is tried too."""
    findings = []
    for name, check in CHECKS.items():
        try:
            findings.append(Finding(name, True, check(method)))
        except _Broken as broken:
            findings.append(Finding(name, False, str(broken)))
        except Exception as error:
            findings.append(Finding(name, False, f"raised {type(error).__name__}: {error}"))
    return findings


def _no_side_effects(method: Method) -> str:
    x = _tone() + 0.5
    before = _surroundings(x)
    _run(method, x)
    changed = [name for name, state in _surroundings(x).items() if state != before[name]]
    _require(not changed, f"it changed {' and '.join(changed)}")
    return "the caller's array, the global random state and logging are as they were"


def _tones(method: Method) -> str:
    tfr = _run(method, _tone(3 / FS) + _tone(10 / FS))
    spectra = {"array": (tfr.freqs, _middle(tfr, FS).sum(axis=1)), "figure": _drawn_spectrum(tfr)}
    for where, (freqs, spectrum) in spectra.items():
        for true, part in ((3, freqs < 6.5), (10, freqs >= 6.5)):
            _require(spectrum[part].sum() > 0.01 * spectrum.sum(), f"the {where} has no {true} Hz tone")
            found = _median(freqs[part], spectrum[part])
            _require(abs(found - true) <= FREQUENCY_TOLERANCE * FS, f"the {where} has {true} Hz at {found:g}")
    return "tones at 3 and 10 Hz are in place, in the array and in the figure"


def _sampling_rates(method: Method) -> str:
    for fs in (0.5, 10.0, 1000.0):
        tfr = _run(method, _tone(), fs)
        found = _median(tfr.freqs, _middle(tfr, fs).sum(axis=1))
        _require(
            abs(found / fs - TONE) <= FREQUENCY_TOLERANCE, f"at fs = {fs:g}, {TONE * fs:g} Hz is at {found:g}"
        )
    return "an off-grid tone is at its frequency at fs = 0.5, 10 and 1000"


def _rising_chirp(method: Method) -> str:
    tfr = _run(method, _tone(np.linspace(0.08, 0.24, LENGTH)))
    early, late = (_median(tfr.freqs, half.sum(axis=1)) for half in np.array_split(tfr.power, 2, axis=1))
    _require(late - early > 0.03 * FS, f"a rising chirp goes from {early:g} to {late:g} Hz")
    return "a rising chirp rises"


def _band_edge(method: Method) -> str:
    if "band" not in inspect.signature(method).parameters:
        return "not tried: the method has no parameter named band"
    tfr = _run(lambda x, fs: method(x, fs, band=(0.03 * fs, 0.2 * fs)), _tone(0.08) + _tone(0.35))
    spectrum = _middle(tfr, FS).sum(axis=1)
    _require(tfr.freqs[-1] < 0.3 * FS, f"asked to stop at {0.2 * FS:g} Hz, it reaches {tfr.freqs[-1]:g}")
    edge = spectrum[tfr.freqs >= min(0.19 * FS, tfr.freqs[-1])].sum() / spectrum.sum()
    _require(edge < 0.1, f"a tone above the band puts {edge:.0%} of the power along its edge")
    return "a tone outside the band leaves no ridge along the edge"


def _negative_frequency(method: Method) -> str:
    # Where these two nearly cancel, the Hilbert phase runs backwards, though never faster than Nyquist.
    tfr = _run(method, _tone(0.04) + 0.8 * _tone(0.055))
    power = _middle(tfr, FS)
    top = power[tfr.freqs > 0.4 * FS].sum(axis=0)
    wrapped = (top > 0.5 * power.sum(axis=0)) & (top > 1e-3 * power.sum(axis=0).max())
    _require(not wrapped.any(), "two low tones put whole columns in the top rows")
    return "a negative Hilbert frequency does not wrap to the top rows"


def _burst(method: Method) -> str:
    centre = 0.3 * LENGTH
    tfr = _run(method, _tone(0.2) * np.exp(-(((np.arange(LENGTH) - centre) / 10) ** 2) / 2))
    found, hop = _median(tfr.times, tfr.power.sum(axis=0)), np.diff(tfr.times).max(initial=0)
    _require(abs(found - centre / FS) <= 3 / FS + hop / 2, f"a burst at {centre / FS:g} s is at {found:g} s")
    return "a short burst is at its time"


def _amplitude_units(method: Method) -> str:
    x = np.round(20000 * _tone(np.linspace(0.1, 0.15, LENGTH)))
    plain = _run(method, x / 20000).power
    rescaled: list[np.ndarray] = [1e-21 * x / 20000, 50 * x, x.astype(np.int16)]
    for name, scaled in zip(("1e-21·x", "1e6·x", "int16"), rescaled, strict=True):
        power = _run(method, scaled).power
        _require(power.shape == plain.shape and power.any(), f"{name} gives an empty picture or another grid")
        moved = np.abs(power / power.sum() - plain / plain.sum()).sum() / 2
        _require(moved <= SAME, f"{name} moves {moved:.0%} of the power")
    return "x, 1e-21·x, 1e6·x and int16 give the same normalised picture"


def _awkward_input(method: Method) -> str:
    signals = {f"{length} samples": _tone()[:length] for length in (1, 2, 5, 17, 45, 101)}
    for name, x in {**signals, "all zeros": np.zeros(64), "a constant": np.full(64, 0.3)}.items():
        try:
            _run(method, x)
        except Exception as error:
            # TimeFrequency refuses NaN with a ValueError too, but that one is the method's fault.
            clear = isinstance(error, ValueError) and str(error) and "holds NaN" not in str(error)
            _require(
                clear, f"{name}: {type(error).__name__}: {error}; give a result or a ValueError that says why"
            )
    return "odd, prime and very short lengths, zeros and a constant give a result or a ValueError"


def _repeatable(method: Method) -> str:
    x = _tone() + 0.2 * np.random.default_rng(1).standard_normal(LENGTH)
    first = _run(method, x.copy()).power.copy()
    _run(method, _tone(0.3)[:90], 7.0)
    same = np.array_equal(first, _run(method, x.copy()).power)
    _require(same, "the same call gave other numbers: give it a fixed seed, and keep no state between calls")
    return "the same call gives identical numbers, whatever ran between"


# Side effects come first, since the worst of them happen on a first call.
CHECKS: dict[str, Callable[[Method], str]] = {
    "no side effects": _no_side_effects,
    "tones": _tones,
    "sampling rates": _sampling_rates,
    "rising chirp": _rising_chirp,
    "band edge": _band_edge,
    "negative frequency": _negative_frequency,
    "burst": _burst,
    "amplitude units": _amplitude_units,
    "awkward input": _awkward_input,
    "repeatable": _repeatable,
}


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise _Broken(otherwise)


def _run(method: Method, x: np.ndarray, fs: float = FS) -> TimeFrequency:
    tfr = method(x, fs)
    _require(isinstance(tfr, TimeFrequency), f"it returned {type(tfr).__name__}, not a tycoon.TimeFrequency")
    _require(np.isfinite(tfr.power).all(), "its power holds NaN or infinity")
    return tfr


def _tone(cycles_a_sample: float | Real = TONE) -> Real:
    return np.cos(2 * np.pi * np.cumsum(np.broadcast_to(cycles_a_sample, LENGTH)))


def _middle(tfr: TimeFrequency, fs: float) -> Real:
    """The columns of the middle half, away from edge effects."""
    power = tfr.power[:, np.abs(tfr.times * fs / LENGTH - 0.5) <= 0.25]
    _require(
        power.any(), f"nothing is drawn in the middle of {LENGTH / fs:g} s of signal: are times in seconds?"
    )
    return power


def _median(axis: Real, weights: Real) -> float:
    _require(weights.any(), "the picture is empty where the signal is not")
    return float(axis[np.searchsorted(np.cumsum(weights), weights.sum() / 2)])


def _drawn_spectrum(tfr: TimeFrequency) -> tuple[Real, Real]:
    """The frequency of each row of pixels in the plot, and its ink."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    canvas = FigureCanvasAgg(Figure(figsize=(2, 5), dpi=100, facecolor="white"))
    ax = tfr.plot(canvas.figure.add_axes((0, 0, 1, 1)))
    ax.set_axis_off()
    canvas.draw()
    ink = 255.0 - np.asarray(canvas.buffer_rgba())[::-1, 50:150, 0]
    heights = np.column_stack([np.zeros(len(ink)), np.arange(len(ink)) + 0.5])
    return ax.transData.inverted().transform(heights)[:, 1], ink.sum(axis=1)


def _surroundings(x: Real) -> dict[str, Any]:
    root = logging.getLogger()
    legacy: Any = np.random.get_state()  # noqa: NPY002
    return {
        "the caller's array": x.tobytes(),
        "NumPy's global random state": (legacy[1].tobytes(), *legacy[2:]),
        "Python's global random state": random.getstate(),
        "the root logger": (root.level, root.handlers[:], root.manager.disable),
    }
