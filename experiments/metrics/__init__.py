"""Scores of a result against the truth. A metric is None if either does not provide for it."""

from tycoon import FrequencyCurve, TimeFrequency
from tycoon.arrays import Samples

# What a method may return: a picture, one frequency over time, or a denoised waveform.
Result = TimeFrequency | FrequencyCurve | Samples
