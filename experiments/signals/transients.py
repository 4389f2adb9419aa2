"""Impulses and dispersive waves. Each frequency arrives once, so the truth is a time for each frequency."""

from typing import Literal

import numpy as np
from scipy.integrate import cumulative_trapezoid

from experiments.signals.synthesis import sample_times
from experiments.signals.truth import GroupDelay, Signal
from tycoon import checks
from tycoon.arrays import Real

# In cycles a sample. The spectrum is flat between the inner two, where the truth is given, and 0 outside.
_BAND = 0.02, 0.07, 0.43, 0.48
# Of the spectrum, so that a wave's tails do not wrap round.
_PADDING = 4


def transients(
    rng: np.random.Generator,
    kind: Literal["clicks", "flexural", "two modes"] = "clicks",
    duration: float = 5.0,
    fs: float = 100.0,
) -> Signal:
    """Waves with a flat spectrum from 0.07 to 0.43 `fs`, and random sizes, phases and delays.

    Parameters
    ----------
    rng : numpy.random.Generator
    kind : {"clicks", "flexural", "two modes"}
        Four impulses, of which two are 8 to 16 samples apart; a wave in a beam, whose delay falls as the
        square root of the frequency, and its echo; or two modes of a guided wave, of which one is fastest
        in mid-band and the other slowest, so that each has two frequencies at once.
    duration : float
        In seconds.
    fs : float
        The sampling rate in Hz.

    Returns
    -------
    Signal
        With `delays`, and no components.

    Examples
    --------
    >>> len(transients(np.random.default_rng(0), "clicks").delays)
    4
    """
    length = len(sample_times(duration, fs))
    make = {"clicks": _clicks, "flexural": _flexural, "two modes": _two_modes}
    rates = np.fft.rfftfreq(_PADDING * length)
    gain = np.sin(np.pi / 2 * np.interp(rates, _BAND, [0, 1, 1, 0])) ** 2
    flat = (rates >= _BAND[1]) & (rates <= _BAND[2])
    samples, delays = np.zeros(length), []
    for delay in make[checks.choice("kind", kind, tuple(make))](rng, np.maximum(rates, _BAND[0]), length):
        size, cycles = rng.uniform(0.6, 1), rng.random() + cumulative_trapezoid(delay, rates, initial=0)
        samples += np.fft.irfft(size * gain * np.exp(-2j * np.pi * cycles), _PADDING * length)[:length]
        delays.append(GroupDelay(fs * rates[flat], delay[flat] / fs, size))
    return Signal(samples, fs, delays=tuple(delays))


def _clicks(rng: np.random.Generator, rates: Real, length: int) -> list[Real]:
    """Each one's delay at these rates, in samples."""
    times = length * (np.array([0.2, 0.5, 0.8]) + rng.uniform(-0.07, 0.07, 3))
    return [np.full(len(rates), time) for time in (*times, times[1] + rng.uniform(8, 16))]


def _flexural(rng: np.random.Generator, rates: Real, length: int) -> list[Real]:
    struck, travel = rng.uniform(0.02, 0.08), rng.uniform(0.08, 0.11) * np.sqrt(_BAND[1] / rates)
    return [length * (struck + paths * travel) for paths in (1.5, rng.uniform(3.5, 4.3))]


def _two_modes(rng: np.random.Generator, rates: Real, length: int) -> list[Real]:
    bends = [rng.uniform(0.06, 0.12) * ((rates - rng.uniform(0.2, 0.3)) / 0.2) ** 2 for _ in range(2)]
    return [length * (rng.uniform(0.15, 0.25) + bends[0]), length * (rng.uniform(0.75, 0.85) - bends[1])]
