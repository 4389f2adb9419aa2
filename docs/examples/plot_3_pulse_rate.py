"""
The rate of a pulse-like signal
===============================

A heartbeat is one rhythm with many harmonics, and its fundamental may be the weakest. Given the frequency
range and that there is one source, the track solver returns the heart rate, the beats and the mean waveform.
"""

import matplotlib.pyplot as plt
import numpy as np

import tycoon

fs = 120
t = np.arange(40 * fs) / fs
rate = 1.2 + 0.2 * np.sin(2 * np.pi * t / 13)
within = np.cumsum(rate) / fs % 1
pulses = np.exp(-(((within - 0.3) / 0.025) ** 2)) + 0.25 * np.exp(-(((within - 0.65) / 0.07) ** 2))
x = pulses + np.random.default_rng(1).normal(0, 0.08, len(t))

(heart,) = tycoon.track_transform(x, fs, fundamental=(0.5, 3.5), count=1).sources
print(f"{len(heart.cycle_times)} cycles, {len(heart.harmonics)} harmonics")
print(f"Mean error: {60 * np.nanmean(np.abs(heart.frequency - rate)):.2f} beats a minute")

figure, axes = plt.subplot_mosaic("SSS;RRC", figsize=(8, 5), layout="constrained")
axes["S"].plot(t, x, color="gray", linewidth=0.6)
axes["S"].plot(heart.cycle_times, np.full(len(heart.cycle_times), 1.3), "v")
axes["S"].set(title="The first 12 s, and the cycles found", xlim=(0, 12), xlabel="Time (s)")
axes["R"].plot(t, 60 * heart.frequency, label="Found")
axes["R"].plot(t, 60 * rate, "k:", label="True")
axes["R"].set(title="Rate", xlabel="Time (s)", ylabel="Beats a minute")
axes["R"].legend(loc="lower right")
axes["C"].plot(np.arange(200) / 200, heart.mean_cycle(points=200))
axes["C"].set(title="Mean cycle", xlabel="Share of a cycle")
plt.show()
