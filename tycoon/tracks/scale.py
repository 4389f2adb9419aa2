"""The window widths from which the search starts."""

import numpy as np

from tycoon.arrays import Real
from tycoon.spectra import sampled_power, scales

_CELLS = 2**17
_MOST = 3


def sparse_scales(x: Real, variance: float) -> list[float]:
    """Widths whose spectrograms take fewer nats to write down than their neighbours', the fewest first."""
    candidates = scales(len(x), np.sqrt(2))
    pictures = (sampled_power(x, scale, _CELLS)[0] for scale in candidates)
    nats = np.array([np.inf, *(np.log1p(power / np.float32(2 * variance)).mean() for power in pictures), np.inf])
    dips = np.flatnonzero((nats[1:-1] <= nats[:-2]) & (nats[1:-1] < nats[2:]))
    return [float(candidates[k]) for k in sorted(dips, key=lambda k: nats[k + 1])[:_MOST]]
