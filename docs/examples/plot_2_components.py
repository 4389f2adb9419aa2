"""
Separating components, with error bars
======================================

``tycoon.track_transform`` returns each oscillation with its frequency, amplitude and waveform, and a
standard error for the first two. The error bands give the uncertainty of the fit. They do not cover the
chance that the solver followed the wrong ridge.
"""

import matplotlib.pyplot as plt
import numpy as np

import tycoon

fs = 100
t = np.arange(1000) / fs
frequencies = [10 + 3 * np.sin(2 * t), 35 - 1.5 * t]
amplitudes = [2 + 0.5 * np.sin(t), 1.2 * (t > 2)]
x = np.random.default_rng(1).normal(0, 0.6, len(t))
for frequency, amplitude in zip(frequencies, amplitudes, strict=True):
    x += amplitude * np.cos(2 * np.pi * np.cumsum(frequency) / fs)

tfr = tycoon.track_transform(x, fs)
print(*tfr.components, sep="\n")

figure, (top, middle, bottom) = plt.subplots(3, sharex=True, figsize=(8, 7), layout="constrained")
# Components come strongest first.
for part, frequency, amplitude in zip(tfr.components, frequencies, amplitudes, strict=False):
    top.plot(t, part.frequency)
    top.plot(t, np.where(amplitude > 0, frequency, np.nan), "k:", linewidth=1)
    error, margin = part.frequency - frequency, 1.96 * part.frequency_sd
    middle.fill_between(t, error - margin, error + margin, alpha=0.5)
    margin = 1.96 * part.amplitude_sd
    bottom.fill_between(t, part.amplitude - margin, part.amplitude + margin, alpha=0.5)
    bottom.plot(t, amplitude, "k:", linewidth=1)
middle.axhline(0, color="black", linestyle=":", linewidth=1)
top.set(title="Estimates with 95% bands, and the truth (dotted)", ylabel="Frequency (Hz)")
middle.set(ylabel="Frequency error (Hz)", ylim=(-0.5, 0.5))
bottom.set(xlabel="Time (s)", ylabel="Amplitude")
plt.show()
