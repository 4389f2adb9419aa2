"""Changing the sampling rate, along the last axis."""

import math
from fractions import Fraction

from tycoon.arrays import Samples

# The new rate is at least this many times the highest frequency, which so stays clear of the filter's skirt.
_OVERSAMPLING = 2.5
_FEWEST_SAMPLES = 256
# Kaiser's β, for a stopband near -68 dB.
_BETA = 6.5
# The larger term of a ratio of rates is about this, as the filter's length grows with it.
_LARGEST_TERM = 640


def decimation_factor(length: int, fs: float, highest: float) -> int:
    """One in how many samples holds all frequencies up to `highest`, which is in the unit of `fs`."""
    return max(min(int(fs / (_OVERSAMPLING * highest)), length // _FEWEST_SAMPLES), 1)


def decimate(x: Samples, factor: int) -> Samples:
    """New sample n lies at old sample n · factor."""
    from scipy.signal import resample_poly  # Slow to import, and seldom needed.

    return resample_poly(x, 1, factor, axis=-1, window=("kaiser", _BETA), padtype="antireflect")


def resample(x: Samples, ratio: float) -> Samples:
    """At `ratio` times the rate, or a fraction near that. The signal is taken to be 0 beyond its ends."""
    from scipy.signal import resample_poly

    largest = math.ceil(_LARGEST_TERM / ratio) if ratio < 1 else max(int(_LARGEST_TERM / ratio), 1)
    fraction = Fraction(ratio).limit_denominator(largest)
    return resample_poly(x, fraction.numerator, fraction.denominator, axis=-1)
