"""Checks of what callers pass in. Each raises a ValueError that names the cause."""

import math
from numbers import Integral
from numbers import Real as Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tycoon.arrays import Real, Samples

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


def axis(name: str, values: ArrayLike) -> Real:
    """Return `values` as finite floats that strictly ascend."""
    points = np.asarray(values)
    if points.dtype.kind not in "iuf" or points.ndim != 1 or len(points) == 0:
        raise ValueError(
            f"{name} must be a one-dimensional array of real numbers, not {points.dtype} {points.shape}"
        )
    points = points.astype(float)
    if not np.isfinite(points).all():
        raise ValueError(f"{name} holds NaN or infinity")
    if (np.diff(points) <= 0).any():
        raise ValueError(f"{name} must be strictly ascending: sort it, and the values with it")
    return points


def signal(
    x: ArrayLike, fs: float, *, allow_complex: bool = False, max_channels: int = 1, allow_nan: bool = False
) -> tuple[Samples, float]:
    """Check a method's input, and raise a ValueError that names the mend if it is unusable.

    Parameters
    ----------
    x : array_like
        At least 16 finite samples.
    fs : float
        The sampling rate in Hz.
    allow_complex : bool
        Whether the method takes IQ data.
    max_channels : int
        Above 1, the shape may be (channels, samples).
    allow_nan : bool
        Whether samples may be missing. Masked ones become NaN.

    Returns
    -------
    samples : numpy.ndarray
        A double-precision copy, in the shape of `x`.
    fs : float

    Examples
    --------
    >>> samples, fs = signal(np.arange(16, dtype=np.int16), 100)
    >>> samples.dtype, fs
    (dtype('float64'), 100.0)
    """
    fs = positive("the sampling rate fs", fs)
    if isinstance(x, list | tuple) and any(np.ma.is_masked(row) for row in x):
        x = np.ma.array([np.ma.getdata(row) for row in x], mask=[np.ma.getmaskarray(row) for row in x])
    if np.ma.is_masked(x) and not allow_nan:
        raise ValueError("the signal has masked samples: fill or cut them first")
    samples = np.asarray(x)
    if samples.dtype.kind == "c" and not allow_complex:
        raise ValueError(
            "the signal is complex, and this method is defined for real ones only: "
            "pass x.real, or use a method that takes IQ data, such as stft"
        )
    if samples.dtype.kind not in "biufc":
        raise ValueError(f"the signal must hold numbers, not {samples.dtype}")
    _check_shape(samples.shape, max_channels)
    samples = samples.astype(complex if samples.dtype.kind == "c" else float)
    if np.ma.is_masked(x):
        samples[np.ma.asarray(x).mask] = np.nan
    bad = np.isinf(samples) if allow_nan else ~np.isfinite(samples)
    if bad.any():
        first = np.unravel_index(np.argmax(bad), bad.shape)
        what = "infinity" if np.isinf(samples[first]) else "NaN"
        where = f"sample {first[-1]}" + (f" of channel {first[0]}" if samples.ndim == 2 else "")
        raise ValueError(f"the signal is not finite: {what} at {where}; fill or cut such samples first")
    return samples, fs


def _check_shape(shape: tuple[int, ...], max_channels: int) -> None:
    if len(shape) != 1 and max_channels == 1:
        raise ValueError(
            f"the signal must be one-dimensional, not of shape {shape}: "
            "pass one channel, or use track_transform, which takes (channels, samples)"
        )
    if len(shape) not in (1, 2) or 0 in shape[:-1]:
        raise ValueError(f"the signal must have shape (samples,) or (channels, samples), not {shape}")
    if len(shape) == 2 and shape[0] > shape[1] and shape[0] >= MIN_SAMPLES:
        raise ValueError(f"the signal of shape {shape} looks transposed: pass (channels, samples), as x.T")
    if len(shape) == 2 and shape[0] > max_channels:
        raise ValueError(f"the signal has {shape[0]} channels, and the limit is {max_channels}: pass fewer")
    if shape[-1] < MIN_SAMPLES:
        raise ValueError(
            f"the signal is too short: {shape[-1]} samples, and at least {MIN_SAMPLES} are needed"
        )


def band(
    limits: ArrayLike | None, fs: float, *, signed: bool = False, name: str = "band"
) -> tuple[float, float]:
    """Return (low, high) in Hz. None means up to Nyquist, from 0 or, if `signed`, from minus Nyquist."""
    lowest = -fs / 2 if signed else 0.0
    if limits is None:
        return lowest, fs / 2
    try:
        low, high = (float(limit) for limit in np.asarray(limits, dtype=float))
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be two frequencies in Hz, (low, high), not {limits!r}") from None
    if not lowest * (1 + 1e-9) <= low < high <= fs / 2 * (1 + 1e-9):
        raise ValueError(
            f"{name} must have {lowest:g} <= low < high <= {fs / 2:g} Hz (Nyquist), not ({low:g}, {high:g})"
        )
    return max(low, lowest), min(high, fs / 2)


def standardise(samples: Samples) -> tuple[Samples, Any, float]:
    """Return one channel with mean 0 and variance 1 (or all zeros), its mean and its deviation."""
    if (samples == samples[0]).all():
        return np.zeros_like(samples), samples[0].item(), 0.0
    # Dividing first keeps the squares of very large or small values in range.
    peak = float(np.abs(samples).max())
    unit = samples / peak
    mean, spread = unit.mean().item(), float(unit.std())
    unit -= mean
    unit /= spread
    return unit, mean * peak, spread * peak


def box(name: str, value: object) -> list[float]:
    """Two times and two frequencies."""
    try:
        start, end, low, high = ends = [float(each) for each in value]  # type: ignore[attr-defined]
    except (TypeError, ValueError):
        start = end = low = high = np.nan
    if not (-np.inf < start < end < np.inf and -np.inf < low < high < np.inf):
        raise ValueError(
            f"{name} must be a first and a last time, then a low and a high frequency, not {value!r}"
        )
    return ends
