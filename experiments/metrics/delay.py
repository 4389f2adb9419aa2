"""The paper's 𝔇 with time and frequency exchanged, for signals whose truth is a group delay."""

import numpy as np

from experiments.metrics import Result
from experiments.metrics.transport import transport_distance
from experiments.signals import Signal, TrueComponent
from tycoon import TimeFrequency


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
