"""The checks of a method that returns a frequency curve, or a waveform."""

from collections.abc import Callable

import numpy as np

from experiments.contract.common import Method, Probe, require, values

_TOLERANCE = 0.05


def follows(frequency: np.ndarray, rate: float) -> bool:
    found = frequency[~np.isnan(frequency)]
    return len(found) > 0 and abs(np.median(found) / rate - 1) <= _TOLERANCE


def _rate(method: Method, probe: Probe) -> str:
    for speed in (1, 1.25):
        curve, duration = method(probe.x.copy(), speed * probe.fs), len(probe.x) / (speed * probe.fs)
        rate = speed * probe.rate
        require(follows(curve.frequency, rate), f"it misses {probe.name} at {rate:.3g} Hz: is it in Hz?")
        last = curve.times[-1]
        require(0.7 < last / duration < 1.1, f"times reach {last:g} in {duration:g} s: are they in seconds?")
    return f"it follows {probe.name} at two sampling rates, in Hz and seconds"


def _curve_units(method: Method, probe: Probe) -> str:
    for name, _, x in _rescaled(probe):
        require(follows(method(x, probe.fs).frequency, probe.rate), f"it misses {probe.name} given as {name}")
    return "1e-21·x, 1e6·x and int16 give the same rate"


def _keeps_a_tone(method: Method, probe: Probe) -> str:
    noise = 0.1 * np.random.default_rng(1).standard_normal(len(probe.x))
    error = _distance(values(method(probe.x + noise, probe.fs)), probe.x)
    require(error < 0.3, f"a tone at 17 dB comes back {error:.0%} wrong: is it delayed, or rescaled?")
    return "a tone in light noise comes back at its size and its time"


def _waveform_units(method: Method, probe: Probe) -> str:
    plain = values(method(probe.x.copy(), probe.fs))
    for name, scale, x in _rescaled(probe):
        require(
            _distance(values(method(x, probe.fs)) / scale, plain) < _TOLERANCE,
            f"{name} gives another waveform",
        )
    return "1e-21·x, 1e6·x and int16 give the same waveform, in their own unit"


CURVE_CHECKS: dict[str, Callable[[Method, Probe], str]] = {"rate": _rate, "amplitude units": _curve_units}
WAVEFORM_CHECKS: dict[str, Callable[[Method, Probe], str]] = {
    "tone": _keeps_a_tone,
    "amplitude units": _waveform_units,
}


def _rescaled(probe: Probe) -> list[tuple[str, float, np.ndarray]]:
    whole = np.round(20000 * probe.x).astype(np.int16)
    return [("1e-21·x", 1e-21, 1e-21 * probe.x), ("1e6·x", 1e6, 1e6 * probe.x), ("int16", 20000, whole)]


def _distance(found: np.ndarray, true: np.ndarray) -> float:
    return float(np.linalg.norm(found - true) / (np.linalg.norm(true) or 1))
