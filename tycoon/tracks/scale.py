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


def description_length(x: Real, variance: float, scale: float) -> float:
    """The nats a cell that it takes to write down a spectrogram, to the accuracy of the noise."""
    return float(np.log1p(sampled_power(x, scale, _CELLS)[0] / np.float32(2 * variance)).mean())


def sparse_scales(x: Real, variance: float) -> list[float]:
    """Widths whose spectrograms take fewer nats to write down than their neighbours', the fewest first."""
    candidates = scales(len(x), np.sqrt(2))
    nats = np.array([np.inf, *(description_length(x, variance, scale) for scale in candidates), np.inf])
    dips = np.flatnonzero((nats[1:-1] <= nats[:-2]) & (nats[1:-1] < nats[2:]))
    chosen = []
    for k in sorted(dips + 1, key=lambda k: nats[k])[:_MOST]:
        nearly = nats[k] + _NEARLY * abs(nats[k] - _NOISE_NATS * (nats[k] > _NOISE_NATS))
        while nats[k - 1] < nearly:
            k -= 1
        chosen.append(float(candidates[k - 1]))
    return chosen
