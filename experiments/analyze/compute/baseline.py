"""A recording without its mean, its drift and its dropouts, as it is drawn, and as most methods get it."""

from dataclasses import dataclass, replace

import numpy as np

from tycoon.arrays import Real
from tycoon.blocks import runs
from tycoon.drift import Drift, remove_drift
from tycoon.dropouts import find_dropouts
from tycoon.io import Recording


@dataclass(frozen=True)
class Detrended:
    """`recording` is `original` less each channel's `mean` and drift. `drift` is the largest of those."""

    original: Recording
    recording: Recording
    mean: np.ndarray
    drift: Drift | None
    keep_trend: bool

    def blank_stretches(self) -> Real:
        """The start and the end, on the file's clock, of each stretch in which no channel has news.

        There the samples are missing, or were interpolated, or do not change.
        """
        original = np.atleast_2d(self.original.samples)
        blank = (np.isnan(self.recording.samples) | (np.diff(original, prepend=np.nan) == 0)).all(axis=0)
        if self.original.gaps is not None and not np.isnan(original).any():
            blank |= self.original.gaps
        return self.original.origin + runs(blank) / self.original.fs


def detrend(original: Recording, keep_trend: bool, lowest: float) -> Detrended:
    """The mean always goes. `lowest`, unless it is 0, is a frequency in Hz that the user wants to see."""
    recording = _without_dropouts(original)
    channels = np.atleast_2d(recording.samples)
    mean = np.nanmean(channels, axis=1)
    channels, largest = channels - mean[:, None], None
    for channel in () if keep_trend else channels:
        channel[:], drift = remove_drift(channel, lowest / original.fs)
        if drift and (largest is None or drift.peak_to_peak > largest.peak_to_peak):
            largest = drift
    recording = replace(recording, samples=channels.reshape(original.samples.shape))
    return Detrended(original, recording, mean, largest, keep_trend)


def _without_dropouts(recording: Recording) -> Recording:
    """They become gaps. Left in, one would set the band, the colours and the axis of the waveform."""
    dropped = np.zeros(recording.samples.shape, bool)
    for channel, marks in zip(np.atleast_2d(recording.samples), np.atleast_2d(dropped), strict=True):
        for dropout in find_dropouts(channel):
            marks[dropout] = True
    if not dropped.any():
        return recording
    gaps = np.logical_or.reduce(np.atleast_2d(dropped))
    return replace(
        recording,
        samples=np.where(dropped, np.nan, recording.samples),
        gaps=gaps if recording.gaps is None else gaps | recording.gaps,
        notes=(*recording.notes, f"{gaps.sum():,} samples left out: a dropout, far from all the others"),
    )
