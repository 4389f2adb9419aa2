"""The metric that counts gross errors."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from baselines.stft import stft
from experiments.metrics.blunder import blunder
from experiments.signals import Signal, TrueComponent
from experiments.signals.stress import stress
from tycoon import Component, FrequencyCurve, TimeFrequency


def two_tones():
    n = np.arange(1000)
    parts = [
        TrueComponent(np.full(1000, f), a, a * np.cos(2 * np.pi * f * n)) for f, a in ((0.1, 1), (0.3, 0.5))
    ]
    return Signal.sum_of(parts, 1.0)


def found(*tones):
    """Each is a rate, a size, and the sample at which it stops."""
    parts = [
        Component(a * np.exp(2j * np.pi * f * np.arange(stop)), np.full(stop, f), 1, 0, 1000)
        for f, a, stop in tones
    ]
    return TimeFrequency([0, 999], [0, 0.5], np.ones((2, 2)), components=parts)


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        ((0.3, 0.5, 1000), 0),
        ((0.3, 0.5, 920), 0),
        ((0.3, 0.5, 880), 1),
        ((0.15, 0.5, 1000), 1),
        ((0.3, 0.2, 1000), 1),
    ],
)
def test_a_lost_rate_or_lost_energy_is_a_blunder(second, expected):
    assert blunder(found((0.1, 1, 1000), second), two_tones()) == expected


def test_a_picture_must_show_every_rate_and_noise_shows_none():
    truth = two_tones()
    assert blunder(stft(truth.samples, 1, sigma=20), truth) == 0
    assert blunder(stft(truth.components[0].signal, 1, sigma=20), truth) == 1
    speckle = np.random.default_rng(0).exponential(size=(401, 1000))
    assert blunder(TimeFrequency(truth.times, np.linspace(0, 0.5, 401), speckle), truth) == 1


@pytest.mark.parametrize("seed", range(12))
def test_any_smooth_phase_through_the_true_beats_is_no_blunder(seed):
    truth = stress(np.random.default_rng([77, seed]), "pulses")
    rate = truth.components[0].frequency / truth.fs
    turns, samples = np.append(0, np.cumsum(rate)), np.arange(truth.length + 1)
    first = turns[np.abs(np.diff(rate)).argmax() + 1] % 1
    whole = np.r_[0, np.arange(first + 1e-9, turns[-1], 1), turns[-1]]
    smooth = np.diff(PchipInterpolator(np.interp(whole, turns, samples), whole)(samples)) * truth.fs
    assert blunder(FrequencyCurve(truth.times, smooth), truth) == 0


def test_one_tone_between_two_close_lines_is_a_blunder():
    truth = stress(np.random.default_rng(0), "modes")
    between = np.nanmean([part.frequency[0] for part in truth.components])
    curve = FrequencyCurve(truth.times, np.full(truth.length, between))
    assert blunder(curve, truth) == 1
    near_both = replace(truth, components=truth.components[:1])
    assert blunder(curve, near_both) == 1
    assert blunder(curve, replace(near_both, line_tolerance=None), tolerance=0.1) == 0


def test_one_peak_or_one_curve_does_not_follow_two_close_tones():
    n = np.arange(1000)
    parts = [TrueComponent(np.full(1000, f), 1, np.cos(2 * np.pi * f * n)) for f in (0.2, 0.204)]
    truth, between = Signal.sum_of(parts, 1.0), np.cos(2 * np.pi * 0.202 * n)
    assert blunder(stft(between, 1, sigma=20), truth) == 1
    assert blunder(stft(truth.samples, 1, sigma=200), truth) == 0
    assert blunder(found((0.202, 2, 1000)), truth, missed=None) == 1
    assert blunder(found((0.204, 1, 1000), (0.2, 1, 1000)), truth) == 0
