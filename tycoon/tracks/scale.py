"""The window widths from which the search starts."""

import numpy as np

from tycoon.arrays import Real
from tycoon.spectra import sampled_power, scales

_CELLS = 2**17
_MOST = 3
# Echoes make long windows look sparse, so the shortest that is nearly as good is taken.
_NEARLY = 0.1
# The mean of log(1 + power / 2) in noise alone.
_NOISE_NATS = 0.361


def sparse_scales(x: Real, variance: float) -> list[float]:
    """Widths whose spectrograms take fewer nats to write down than their neighbours', the fewest first."""
    candidates = scales(len(x), np.sqrt(2))
    pictures = (sampled_power(x, scale, _CELLS)[0] for scale in candidates)
    nats = np.array(
        [np.inf, *(np.log1p(power / np.float32(2 * variance)).mean() for power in pictures), np.inf]
    )
    dips = np.flatnonzero((nats[1:-1] <= nats[:-2]) & (nats[1:-1] < nats[2:]))
    chosen = []
    for k in sorted(dips + 1, key=lambda k: nats[k])[:_MOST]:
        nearly = nats[k] + _NEARLY * abs(nats[k] - _NOISE_NATS * (nats[k] > _NOISE_NATS))
        while nats[k - 1] < nearly:
            k -= 1
        chosen.append(float(candidates[k - 1]))
    return chosen
