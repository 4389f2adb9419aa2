"""Noise to add to a signal. Each draw is scaled so that 20 log10(sd of signal / sd of noise) is `snr_db`."""

from numbers import Real as Number

import numpy as np

from tycoon import checks
from tycoon.arrays import Real


def none(samples: Real, rng: np.random.Generator) -> Real:
    """Silence."""
    return np.zeros(len(samples))


def white(samples: Real, rng: np.random.Generator, snr_db: float = 7.25) -> Real:
    """Independent Gaussian samples."""
    return _scaled(rng.standard_normal(len(samples)), samples, snr_db)


def coloured(samples: Real, rng: np.random.Generator, snr_db: float = 7.25, exponent: float = 1.0) -> Real:
    """Gaussian noise whose power falls as frequency ** -exponent: 1 is pink, 2 brown and -1 blue."""
    spectrum = np.fft.rfft(rng.standard_normal(len(samples)))
    spectrum[0] = 0
    spectrum[1:] *= np.arange(1, len(spectrum)) ** (-_within("exponent", exponent, 10) / 2)
    return _scaled(np.fft.irfft(spectrum, len(samples)), samples, snr_db)


def impulsive(
    samples: Real,
    rng: np.random.Generator,
    snr_db: float = 7.25,
    fraction: float = 0.02,
    height: float = 15.0,
) -> Real:
    """White Gaussian noise in which a `fraction` of the samples are `height` times as large."""
    if checks.positive("fraction", fraction) > 1:
        raise ValueError(f"fraction is a share of the samples, at most 1, not {fraction!r}")
    noise = rng.standard_normal(len(samples))
    struck = rng.choice(len(samples), max(1, round(fraction * len(samples))), replace=False)
    noise[struck] *= checks.positive("height", height)
    return _scaled(noise, samples, snr_db)


def bursts(
    samples: Real,
    rng: np.random.Generator,
    snr_db: float = 7.25,
    exponent: float = 1.0,
    fraction: float = 0.2,
    height: float = 5.0,
    length: int = 50,
) -> Real:
    """Coloured noise that is `height` times as large for a `fraction` of the time, in runs of `length`."""
    if checks.positive("fraction", fraction) > 1:
        raise ValueError(f"fraction is a share of the samples, at most 1, not {fraction!r}")
    run = (np.arange(len(samples)) + rng.integers(checks.count("length", length))) // length
    loud = rng.choice(run[-1] + 1, max(1, round(fraction * (run[-1] + 1))), replace=False)
    level = np.where(np.isin(run, loud), checks.positive("height", height), 1)
    return _scaled(coloured(samples, rng, exponent=exponent) * level, samples, snr_db)


def _scaled(noise: Real, samples: Real, snr_db: float) -> Real:
    if np.ptp(samples) == 0:
        raise ValueError("the signal is constant, so snr_db sets no noise level")
    return noise * (np.std(samples) / np.std(noise) * 10 ** (-_within("snr_db", snr_db, 300) / 20))


def _within(name: str, value: object, limit: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Number) or not abs(float(value)) <= limit:
        raise ValueError(f"{name} must be a number from -{limit} to {limit}, not {value!r}")
    return float(value)
