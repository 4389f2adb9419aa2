"""
IQ data
=======

A complex signal has signed frequencies, from −fs/2 to fs/2. Here a radar sees one target pass by, so that
its Doppler shift goes through 0 Hz, and another that oscillates as it moves away.
"""

import matplotlib.pyplot as plt
import numpy as np

import tycoon
from baselines.stft import stft

fs = 1000
t = np.arange(1000) / fs
passing = -200 * np.tanh(5 * (t - 0.5))
swinging = -340 + 50 * np.sin(2 * np.pi * 4 * t)
iq = np.exp(2j * np.pi * np.cumsum(passing) / fs) + 0.8 * np.exp(2j * np.pi * np.cumsum(swinging) / fs)
iq += np.random.default_rng(1).normal(0, 0.3, (len(t), 2)) @ [1, 1j]

tfr = tycoon.track_transform(iq, fs)
print(*tfr.components, sep="\n")

figure, (left, right) = plt.subplots(1, 2, sharey=True, figsize=(8, 4), layout="constrained")
stft(iq, fs).plot(left).set(title="Spectrogram")
tfr.plot(right).set(title="Tycoon tracks", ylabel="")
plt.show()
