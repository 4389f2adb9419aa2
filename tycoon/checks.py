"""Checks of what callers pass in. Each raises a ValueError that names the cause."""

import math
from numbers import Integral
from numbers import Real as Number

import numpy as np
from numpy.typing import ArrayLike

from tycoon.arrays import Real

MIN_SAMPLES = 16


def positive(name: str, value: object, *, or_zero: bool = False) -> float:
    """Return `value` as a finite float above zero."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, Number) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number) and (number > 0 or (or_zero and number == 0)):
            return number
    kind = "zero or a positive" if or_zero else "a positive"
    raise ValueError(f"{name} must be {kind}, finite number, not {value!r}")


def count(name: str, value: object, least: int = 1) -> int:
    """Return `value` as a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def choice(name: str, value: str, known: tuple[str, ...]) -> str:
    if value not in known:
        raise ValueError(f"{name} must be {' or '.join(map(repr, known))}, not {value!r}")
    return value


def signal(x: ArrayLike, fs: float) -> tuple[Real, float]:
    """Return a float64 copy of the samples, and the sampling rate."""
    fs = positive("the sampling rate fs", fs)
    if np.ma.is_masked(x):
        raise ValueError("the signal has masked samples: fill or cut them first")
    samples = np.asarray(x)
    if samples.dtype.kind == "c":
        raise ValueError("the signal is complex: pass real samples, such as x.real")
    if samples.dtype.kind not in "biuf":
        raise ValueError(f"the signal must hold numbers, not {samples.dtype}")
    if samples.ndim != 1:
        raise ValueError(
            f"the signal must be one-dimensional, not of shape {samples.shape}: pass one channel"
        )
    if len(samples) < MIN_SAMPLES:
        raise ValueError(
            f"the signal is too short: {len(samples)} samples, and at least {MIN_SAMPLES} are needed"
        )
    samples = samples.astype(np.float64)
    if not np.isfinite(samples).all():
        first = int(np.argmin(np.isfinite(samples)))
        what = "NaN" if np.isnan(samples[first]) else "infinity"
        raise ValueError(
            f"the signal is not finite: {what} at sample {first}; fill or cut such samples first"
        )
    return samples, fs


def band(limits: ArrayLike | None, fs: float) -> tuple[float, float]:
    """Return (low, high) in Hz. None means from 0 to Nyquist."""
    if limits is None:
        return 0.0, fs / 2
    try:
        low, high = (float(limit) for limit in np.asarray(limits, dtype=float))
    except (TypeError, ValueError):
        raise ValueError(f"band must be two frequencies in Hz, (low, high), not {limits!r}") from None
    if not 0 <= low < high <= fs / 2 * (1 + 1e-9):
        raise ValueError(
            f"band must have 0 <= low < high <= {fs / 2:g} Hz (Nyquist), not ({low:g}, {high:g})"
        )
    return low, min(high, fs / 2)


def standardise(samples: Real) -> tuple[Real, float, float]:
    """Return the samples with mean 0 and variance 1 (or all zeros), their mean and their deviation."""
    peak = float(np.abs(samples).max())
    if peak == 0 or samples.min() == samples.max():
        return np.zeros(len(samples)), float(samples[0]), 0.0
    # Dividing first keeps the squares of very large or small values in range.
    unit = samples / peak
    mean, spread = float(unit.mean()), float(unit.std())
    unit -= mean
    unit /= spread
    return unit, mean * peak, spread * peak
