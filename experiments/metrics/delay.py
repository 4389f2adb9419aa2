"""How far a picture's power lies from the true group delays, along time."""

import numpy as np

from experiments.metrics import Result
from experiments.metrics.columns import nearest
from experiments.metrics.matching import error_of_a_guess
from experiments.metrics.transport import transport_distance
from experiments.signals import Signal, TrueComponent
from tycoon import TimeFrequency

# A wave that gets less than this part of its share of a row's power is missed there.
_LEAST_SHARE = 0.1
_FREQUENCIES = 256


def delay_error(tfr: Result, truth: Signal) -> float | None:
    """The mean distance of a wave's power from its group delay, in percent of the duration.

    In each row, a cell belongs to the wave that arrives nearest to it. The mean is over waves and over their
    frequencies. Where a wave gets under a tenth of its share of the row, or no row is within a step, its
    error is that of a guess drawn uniformly from the whole duration.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> from experiments.signals import GroupDelay
    >>> truth = Signal(np.ones(100), 10, delays=[GroupDelay([1, 4], [2, 2])])
    >>> round(delay_error(TimeFrequency([2.5], np.linspace(0, 5, 51), np.ones((51, 1))), truth), 6)
    5.0
    """
    if not isinstance(tfr, TimeFrequency) or not truth.delays:
        return None
    freqs, duration = np.linspace(*truth.band, _FREQUENCIES), truth.length / truth.fs
    delays = np.array([np.interp(freqs, w.freqs, w.delay, left=np.nan, right=np.nan) for w in truth.delays])
    due = np.array([np.interp(freqs, w.freqs, w.amplitude, left=0, right=0) for w in truth.delays]) ** 2
    if not due.any():
        return None
    rows = nearest(tfr.freqs, freqs)
    is_covered = np.abs(tfr.freqs[rows] - freqs) <= np.diff(tfr.freqs).max(initial=0)
    errors = error_of_a_guess(delays, (0, duration))
    for k in np.flatnonzero(is_covered & due.any(axis=0)):
        waves, power = np.flatnonzero(due[:, k]), tfr.power[rows[k]]
        distances = np.abs(tfr.times - delays[waves, k, None])
        owners = distances.argmin(axis=0)
        mass, moment = (
            np.bincount(owners, each, len(waves)) for each in (power, power * distances.min(axis=0))
        )
        is_seen = mass > _LEAST_SHARE * power.sum() * due[waves, k] / due[:, k].sum()
        errors[waves[is_seen], k] = moment[is_seen] / mass[is_seen]
    return float(100 * errors[due > 0].mean() / duration)


def delay_distance(tfr: Result, truth: Signal) -> float | None:
    """100 × the mean over frequency of the Wasserstein-1 distance along time, in units of the duration.

    In each row the truth is an atom of mass A² at each wave's group delay. A row that the picture leaves
    empty or does not cover counts as uniform over the whole duration. Frequencies with no wave are left out.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> from experiments.signals import GroupDelay
    >>> truth = Signal(np.ones(100), 10, delays=[GroupDelay([1, 4], [2, 2])])
    >>> round(delay_distance(TimeFrequency([2.5], np.linspace(0, 5, 51), np.ones((51, 1))), truth), 6)
    5.0
    """
    if not isinstance(tfr, TimeFrequency) or not truth.delays:
        return None
    (low, high), duration = truth.band, truth.length / truth.fs
    freqs = np.linspace(low, high, truth.length)
    waves = [
        TrueComponent(
            np.interp(freqs, each.freqs, each.delay, left=np.nan, right=np.nan),
            np.interp(freqs, each.freqs, each.amplitude),
        )
        for each in truth.delays
    ]
    # A signal with a sample for each frequency, whose Nyquist frequency is the duration.
    turned = Signal(np.zeros(len(freqs)), 2 * duration, tuple(waves))
    samples = (tfr.freqs - low) / (freqs[1] - freqs[0])
    return transport_distance(TimeFrequency(samples / turned.fs, tfr.times, tfr.power.T), turned)
