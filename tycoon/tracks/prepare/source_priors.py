"""What the caller knows of the sources, checked, as priors in cycles a sample."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Real
from tycoon.expect import Expect
from tycoon.tracks.constants import Preparation
from tycoon.tracks.model.source_prior import ROUGH_RATE_FACTOR, SourcePrior

MAX_COUNT = 32


def make_source_priors(
    expect: Sequence[Expect] | Expect | None,
    fundamental: ArrayLike | None,
    count: int | None,
    fs: float,
    length: int,
    band: tuple[float, float],
    is_complex: bool,
    constants: Preparation,
) -> tuple[SourcePrior, ...]:
    """`band` is in Hz."""
    if expect is None:
        rate_range = (
            band if fundamental is None else _checked_range(fundamental, fs, is_complex, band, "fundamental")
        )
        if count is not None and checks.count("count", count) > MAX_COUNT:
            raise ValueError(
                f"count must be at most {MAX_COUNT}, not {count}: leave it out to find any number"
            )
        requests = [None] if count is None else range(count)
        return tuple(
            SourcePrior((rate_range[0] / fs, rate_range[1] / fs), fundamental is not None, request)
            for request in requests
        )
    if count is not None or fundamental is not None:
        name = "fundamental" if count is None else "count"
        raise ValueError(
            f"expect already says how many sources there are, and the range of each: leave {name} out"
        )
    entries = [expect] if isinstance(expect, Expect) else expect
    if not isinstance(entries, Sequence) or not all(isinstance(each, Expect) for each in entries):
        raise ValueError(f"expect must be a list with a tycoon.Expect for each source, not {expect!r:.60}")
    if not 0 < len(entries) <= MAX_COUNT:
        raise ValueError(
            f"expect must have 1 to {MAX_COUNT} entries, not {len(entries)}: leave it out to find any number"
        )
    priors = [
        _make_prior(each, request, fs, length, band, is_complex) for request, each in enumerate(entries)
    ]
    few = constants.slow_source_harmonics
    middles = [
        np.sqrt(abs(prior.rate_range[0] * prior.rate_range[1])) * prior.range_given for prior in priors
    ]
    return tuple(
        replace(prior, max_harmonics=few) if 0 < (few + 1) * middle < max(middles) else prior
        for prior, middle in zip(priors, middles, strict=True)
    )


def _make_prior(
    expected: Expect, request: int, fs: float, length: int, band: tuple[float, float], is_complex: bool
) -> SourcePrior:
    name, orders = f"expect[{request}]", None if expected.orders is None else np.array(expected.orders)
    lowest_order, near = 1.0 if orders is None else orders[0], None
    # Only the orders sound, so the rate itself may lie outside the band.
    low, high = band[0] / (1.0 if orders is None else orders[-1]), band[1] / max(lowest_order, 1)
    if expected.fundamental is not None:
        low, high = _checked_range(expected.fundamental, fs, is_complex, band, f"{name}.fundamental")
    if expected.near is not None:
        near = _rough_rate(expected.near, f"{name}.near", fs, length, is_complex)
        if expected.fundamental is None:
            ends = np.outer([near.min(), near.max()], [1 / ROUGH_RATE_FACTOR, ROUGH_RATE_FACTOR])
            low, high = max(ends.min(), -fs / 2), min(ends.max(), fs / 2)
        elif not low <= np.median(near) <= high:
            raise ValueError(
                f"{name}.near is about {np.median(near):g} Hz, outside its range, {low:g} to {high:g} Hz"
            )
        near = np.clip(near, low, high) / fs
    slowest = 0 if low <= 0 <= high else min(abs(low), abs(high))
    if (
        orders is not None
        and (expected.fundamental or near is not None)
        and orders[-1] * slowest >= max(np.abs(band))
    ):
        raise ValueError(
            f"{name}.orders has {orders[-1]:g}, which lies above {max(np.abs(band)):g} Hz "
            "(Nyquist, or the end of band) at every rate of its range: leave that order out"
        )
    return SourcePrior(
        (low / fs, high / fs), expected.fundamental is not None or near is not None, request, orders, near
    )


def _rough_rate(near: float | Real, name: str, fs: float, length: int, is_complex: bool) -> Real:
    """At every sample, with its gaps bridged."""
    if np.shape(near) not in ((), (length,)):
        raise ValueError(
            f"{name} has {np.size(near)} values and x has {length} samples: give one for each, or one number"
        )
    curve = np.broadcast_to(near, length)
    known = np.flatnonzero(~np.isnan(curve))
    curve = np.interp(np.arange(length), known, curve[known])
    if np.abs(curve).max() > fs / 2:
        raise ValueError(
            f"{name} reaches {np.abs(curve).max():g} Hz, above {fs / 2:g} Hz (Nyquist): give it in Hz"
        )
    if not curve.any() or (not is_complex and curve.min() < 0):
        raise ValueError(
            f"{name} must be a rate above 0 Hz" + (", or below" if is_complex else ", as the signal is real")
        )
    return curve


def _checked_range(
    limits: ArrayLike, fs: float, is_complex: bool, band: tuple[float, float], name: str
) -> tuple[float, float]:
    low, high = checks.band(limits, fs, signed=is_complex, name=name)
    if low >= band[1]:
        raise ValueError(f"{name} starts at {low:g} Hz, above the band's end at {band[1]:g} Hz: widen band")
    return low, high
