"""
Your method in the benchmark
============================

A method is a function of the samples and their sampling rate. ``experiments.benchmark`` gives every method
the same signals and the same noise, and returns the scores as DataFrames.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.signal import ShortTimeFFT

import experiments
import tycoon


def hann_spectrogram(x, fs, length=25):
    transform = ShortTimeFFT(np.hanning(length), hop=1, fs=fs, mfft=800)
    power = transform.spectrogram(x, p0=0, p1=len(x))
    return tycoon.TimeFrequency(np.arange(len(x)) / fs, transform.f, power)


results = experiments.benchmark(
    "two_component_noisy",
    methods={"mine": hann_spectrogram},
    only=["mine", "tycoon", "tycoon_tracks"],
    realizations=5,
    progress=False,
)
scores = results.scores.query("metric == 'D'").pivot(index="realization", columns="method", values="value")
print(scores.round(2))

figure, ax = plt.subplots(figsize=(6, 4), layout="constrained")
ax.plot(scores.columns, scores.T, "o-", color="gray")
ax.set(title="One line for each realization", ylabel="Distance to the truth, D (lower is better)", ylim=0)
plt.show()
