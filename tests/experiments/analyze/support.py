"""Signals, stand-in methods, and ways to run `analyze` on them."""

import csv
from pathlib import Path

import numpy as np

from experiments.analyze import main

FS = 200
T = np.arange(1200) / FS
X = 2 * np.cos(2 * np.pi * 30 * T) + np.cos(2 * np.pi * 70 * T)
RATE = 10 + 2 * T
TURNS = 10 * T + T**2
SWEEP = 3 + np.cos(2 * np.pi * TURNS)
ODD_NAME = "é (1),a=b.csv"

METHODS = """
import numpy as np
from tycoon import Component, TimeFrequency

def tone(x, fs, at=30.0, first=100):
    times, freqs = np.arange(len(x)) / fs, np.linspace(0, fs / 2, 21)
    analytic = 2 * np.exp(2j * np.pi * at * times[first:])
    found = Component(analytic, np.full(len(analytic), at), fs, first, len(x))
    return TimeFrequency(times, freqs, np.outer(freqs == at, np.ones(len(x))), components=[found])

def backward(x, fs):
    ridge = np.where(np.arange(len(x)) < 100, -5.0, 30.0)
    found = Component(np.ones(len(x)), ridge, fs, 0, len(x))
    return TimeFrequency([0, 1], [0, 30], np.ones((2, 2)), components=[found])

def flat(x, fs):
    return TimeFrequency([0, len(x) / fs], [0, fs / 2], np.ones((2, 2)))

def broken(x, fs):
    raise RuntimeError("no luck")
"""

# It returns the sources that it is given, and so is quick.
ECHO = """
import os
import numpy as np
from tycoon import Component, Doubt, Expect, Source, TimeFrequency

class Echoed(Source):
    ridge = frequency_sd = phase = signal = present = None

    def __init__(self, expect, n, fs):
        self.ridge = np.ones(n) * (np.mean(expect.fundamental) if expect.near is None else expect.near)
        self.phase, self.frequency_sd = 2 * np.pi * np.cumsum(self.ridge) / fs, np.full(n, 0.1)
        self.harmonics = [
            Component(self.ridge / 20 * np.exp(1j * k * self.phase), k * self.ridge, fs, 0, n, order=k)
            for k in expect.orders or [1]
        ]
        self.signal, self.present = sum(each.signal for each in self.harmonics), np.arange(n) // 300 != 1
        self.fs, self.length, self.span, self.energy, self.evidence = fs, n, slice(0, n), 1.0, 50.0

    def mean_cycle(self, points=200):
        return np.cos(np.linspace(0, 2 * np.pi, points))

def echo(x, fs, expect=(Expect(near=30), Expect(near=70)), doubted=None, end=4):
    if len(x) == 999:
        os._exit(9)
    result = TimeFrequency([0, len(x) / fs], [0, fs / 2], np.ones((2, 2)))
    result.sources = [Echoed(each, len(x), fs) for each in expect]
    result.components = [harmonic for source in result.sources for harmonic in source.harmonics]
    text = "<b>No</b> $\\\\x$."
    result.doubts = [Doubt("unsupported", 0, end, text, (20, 40), k) for k in doubted or ()]
    return result
"""


def run(options, file=ODD_NAME):
    """Return tfr.npz and the rows of components.csv."""
    assert main([file, "--out", "out", *options.split()]) == 0
    with Path("out/components.csv").open(newline="") as stream:
        return dict(np.load("out/tfr.npz")), list(csv.DictReader(stream))


def run_echo(options, status=0):
    fixed = ["--method", "analyze_echo.echo", "--band", "0", "100", "--out", "out"]
    assert main([*options.split(), *fixed]) == status
