"""Noise to add to a signal.

Each draw is scaled so that 20 log10(sd of signal / sd of noise) is `snr_db`, in every channel. Channels
get independent noise, and a complex signal circular noise. Spikes and bursts strike all channels at once.
"""

from numbers import Real as Number

import numpy as np

from tycoon import checks
from tycoon.arrays import Samples


def none(samples: Samples, rng: np.random.Generator) -> Samples:
    """Silence.

    Parameters
    ----------
    samples : numpy.ndarray
        The clean signal.
    rng : numpy.random.Generator

    Returns
    -------
    numpy.ndarray
        What to add to the samples.

    Examples
    --------
    >>> added = none(np.tile([1.0, -1.0], 500), np.random.default_rng(0))
    >>> float(added.std().round(3))
    0.0
    """
    return np.zeros_like(samples)


def white(samples: Samples, rng: np.random.Generator, snr_db: float = 7.25) -> Samples:
    """Independent Gaussian samples.

    Parameters
    ----------
    samples : numpy.ndarray
        The clean signal.
    rng : numpy.random.Generator
    snr_db : float

    Returns
    -------
    numpy.ndarray
        What to add to the samples.

    Examples
    --------
    >>> added = white(np.tile([1.0, -1.0], 500), np.random.default_rng(0), snr_db=20)
    >>> float(added.std().round(3))
    0.1
    """
    return _scaled(_gaussian(samples, rng), samples, snr_db)


def coloured(
    samples: Samples, rng: np.random.Generator, snr_db: float = 7.25, exponent: float = 1.0
) -> Samples:
    """Gaussian noise whose power falls as frequency ** -exponent: 1 is pink, 2 brown and -1 blue.

    Parameters
    ----------
    samples : numpy.ndarray
        The clean signal.
    rng : numpy.random.Generator
    snr_db : float
    exponent : float

    Returns
    -------
    numpy.ndarray
        What to add to the samples.

    Examples
    --------
    >>> added = coloured(np.tile([1.0, -1.0], 500), np.random.default_rng(0), snr_db=20, exponent=2)
    >>> float(added.std().round(3))
    0.1
    """
    length = np.shape(samples)[-1]
    gain = np.append(0, np.arange(1, length // 2 + 1) ** (-_within("exponent", exponent, 10) / 2))

    def filtered(part: Samples) -> Samples:
        return np.fft.irfft(np.fft.rfft(part) * gain, length)

    flat = _gaussian(samples, rng)
    noise = filtered(flat.real) + 1j * filtered(flat.imag) if np.iscomplexobj(flat) else filtered(flat)
    return _scaled(noise, samples, snr_db)


def impulsive(
    samples: Samples,
    rng: np.random.Generator,
    snr_db: float = 7.25,
    fraction: float = 0.02,
    height: float = 15.0,
) -> Samples:
    """White Gaussian noise in which a `fraction` of the samples are `height` times as large.

    Parameters
    ----------
    samples : numpy.ndarray
        The clean signal.
    rng : numpy.random.Generator
    snr_db : float
    fraction, height : float

    Returns
    -------
    numpy.ndarray
        What to add to the samples.

    Examples
    --------
    >>> added = impulsive(np.tile([1.0, -1.0], 500), np.random.default_rng(0))
    >>> bool(np.abs(added).max() > 5 * added.std())
    True
    """
    noise = _gaussian(samples, rng)
    noise[..., _some(noise.shape[-1], fraction, rng)] *= checks.positive("height", height)
    return _scaled(noise, samples, snr_db)


def bursts(
    samples: Samples,
    rng: np.random.Generator,
    snr_db: float = 7.25,
    exponent: float = 1.0,
    fraction: float = 0.2,
    height: float = 5.0,
    length: int = 50,
) -> Samples:
    """Coloured noise that is `height` times as large for a `fraction` of the time, in runs of `length`.

    Parameters
    ----------
    samples : numpy.ndarray
        The clean signal.
    rng : numpy.random.Generator
    snr_db : float
    exponent : float
        As for `coloured`.
    fraction, height : float
    length : int
        In samples.

    Returns
    -------
    numpy.ndarray
        What to add to the samples.

    Examples
    --------
    >>> added = bursts(np.tile([1.0, -1.0], 500), np.random.default_rng(0), snr_db=0)
    >>> float(added.std().round(3))
    1.0
    """
    run = (np.arange(np.shape(samples)[-1]) + rng.integers(checks.count("length", length))) // length
    loud = _some(run[-1] + 1, fraction, rng)
    level = np.where(np.isin(run, loud), checks.positive("height", height), 1)
    return _scaled(coloured(samples, rng, exponent=exponent) * level, samples, snr_db)


def _gaussian(like: Samples, rng: np.random.Generator) -> Samples:
    noise = rng.standard_normal(np.shape(like))
    return noise + 1j * rng.standard_normal(noise.shape) if np.iscomplexobj(like) else noise


def _some(count: int, fraction: float, rng: np.random.Generator) -> np.ndarray:
    if checks.positive("fraction", fraction) > 1:
        raise ValueError(f"fraction is a share of the samples, at most 1, not {fraction!r}")
    return rng.choice(count, max(1, round(fraction * count)), replace=False)


def _scaled(noise: Samples, samples: Samples, snr_db: float) -> Samples:
    if (np.diff(samples) == 0).all(axis=-1).any():
        raise ValueError("the signal is constant, so snr_db sets no noise level")
    ratio = np.std(samples, axis=-1, keepdims=True) / np.std(noise, axis=-1, keepdims=True)
    return noise * (ratio * 10 ** (-_within("snr_db", snr_db, 300) / 20))


def _within(name: str, value: object, limit: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Number) or not abs(float(value)) <= limit:
        raise ValueError(f"{name} must be a number from -{limit} to {limit}, not {value!r}")
    return float(value)
