"""Variances that are constant in segments: the noise's S along frequency, and its V along time.

Optimal partitioning, a dynamic programme pruned as in PELT, finds the segments that minimise

    Σ_segments n / 2 · log(energy / n) + penalty · (segments − 1)

where a segment has n values, whose squares sum to its energy.
"""

import math

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import in_order, piece, summing


@piece
def _log(value: float) -> float:
    """Good to 1e-9, and vectorised, unlike the C library's: the exponent's bits, and a series."""
    bits = np.float64(value).view(np.int64)
    mantissa = np.int64(bits & (2**52 - 1) | 1023 << 52).view(np.float64)
    z = (mantissa - 2**0.5) / (mantissa + 2**0.5)
    u = z * z
    series = 2 * z * (1 + u * (1 / 3 + u * (1 / 5 + u * (1 / 7 + u * (1 / 9)))))
    return (np.int32(bits >> 52) - 1022.5) * 0.6931471805599453 + series


@summing
def total(values: Real, start: int, stop: int) -> float:
    result = 0.0
    for n in range(np.uint64(start), np.uint64(stop)):
        result += values[n]
    return result


@in_order
def piecewise_variance(energy: Real, count: Real, segment_penalty: float) -> tuple[Real, float]:
    """Each block's variance under the cheapest segmentation, and the sum of its penalties."""
    blocks = len(energy)
    energies, counts = np.zeros(blocks + 1), np.zeros(blocks + 1)
    for b in range(blocks):
        energies[b + 1], counts[b + 1] = energies[b] + energy[b], counts[b] + count[b]
    best, previous, options = np.zeros(blocks + 1), np.zeros(blocks + 1), np.empty(blocks)
    oldest = 0
    for stop in range(1, blocks + 1):
        all_counts, all_energy = counts[stop] + 1e-9, energies[stop]
        for j in range(np.uint64(oldest), np.uint64(stop)):
            values = all_counts - counts[j]
            options[j] = best[j] + values / 2 * _log((all_energy - energies[j]) / values + 1e-30)
        least, where = options[oldest], oldest
        for start in range(oldest + 1, stop):
            if options[start] < least:
                least, where = options[start], start
        best[stop], previous[stop] = least + segment_penalty, where
        # A start that is behind by more than a penalty can never catch up.
        while options[oldest] > best[stop]:
            oldest += 1
    variance, penalty, stop = np.empty(blocks), -segment_penalty, blocks
    while stop:
        start = int(previous[stop])
        level = (total(energy, start, stop) + 1e-9) / (total(count, start, stop) + 1e-9)
        for b in range(start, stop):
            variance[b] = level
        penalty, stop = penalty + segment_penalty, start
    return variance, penalty


@in_order
def level_in_time(
    energy: Real, count: Real, block: int, segment_penalty: float, outlier_penalty: float
) -> tuple[Real, Real, float]:
    """Each sample's variance, its weight, which is lower for an outlier, and the cost of them all.

    `count` is the number of values whose squares `energy` sums: 0 for a missing sample.
    """
    length = len(energy)
    blocks = max(length // block, 1)
    variance, weight = np.empty(length), np.empty(length)
    # By block: the sums over all samples, and over those that are no outliers.
    all_energy, all_count, energies, counts = (
        np.empty(blocks),
        np.empty(blocks),
        np.empty(blocks),
        np.empty(blocks),
    )
    for b in range(blocks):
        stop = length if b == blocks - 1 else (b + 1) * block
        energies[b] = all_energy[b] = total(energy, b * block, stop)
        counts[b] = all_count[b] = total(count, b * block, stop)
    # Beyond this squared size, a variance of its own is the cheaper account of a sample.
    limit = 1 + 2 * outlier_penalty + math.log(3 + 2 * outlier_penalty)
    for _ in range(3):
        levels, cost = piecewise_variance(energies, counts, segment_penalty)
        changed = 0.0
        for b in range(blocks):
            level, inverse, inlier_energy, values = levels[b], 1 / levels[b], all_energy[b], all_count[b]
            for n in range(np.uint64(b * block), np.uint64(length if b == blocks - 1 else (b + 1) * block)):
                variance[n], weight[n] = level, inverse if count[n] > 0 else 0.0
                if energy[n] > limit * level * max(count[n], 1.0) and count[n] > 0:
                    weight[n], inlier_energy, values = (
                        count[n] / energy[n],
                        inlier_energy - energy[n],
                        values - count[n],
                    )
                    cost += count[n] * (1 - math.log(weight[n])) / 2 + outlier_penalty
            inlier_energy, values = max(inlier_energy, 1e-12 * all_energy[b]), max(values, 0.0)
            cost += (inlier_energy * inverse + values * math.log(level)) / 2
            changed += abs(values - counts[b])
            energies[b], counts[b] = inlier_energy, values
        if changed * block < length / 16:
            break
    return variance, weight, cost
