"""Draws the README's picture, docs/ecg.png. It needs `tycoon data fetch mitdb`."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import tycoon
from baselines.stft import stft
from experiments.datasets import registry, signals

SHOWN = 30  # seconds

ecg = signals.ecg(np.random.default_rng(), registry.present("mitdb")["201"])
times = np.arange(len(ecg.samples)) / ecg.fs
heart = tycoon.track_transform(ecg.samples, ecg.fs, fundamental=(0.5, 3.5), count=1).sources[0]
spectrogram = stft(ecg.samples, ecg.fs, sigma=0.8, band=(0.5, 3), hop=4)
beats = np.append(ecg.reference.starts, ecg.reference.ends[-1])
found = 60 * np.diff(np.interp(beats, times, heart.phase)) / (2 * np.pi) / np.diff(beats)

figure, (wave, picture, rate) = plt.subplots(3, figsize=(9, 5.5), sharex=True, layout="constrained")
wave.plot(times, ecg.samples, "k", linewidth=0.6)
wave.set(title="An ECG in atrial fibrillation", ylabel="mV", xlim=(0, SHOWN))
picture.pcolormesh(spectrogram.times, 60 * spectrogram.freqs, np.sqrt(spectrogram.power), cmap="Greys")
picture.set(title="Its spectrogram", ylabel="Per minute")
rate.stairs(60 * ecg.reference.rate, beats, baseline=None, color="0.7", linewidth=5, label="Reference")
rate.stairs(found, beats, baseline=None, color="C3", label="Track solver")
rate.set(title="Its rate over each beat", xlabel="Time (s)", ylabel="Per minute", ylim=(30, 180))
rate.legend(ncols=2, loc="upper right")
figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)
