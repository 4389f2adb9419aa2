"""What the synthetic signals are built from."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from experiments.signals.truth import TrueComponent
from tycoon import checks
from tycoon.arrays import Real

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

MAX_SAMPLES = 10_000_000


def sample_times(duration: float, fs: float) -> Real:
    length = checks.positive("duration", duration) * checks.positive("fs", fs)
    if not checks.MIN_SAMPLES - 0.5 < length <= MAX_SAMPLES:
        raise ValueError(
            f"duration × fs is {length:g} samples, and must be from {checks.MIN_SAMPLES} to {MAX_SAMPLES:,}"
        )
    return np.arange(round(length)) / fs


def spline(knots: Real, values: ArrayLike) -> "CubicSpline":
    from scipy.interpolate import CubicSpline

    return CubicSpline(knots, np.broadcast_to(values, knots.shape))


def oscillation(
    times: Real, frequency: "CubicSpline", amplitude: ArrayLike, phase: float = 0.0, real: bool = True
) -> TrueComponent:
    """A cosine, or complex exponential, starting at `phase` radians. The spline is integrated exactly."""
    cycles = frequency.antiderivative()(times)
    angle = 2 * np.pi * (cycles - cycles[0]) + phase
    waveform = np.asarray(amplitude) * (np.cos(angle) if real else np.exp(1j * angle))
    return TrueComponent(frequency(times), amplitude, waveform, frequency(times, 1))


def smoothed_brownian(rng: np.random.Generator, length: int, sigma: float) -> Real:
    """Brownian motion under a Gaussian of `sigma` samples, scaled to a largest magnitude of 1."""
    if sigma > MAX_SAMPLES / 10:
        raise ValueError(f"a smoothing of {sigma:g} samples is too long: it is given in seconds")
    reach = int(np.ceil(5 * sigma))
    # The path runs on past the end, so that the last samples are smoothed like the others.
    path = np.cumsum(rng.standard_normal(length + reach))
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    size = 1 << (len(path) + len(kernel)).bit_length()
    smooth = np.fft.irfft(np.fft.rfft(path, size) * np.fft.rfft(kernel, size))[reach : reach + length]
    return smooth / np.abs(smooth).max()


def phase_of(rate: Real) -> Real:
    """In radians, of a rate in cycles a sample, along the last axis."""
    return 2 * np.pi * (np.cumsum(rate, axis=-1) - rate / 2)


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))
