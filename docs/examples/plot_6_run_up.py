"""
A machine's run-up
==================

A shaft speeds up. It vibrates at 1, 2 and 3.585 times its rotation frequency (its orders), as it would
with a faulty bearing. A steady hum crosses them. Given the orders and a rough speed, the track solver
refines the speed and returns each order's amplitude, in which a resonance at 70 Hz shows as a peak.
"""

import matplotlib.pyplot as plt
import numpy as np

import tycoon

fs = 400
t = np.arange(20 * fs) / fs
speed = 12 + 1.1 * t + 0.5 * np.sin(t)
turns = np.cumsum(speed) / fs
sizes = {1: 0.6, 2: 0.4, 3.585: 0.3}
true = {order: size * (1 + 3 / (1 + ((order * speed - 70) / 8) ** 2)) for order, size in sizes.items()}
x = sum(amplitude * np.cos(2 * np.pi * order * turns) for order, amplitude in true.items())
x += 0.5 * np.cos(2 * np.pi * 50 * t) + np.random.default_rng(1).normal(0, 0.2, len(t))

rough = 12 + 1.1 * t
tfr = tycoon.track_transform(x, fs, expect=[tycoon.Expect(near=rough, orders=list(sizes))], hop=8)
(shaft,) = tfr.sources
for name, guess in (("rough", rough), ("refined", shaft.frequency)):
    print(f"Median error of the {name} speed: {60 * np.median(np.abs(guess - speed)):.1f} rpm")

figure, (left, orders) = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
tfr.plot(left).set(title="The orders, without the hum", ylim=(0, 140))
for harmonic in shaft.harmonics:
    orders.plot(60 * shaft.frequency, harmonic.amplitude, label=f"Order {harmonic.order:g}")
for amplitude in true.values():
    orders.plot(60 * speed, amplitude, "k:", linewidth=1)
orders.set(title="Amplitudes found, and true (dotted)", xlabel="Speed (rpm)", ylabel="Amplitude")
orders.legend()
plt.show()
