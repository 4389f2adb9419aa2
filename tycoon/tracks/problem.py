"""What the search is asked to explain."""

from dataclasses import dataclass

from tycoon.arrays import Real
from tycoon.tracks.trend import Trend


@dataclass(frozen=True)
class Problem:
    """A signal in white noise of `variance`, which the search may lower if it is `revisable`.

    The model is never taken to hold more closely than `floor`. `faint` says whether to look for
    ridges that are hardly above the noise. `sparsest` is the scale of the sparsest spectrogram.
    """

    signal: Real
    trend: Trend
    variance: float
    revisable: bool
    floor: float
    faint: bool
    sparsest: float
