"""Signals with a known truth, for the tests of the track solver. None has a published seed."""

import numpy as np
from scipy import signal

from experiments.signals import Signal, TrueComponent, bank, literature, noise, paper, rhythms

WAVES = {
    "square": signal.square,
    "rectified": lambda phase: np.abs(np.sin(phase / 2)),
    "sawtooth": signal.sawtooth,
}


def drawn(kind, seed, snr_db=None, added=noise.white):
    """A signal of the bank, of the paper or of this file, and its samples in noise."""
    generate = next(filter(None, (getattr(m, kind, None) for m in (bank, literature, paper, rhythms))), None)
    rng = np.random.default_rng([77, seed])
    truth = (generate or globals()[kind])(rng)
    return truth, truth.samples + (0 if snr_db is None else added(truth.samples, rng, snr_db))


def harmonic_series(rate, orders, rng, size=1.0):
    """Samples and components, for a rate in cycles a sample."""
    phase = 2 * np.pi * (np.cumsum(rate) - rate / 2)
    samples = sum(size / h * np.cos(h * phase + rng.uniform(0, 6)) for h in orders)
    return samples, [TrueComponent(h * rate, size / h) for h in orders]


def wavering(rng, rate, length=2000, depth=0.05, periods=(900, 3000)):
    return rate * (1 + depth * np.sin(2 * np.pi * (np.arange(length) / rng.uniform(*periods) + rng.random())))


def vibrato(rng):
    rate = wavering(rng, rng.uniform(0.045, 0.075), depth=0.01, periods=(180, 320))
    samples, parts = harmonic_series(rate, range(1, 6), rng)
    return Signal(samples, 1.0, parts)


def missing_fundamental(rng):
    samples, parts = harmonic_series(wavering(rng, rng.uniform(0.03, 0.05)), range(2, 7), rng)
    return Signal(samples, 1.0, parts)


def two_voices(rng):
    """Their harmonics cross."""
    low = rng.uniform(0.025, 0.04)
    one, first = harmonic_series(wavering(rng, low), range(1, 6), rng)
    two, second = harmonic_series(wavering(rng, low * rng.uniform(1.2, 1.45)), range(1, 5), rng, 0.8)
    return Signal(one + two, 1.0, first + second)


def fibrillation(rng):
    """Half a minute of an ECG whose intervals vary by a tenth."""
    return rhythms.heartbeat(rng, duration=30.0)


def few_cycles(rng):
    cycles, length = rng.uniform(3, 5), int(rng.integers(300, 1000))
    wave = list(WAVES.values())[rng.integers(3)]
    samples = wave(2 * np.pi * (cycles * np.arange(length) / length + rng.random()))
    return Signal(samples, 1.0, [TrueComponent(np.full(length, cycles / length), 1.0)])


def three_arches(rng):
    length = int(rng.integers(300, 2000))
    samples = WAVES["rectified"](2 * np.pi * (3 * np.arange(length) / length + rng.random()))
    return Signal(samples, 1.0, [TrueComponent(np.full(length, 3 / length), 1.0)])


HEART = {"fundamental": (0.5, 3.5), "count": 1}


def heart(seconds=30.0):
    """Samples at 100 Hz, and the rate, which sways about 72 a minute."""
    t = np.arange(round(100 * seconds)) / 100
    rate = 1.2 + 0.08 * np.sin(t / 2)
    age = ((np.cumsum(rate) * (t[1] - t[0])) % 1 - 0.5) / rate
    wave = np.exp(-0.5 * (age / 0.02) ** 2) + 0.25 * np.exp(-0.5 * ((age - 0.25) / 0.05) ** 2)
    return wave + 0.02 * np.random.default_rng([77, 0]).standard_normal(len(t)), rate


def followed(tfr, rate):
    """The share of its seconds on which the best source has that rate within 5%."""
    errors = [(source.frequency / rate - 1).reshape(-1, 100).mean(axis=1) for source in tfr.sources]
    return max((np.mean(np.abs(error) < 0.05) for error in errors), default=0)


def rates_of(tfr):
    return sorted(float(np.nanmedian(source.frequency)) for source in tfr.sources)
