"""Kinds of signal from fields beyond hearts and voices. Rates are in cycles a sample.

The truth is a list of lines, each given only where it is strong. Each kind says how closely they must be met.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from experiments.signals import noise
from experiments.signals.synthesis import log_uniform, phase_of
from tycoon.arrays import Real, Samples

Generator = np.random.Generator


class HardCase(NamedTuple):
    """`rates` and `amplitudes` are lines × samples. `tolerance` is a share of the rate."""

    samples: Samples
    rates: Real
    amplitudes: Real
    tolerance: float


def _spindles(rng: Generator) -> HardCase:
    """One to three bursts of about a dozen cycles, in noise whose power falls with frequency."""
    count, rate, exponent = rng.integers(1, 4), log_uniform(rng, 0.025, 0.13), rng.uniform(0.8, 1.6)
    length = round(count * rng.uniform(60, 150) / rate)
    background = noise.coloured(np.resize([1.0, -1.0], length), rng, 0, exponent)
    rates, sigmas = rate * rng.uniform(0.9, 1.1, count), rng.uniform(2, 3.5, count) / rate
    density = np.mean(
        np.abs(np.fft.rfft(background)[int(0.8 * rate * length) : int(1.2 * rate * length)]) ** 2
    )
    # Each stands 17 to 24 dB above the noise, in the spectrogram that suits it.
    heights = np.sqrt(4 * 10 ** rng.uniform(1.7, 2.4, count) * density / (length * sigmas * np.sqrt(np.pi)))
    clean = _bursts_in_turn(rng, length, rates, sigmas, heights, 0.05)
    return clean._replace(samples=clean.samples + background)


def _bursts(rng: Generator) -> HardCase:
    """Two to five, one after another, each at its own rate."""
    count = rng.integers(2, 6)
    rates = np.array([log_uniform(rng, 0.03, 0.3) for _ in range(count)])
    sigma = rng.uniform(2, 5) / rates.min()
    length, sigmas = round(count * sigma * rng.uniform(12, 24)), sigma * rng.uniform(0.8, 1.2, count)
    clean = _bursts_in_turn(rng, length, rates, sigmas, rng.uniform(0.6, 1, count), 0.03)
    return _in_white_noise(rng, clean, log_uniform(rng, 0.01, 0.15))


def _bursts_in_turn(
    rng: Generator, length: int, rates: Real, sigmas: Real, heights: Real, tolerance: float
) -> HardCase:
    centres = length * (np.arange(len(rates)) + rng.uniform(0.35, 0.65, len(rates))) / len(rates)
    shapes = np.exp(-0.5 * ((np.arange(length) - centres[:, None]) / sigmas[:, None]) ** 2)
    return _lines(rng, rates, heights[:, None] * shapes, tolerance, strong=shapes > 0.5)


def _breaths(rng: Generator) -> HardCase:
    """12 to 40 cycles, each of a length and a depth of its own."""
    from scipy.interpolate import PchipInterpolator

    count, period = rng.integers(12, 41), log_uniform(rng, 20, 150)
    lengths = np.exp(rng.uniform(0.2, 0.35) * np.clip(rng.standard_normal(count + 4), -2, 2))
    starts = period * (np.cumsum(lengths) - lengths[:2].sum() + rng.uniform(0, 0.5))
    samples, turns = np.arange(int(starts[-3])), PchipInterpolator(starts, np.arange(count + 4))
    depth = PchipInterpolator(starts, np.exp(rng.uniform(0.1, 0.3) * rng.standard_normal(count + 4)))(samples)
    phase = 2 * np.pi * turns(samples) + rng.uniform(0, 2 * np.pi)
    wave = depth * (np.cos(phase) + rng.uniform(0, 0.25) * np.cos(2 * phase + rng.uniform(0, 2 * np.pi)))
    clean = HardCase(wave, turns(samples, 1)[None], depth[None], 0.2)
    return _in_white_noise(rng, clean, log_uniform(rng, 0.01, 0.1))


def _reeds(rng: Generator) -> HardCase:
    """Two steady waves of two to four harmonics, which beat 3 to 15 times."""
    length, rate = round(log_uniform(rng, 4000, 30_000)), log_uniform(rng, 0.025, 0.1)
    apart, orders = rng.uniform(3, 15) / length, np.arange(1, rng.integers(3, 6))
    sizes = np.outer([1, rng.uniform(0.5, 1)], orders ** -rng.uniform(0.7, 1.5)).ravel()
    rates = np.outer([rate, rate + apart], orders).ravel().astype(float)
    clean = _lines(rng, rates, sizes[:, None] * np.ones(length), apart / rate / 4)
    return _in_white_noise(rng, clean, log_uniform(rng, 0.005, 0.1))


def _modes(rng: Generator) -> HardCase:
    """Two decaying tones, which beat two to six times."""
    length, rate = round(log_uniform(rng, 800, 6000)), log_uniform(rng, 0.03, 0.3)
    apart, times = rng.uniform(2, 6) / length, np.linspace(0, 1, length)
    envelopes = rng.uniform(0.5, 1, (2, 1)) * np.exp(-rng.uniform(1, 3, (2, 1)) * times)
    clean = _lines(rng, np.array([rate, rate + apart]), envelopes, apart / rate / 4, strong=times < 0.8)
    return _in_white_noise(rng, clean, log_uniform(rng, 0.002, 0.03))


def _tides(rng: Generator) -> HardCase:
    """The constituents M2, S2, N2, K1 and O1, over two to six months."""
    step = rng.choice([0.5, 1, 2])
    periods = np.array([12.4206, 12.0, 12.6583, 23.9345, 25.8193]) / step
    sizes = np.array([1, 0.4, 0.2, 0.3, 0.2]) * rng.uniform(0.6, 1.4, 5)
    clean = _lines(rng, 1 / periods, sizes[:, None] * np.ones(round(rng.uniform(60, 180) * 24 / step)), 0.004)
    return _in_white_noise(rng, clean, log_uniform(rng, 0.01, 0.1))


def _stiff_string(rng: Generator) -> HardCase:
    """Six to fourteen decaying partials, at k f √(1 + B k²)."""
    length, orders = round(log_uniform(rng, 4000, 24_000)), np.arange(1, rng.integers(7, 16))
    rates = orders * np.sqrt(1 + log_uniform(rng, 2e-4, 2e-3) * orders**2)
    times, decays = np.linspace(0, 1, length), rng.uniform(0.5, 2) * (1 + rng.uniform(0, 0.2) * orders)
    envelopes = orders[:, None] ** -rng.uniform(0.7, 1.3) * np.exp(-decays[:, None] * times)
    clean = _lines(rng, rates * rng.uniform(0.15, 0.44) / rates[-1], envelopes, 0.002, strong=times < 0.6)
    return _in_white_noise(rng, clean, log_uniform(rng, 0.0005, 0.01))


def _faint(rng: Generator) -> HardCase:
    """A second component 25 to 60 dB down, and 10 to 30 dB above the noise. Either may glide or waver."""
    length = round(log_uniform(rng, 1000, 8000))
    times, size = np.linspace(0, 1, length), 10 ** -(rng.uniform(25, 60) / 20)
    courses = np.array([0 * times, 0 * times, 2 * times - 1, np.sin(2 * np.pi * rng.uniform(1, 4) * times)])
    rates = rng.permutation([rng.uniform(0.06, 0.17), rng.uniform(0.26, 0.42)])[:, None]
    rates = rates + rng.uniform(-0.02, 0.02, (2, 1)) * courses[rng.integers(4, size=2)]
    clean = _lines(rng, rates, np.outer([1, size], np.ones(length)), 0.03)
    return _in_white_noise(rng, clean, size * 10 ** -(rng.uniform(13, 33) / 20))


def _complex_chirp(rng: Generator) -> HardCase:
    """A clean complex chirp through 0 Hz, beside a vibrato."""
    length = round(log_uniform(rng, 800, 4000))
    times = np.linspace(0, 1, length)
    chirp = np.interp(times, (0, 1), (-rng.uniform(0.1, 0.4), rng.uniform(0.05, 0.35)))
    vibrato = rng.uniform(0.15, 0.3) + rng.uniform(0.01, 0.05) * np.cos(2 * np.pi * rng.uniform(1, 5) * times)
    rates, sizes = np.array([chirp, vibrato]), np.outer([1, rng.uniform(0.5, 1)], np.ones(length))
    waves = sizes * np.exp(1j * (phase_of(rates) + rng.uniform(0, 2 * np.pi, (2, 1))))
    return HardCase(waves.sum(axis=0), rates, sizes * (np.abs(rates) > 0.02), 0.03)


def _long_vibrato(rng: Generator) -> HardCase:
    """Two clean tones whose vibratos repeat hundreds of times, so that each is also a set of steady lines."""
    samples = np.arange(round(log_uniform(rng, 8000, 40_000)))
    swings = np.sin(rng.uniform(0.05, 0.14, (2, 1)) * samples + rng.uniform(0, 2 * np.pi, (2, 1)))
    rates = rng.uniform([0.09, 0.3], [0.12, 0.35])[:, None] + rng.uniform(0.5, 1) * swings * [[0.03], [0.1]]
    return _lines(rng, rates, np.ones(rates.shape), 0.03)


def _lines(
    rng: Generator, rates: Real, envelopes: Real, tolerance: float, strong: np.ndarray | bool = True
) -> HardCase:
    rates = np.broadcast_to(rates.reshape(len(rates), -1), envelopes.shape)
    waves = envelopes * np.cos(phase_of(rates) + rng.uniform(0, 2 * np.pi, (len(rates), 1)))
    return HardCase(waves.sum(axis=0), rates, envelopes * strong, tolerance)


def _in_white_noise(rng: Generator, clean: HardCase, sd: float) -> HardCase:
    return clean._replace(samples=clean.samples + sd * rng.standard_normal(len(clean.samples)))


HARD_CASES: dict[str, Callable[[Generator], HardCase]] = {
    "spindles": _spindles,
    "bursts": _bursts,
    "breaths": _breaths,
    "reeds": _reeds,
    "modes": _modes,
    "tides": _tides,
    "stiff string": _stiff_string,
    "faint": _faint,
    "complex chirp": _complex_chirp,
    "long vibrato": _long_vibrato,
}
