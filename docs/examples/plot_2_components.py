"""
Separating components, with error bars
======================================

``tycoon.track_transform`` returns each oscillation with its frequency, amplitude and waveform, and a
standard error for the first two. The bands describe the fit, and not the chance of a wrong ridge.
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

figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(8, 6), layout="constrained")
for part in tfr.components:
    for ax, value, sd in (
        (top, part.frequency, part.frequency_sd),
        (bottom, part.amplitude, part.amplitude_sd),
    ):
        ax.fill_between(t, value - 1.96 * sd, value + 1.96 * sd, alpha=0.6)
for frequency, amplitude in zip(frequencies, amplitudes, strict=True):
    top.plot(t, np.where(amplitude > 0, frequency, np.nan), "k:", linewidth=1)
    bottom.plot(t, amplitude, "k:", linewidth=1)
top.set(title="95% bands, and the truth (dotted)", ylabel="Frequency (Hz)")
bottom.set(xlabel="Time (s)", ylabel="Amplitude")
plt.show()
