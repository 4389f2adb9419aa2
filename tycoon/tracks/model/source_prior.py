"""What the caller knows of a source before it is found: low ≤ φ′ / 2π ≤ high, its orders h, a rough φ′."""

from dataclasses import dataclass

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model.waveform import MAX_HARMONICS

# A rough rate is taken to be right within this factor.
ROUGH_RATE_FACTOR = 1.25
# A window's sigma, times the width of the range of rates, is at least this.
MIN_SIGMA_BANDWIDTH = 0.1


@dataclass(frozen=True, eq=False)
class SourcePrior:
    """Either of one *requested* source, which lasts through the signal, or of any number of sources."""

    rate_range: tuple[float, float]
    # A range that the caller gave holds at every sample. Otherwise only the median rate must lie in it.
    range_given: bool = False
    # Which of the requested sources it is, if any.
    request: int | None = None
    orders: Real | None = None
    # By sample.
    rough_rate: Real | None = None
    # Interference is modelled, and then left in the residual.
    is_interference: bool = False
    max_harmonics: int = MAX_HARMONICS

    @property
    def is_requested(self) -> bool:
        return self.request is not None

    @property
    def has_only_range(self) -> bool:
        return self.orders is None and self.rough_rate is None

    @property
    def min_sigma(self) -> float:
        """A rate in a narrow range changes slowly, and needs a window of at least so many samples."""
        return MIN_SIGMA_BANDWIDTH / (self.rate_range[1] - self.rate_range[0])

    def is_interchangeable(self, other: "SourcePrior") -> bool:
        same_range = self.has_only_range and other.has_only_range and self.rate_range == other.rate_range
        return self.request == other.request or same_range

    def allows(self, rate: float) -> bool:
        return self.rate_range[0] <= rate <= self.rate_range[1]

    def unsigned_range(self, length: int) -> tuple[float, float]:
        """The range of |rate|, from two cycles in `length` samples."""
        low, high = sorted(np.abs(self.rate_range))
        return max(0 if self.allows(0) else low, 2 / length), high
