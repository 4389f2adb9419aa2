"""
The paper's algorithm
=====================

A quickly varying frequency blurs a spectrogram, whatever its window. ``tycoon.transform`` uses no window:
its time-frequency representation minimises a functional, and sums over frequency to the signal.
"""

import matplotlib.pyplot as plt
import numpy as np

import tycoon
from baselines.stft import stft

fs = 10
t = np.arange(600) / fs
frequency = 2.5 + np.sin(t)
clean = np.cos(2 * np.pi * (2.5 * t - np.cos(t)))
x = clean + np.random.default_rng(1).normal(0, 0.1, len(t))

tfr = tycoon.transform(x, fs)
print(f"Estimated noise level: {tfr.settings['noise']:.2f} (it is 0.10)")
print(f"Error of the reconstructed signal: {np.std(tfr.reconstruct() - clean):.2f}")

figure, (top, middle, bottom) = plt.subplots(
    3, sharex=True, sharey=True, figsize=(8, 6), layout="constrained"
)
top.plot(t, frequency, color="black")
top.set(title="True frequency", ylabel="Frequency (Hz)")
stft(x, fs, sigma=0.4).plot(middle).set(title="Spectrogram, window of 0.4 s", xlabel="")
tfr.plot(bottom).set(title="Tycoon")
plt.show()
