"""The two signals of Kowalski, Meynard and Wu's numerical section."""

from pathlib import Path

import numpy as np

from experiments.signals.synthesis import oscillation, sample_times, smoothed_brownian, spline
from experiments.signals.truth import Signal
from tycoon import checks
from tycoon.arrays import Real

# Log-normal beat intervals, in seconds, that give about the heart rate of the paper's patient.
MEDIAN_INTERVAL, LOG_SD, SHORTEST, LONGEST = 0.87, 0.25, 0.55, 1.5
MAX_DRAWS = 100


def single_component(
    rng: np.random.Generator,
    duration: float = 80.0,
    fs: float = 10.0,
    amplitude_smoothing: float = 10.0,
    rhythm_seed: int | None = 0,
    beats: str | None = None,
) -> Signal:
    """A cosine that follows the heart rate in atrial fibrillation, under a slow random envelope.

    The rhythm is read from `beats`, a file of R-peak times, or else drawn from `rhythm_seed`, and is
    the same in every realization. With neither, each realization draws its own. Times are in seconds.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.
    amplitude_smoothing : float
        The width of the Gaussian that smooths the envelope, in seconds.
    rhythm_seed : int, optional
    beats : path, optional

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = single_component(np.random.default_rng(0))
    >>> signal.length
    800
    """
    times = sample_times(duration, fs)
    envelope = smoothed_brownian(
        rng, len(times), fs * checks.positive("amplitude_smoothing", amplitude_smoothing)
    )
    if beats is not None:
        peaks = _recorded_peaks(beats, times[-1])
    elif rhythm_seed is not None:
        peaks = _drawn_peaks(np.random.default_rng(checks.count("rhythm_seed", rhythm_seed, 0)), duration)
    else:
        peaks = _drawn_peaks(rng, duration)
    rate = spline(peaks[:-1], 1 / np.diff(peaks))
    if beats is not None and not 0 < rate(times).min() <= rate(times).max() < fs / 2:
        raise ValueError(
            f"the heart rate splined from {beats} leaves 0 to {fs / 2:g} Hz (Nyquist): "
            "look for missed or doubled beats, or raise fs"
        )
    return Signal.sum_of([oscillation(times, rate, 1 + (envelope + 1) / 2)], fs)


def two_component(
    rng: np.random.Generator,
    duration: float = 80.0,
    fs: float = 10.0,
    amplitude_smoothing: float = 10.0,
    frequency_smoothing: float = 20.0,
    onset: float = 20.0,
    offset: float | None = None,
    rhythm_seed: int | None = 0,
    beats: str | None = None,
) -> Signal:
    """`single_component` plus a faster cosine that sounds from `onset` to `offset` (None: the end).

    The paper's formula can pass Nyquist. Such a draw is made again, and counted in `notes["redraws"]`.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.
    amplitude_smoothing : float
        The width of the Gaussian that smooths the envelope, in seconds.
    frequency_smoothing : float
        The same for the second component's drift.
    onset, offset : float
        In seconds.
    rhythm_seed : int, optional
    beats : path, optional

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = two_component(np.random.default_rng(0))
    >>> float(signal.times[signal.components[1].amplitude > 0][0])
    20.0
    """
    first = single_component(rng, duration, fs, amplitude_smoothing, rhythm_seed, beats)
    times = first.times
    sounding = times >= checks.positive("onset", onset, or_zero=True)
    if offset is not None:
        sounding &= times <= checks.positive("offset", offset)
    if not sounding.any():
        raise ValueError(
            f"the second component never sounds: onset ({onset:g} s) must precede offset and duration"
        )
    amplitude = sounding * (1 + (smoothed_brownian(rng, len(times), fs * amplitude_smoothing) + 2) / 3)
    sigma = fs * checks.positive("frequency_smoothing", frequency_smoothing)
    for redraws in range(MAX_DRAWS):
        frequency = np.pi + (smoothed_brownian(rng, len(times), sigma) + 0.5) / 1.5 - np.sin(times)
        if frequency[sounding].max() < fs / 2:
            second = oscillation(times, spline(times, frequency), amplitude)
            return Signal.sum_of([*first.components, second], fs, redraws=redraws)
    raise ValueError(f"the second component reaches about 5 Hz and aliases at fs = {fs:g}: use 10 Hz or more")


def _drawn_peaks(rng: np.random.Generator, duration: float) -> Real:
    # Spare beats keep the spline's end away from the signal's.
    intervals = rng.lognormal(np.log(MEDIAN_INTERVAL), LOG_SD, int(duration / SHORTEST) + 8)
    return np.append(0.0, np.cumsum(np.clip(intervals, SHORTEST, LONGEST)))


def _recorded_peaks(path: str, last_time: float) -> Real:
    from experiments.readers import read_beat_times

    peaks = read_beat_times(Path(path))
    peaks = peaks - peaks[0]
    covered = peaks[-2] if len(peaks) > 2 else 0.0
    if covered < last_time:
        raise ValueError(f"the beats in {path} give a heart rate for only {covered:g} s: shorten duration")
    return peaks
