"""What the search is asked to explain."""

from dataclasses import dataclass

from tycoon.arrays import Real
from tycoon.tracks.trend import Trend


@dataclass(frozen=True)
class Problem:
    """A signal in white noise of `variance`, which the search may lower if it is `revisable`.

    The model is never taken to hold more closely than `floor`. The evidence counts one path for each
    track, and in heavy noise others fit as well: `allowance` credits a track with so many nats for each
    degree of freedom, and where it is above zero ridges that are hardly above the noise are sought.
    `sparsest` is the scale of the sparsest spectrogram.
    """

    signal: Real
    trend: Trend
    variance: float
    revisable: bool
    floor: float
    allowance: float
    sparsest: float
