"""
A mother and her fetus
======================

One lead on the abdomen records two hearts, of which the faster is four times fainter. Given a frequency
range for each, the track solver returns them in the order in which they were requested.
"""

import matplotlib.pyplot as plt
import numpy as np

import tycoon

fs = 250
t = np.arange(30 * fs) / fs
rates = {"Mother": 1.25 + 0.08 * np.sin(2 * np.pi * t / 11), "Fetus": 2.3 + 0.12 * np.sin(2 * np.pi * t / 17)}


def beats(rate, width):
    since = (np.cumsum(rate) / fs % 1 - 0.5) / rate.mean()
    return (1 - (since / width) ** 2) * np.exp(-0.5 * (since / width) ** 2)


x = beats(rates["Mother"], 0.015) + 0.25 * beats(rates["Fetus"], 0.008)
x += np.random.default_rng(1).normal(0, 0.03, len(t))

expect = [tycoon.Expect(fundamental=(0.8, 1.8)), tycoon.Expect(fundamental=(1.8, 3.2))]
tfr = tycoon.track_transform(x, fs, expect=expect)
for doubt in tfr.doubts:
    print("Warning:", doubt)

figure, axes = plt.subplot_mosaic("XR;MR;FR", figsize=(9, 4.5), layout="constrained")
axes["X"].plot(t, x, color="gray", linewidth=0.6)
axes["X"].set(title="The lead", xlim=(10, 15))
for (name, rate), source, colour in zip(rates.items(), tfr.sources, ("C0", "C1"), strict=True):
    print(f"{name}: mean error {60 * np.mean(np.abs(source.frequency - rate)):.2f} beats a minute")
    axes[name[0]].plot(t, source.signal, colour, linewidth=0.8)
    axes[name[0]].set(title=name, xlim=(10, 15))
    axes["R"].plot(t, 60 * source.frequency, colour, label=name)
    axes["R"].plot(t, 60 * rate, "k:", linewidth=1)
axes["F"].set_xlabel("Time (s)")
axes["R"].set(title="Rates found, and true (dotted)", xlabel="Time (s)", ylabel="Beats a minute")
axes["R"].legend(loc="center right")
plt.show()
