"""A recording without its mean and its drift, as it is drawn, and as most methods get it."""

from dataclasses import dataclass, replace

import numpy as np

from tycoon.drift import Drift, remove_drift
from tycoon.io import Recording


@dataclass(frozen=True)
class Detrended:
    """`recording` is `original` less each channel's `mean` and drift. `drift` is the largest of those."""

    original: Recording
    recording: Recording
    mean: np.ndarray
    drift: Drift | None
    keep_trend: bool


def detrend(original: Recording, keep_trend: bool, lowest: float) -> Detrended:
    """The mean always goes. `lowest`, unless it is 0, is a frequency in Hz that the user wants to see."""
    channels = np.atleast_2d(original.samples)
    mean = np.nanmean(channels, axis=1)
    channels, largest = channels - mean[:, None], None
    for channel in () if keep_trend else channels:
        channel[:], drift = remove_drift(channel, lowest / original.fs)
        if drift and (largest is None or drift.peak_to_peak > largest.peak_to_peak):
            largest = drift
    recording = replace(original, samples=channels.reshape(original.samples.shape))
    return Detrended(original, recording, mean, largest, keep_trend)
