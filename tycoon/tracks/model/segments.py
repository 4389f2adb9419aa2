"""Variances that are constant in pieces: of noise along frequency, or along time."""

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import inlined, kernel

# In nats: saying where a piece ends and what its level is.
_PIECE_PRICE = 8.0
# In nats: saying that a sample has a variance of its own, and how large.
_OUTLIER_PRICE = 6.0


@inlined
def _log(value: float) -> float:
    """Good to 1e-9, and vectorised, unlike the C library's: the exponent's bits, and a series."""
    bits = np.float64(value).view(np.int64)
    mantissa = np.int64(bits & (2**52 - 1) | 1023 << 52).view(np.float64)
    z = (mantissa - 2**0.5) / (mantissa + 2**0.5)
    u = z * z
    series = 2 * z * (1 + u * (1 / 3 + u * (1 / 5 + u * (1 / 7 + u / 9))))
    return (np.int32(bits >> 52) - 1022.5) * 0.6931471805599453 + series


@kernel
def piecewise_variance(energy: Real, count: Real) -> tuple[Real, float]:
    """Each block's variance under the cheapest division into pieces, and the price of the divisions."""
    blocks = len(energy)
    energies, counts = np.zeros(blocks + 1), np.zeros(blocks + 1)
    for b in range(blocks):
        energies[b + 1], counts[b + 1] = energies[b] + energy[b], counts[b] + count[b]
    best, previous, options = np.zeros(blocks + 1), np.zeros(blocks + 1, np.int64), np.empty(blocks)
    oldest = 0
    for stop in range(1, blocks + 1):
        all_counts, all_energy = counts[stop] + 1e-9, energies[stop]
        for j in range(np.uint64(oldest), np.uint64(stop)):
            number = all_counts - counts[j]
            options[j] = best[j] + number / 2 * _log((all_energy - energies[j]) / number + 1e-30)
        least, where = options[oldest], oldest
        for start in range(oldest + 1, stop):
            if options[start] < least:
                least, where = options[start], start
        best[stop], previous[stop] = least + _PIECE_PRICE, where
        # A start that is behind by more than a price can never catch up.
        while options[oldest] > best[stop]:
            oldest += 1
    variance, price, stop = np.empty(blocks), -_PIECE_PRICE, blocks
    while stop:
        start = previous[stop]
        variance[start:stop] = (energy[start:stop].sum() + 1e-9) / (count[start:stop].sum() + 1e-9)
        price, stop = price + _PIECE_PRICE, start
    return variance, price


@kernel
def level_in_time(energy: Real, count: Real, block: int) -> tuple[Real, Real, float]:
    """Each sample's variance, its weight, which is lower for an outlier, and the cost of them all.

    `count` is the number of values whose squares `energy` sums: 0 for a missing sample.
    """
    blocks = max(len(energy) // block, 1)
    variance, weight, outlier = np.empty(len(energy)), np.empty(len(energy)), np.zeros(len(energy), np.bool_)
    # Beyond this squared size, a variance of its own is the cheaper account of a sample.
    limit = 1 + 2 * _OUTLIER_PRICE + np.log(3 + 2 * _OUTLIER_PRICE)
    for _ in range(3):
        energies, counts = np.zeros(blocks), np.zeros(blocks)
        for b in range(blocks):
            for n in range(b * block, len(energy) if b == blocks - 1 else (b + 1) * block):
                if not outlier[n]:
                    energies[b] += energy[n]
                    counts[b] += count[n]
        levels, cost = piecewise_variance(energies, counts)
        changed = 0
        for b in range(blocks):
            level, logarithm = levels[b], np.log(levels[b])
            for n in range(b * block, len(energy) if b == blocks - 1 else (b + 1) * block):
                wild = count[n] > 0 and energy[n] > limit * level * max(count[n], 1)
                changed += wild != outlier[n]
                outlier[n], variance[n] = wild, level
                if wild:
                    weight[n] = count[n] / energy[n]
                    cost += count[n] * (1 - np.log(weight[n])) / 2 + _OUTLIER_PRICE
                else:
                    weight[n] = (count[n] > 0) / level
                    cost += (energy[n] / level + count[n] * logarithm) / 2
        if changed * block < len(energy) / 16:
            break
    return variance, weight, cost
