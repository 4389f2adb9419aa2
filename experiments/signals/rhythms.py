"""Synthetic stand-ins for a singer and an ECG. Like recordings, they carry only a reference rate."""

import numpy as np

from experiments.signals.synthesis import sample_times
from experiments.signals.truth import ReferenceRate, Signal

# An open vowel: each resonance's centre and bandwidth, in Hz.
_FORMANTS = ((800, 130), (1150, 150), (2900, 200), (3900, 250))
_HIGHEST_HARMONIC_HZ = 8000
_FRAME_SECONDS = 0.015
# The P, Q, R, S and T waves: seconds from the R peak, height, and width in seconds.
_WAVES = ((-0.2, 0.12, 0.025), (-0.03, -0.12, 0.01), (0, 1, 0.012), (0.03, -0.25, 0.01), (0.26, 0.3, 0.05))


def sung_vowel(rng: np.random.Generator, duration: float = 3.0, fs: float = 44100.0) -> Signal:
    """One note between 200 and 400 Hz with vibrato, whose harmonics pass through four formants.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = sung_vowel(np.random.default_rng(0), duration=0.1)
    >>> signal.fundamental
    (60.0, 500.0)
    """
    times = sample_times(duration, fs)
    vibrato = rng.uniform(0.02, 0.04) * np.sin(2 * np.pi * (rng.uniform(5, 6.5) * times + rng.random()))
    pitch = rng.uniform(200, 400) * (1 + vibrato + rng.uniform(-0.03, 0.03) * times / times[-1])
    phase = 2 * np.pi * (np.cumsum(pitch) - pitch / 2) / fs
    samples = np.zeros(len(times))
    for order in range(1, int(min(_HIGHEST_HARMONIC_HZ, fs / 2) / pitch.max()) + 1):
        at = order * pitch
        tract = np.prod([f**2 / (f**2 - at**2 + 1j * at * width) for f, width in _FORMANTS], axis=0)
        samples += (tract * np.exp(1j * order * phase)).real / order
    edges = np.arange(0, times[-1], _FRAME_SECONDS)
    rate = np.diff(np.interp(edges, times, phase)) / (2 * np.pi * _FRAME_SECONDS)
    reference = ReferenceRate(edges[:-1], edges[1:], rate)
    return Signal(samples / np.abs(samples).max(), fs, reference=reference, fundamental=(60, 500), count=1)


def heartbeat(rng: np.random.Generator, duration: float = 120.0, fs: float = 120.0) -> Signal:
    """Five Gaussian waves a beat, at about 70 beats a minute, with intervals that vary by a tenth.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = heartbeat(np.random.default_rng(0), duration=10)
    >>> signal.reference.unit
    'bpm'
    """
    times = sample_times(duration, fs)
    beats = np.cumsum(rng.uniform(0.75, 1.0) * rng.lognormal(0, 0.1, int(2 * duration) + 2))
    beats = beats[beats < times[-1]]
    samples = 0.1 * np.sin(2 * np.pi * (0.25 * times + rng.random()))  # breathing moves the baseline
    for beat in beats:
        near = slice(*np.searchsorted(times, [beat - 0.5, beat + 0.5]))
        for delay, height, width in _WAVES:
            samples[near] += height * np.exp(-(((times[near] - beat - delay) / width) ** 2) / 2)
    return Signal(samples, fs, reference=ReferenceRate.of_beats(beats), fundamental=(0.5, 3.5), count=1)
