"""Trains of pulses, such as a heart's."""

import numpy as np
import pytest

import tycoon
from experiments.metrics.blunder import blunder
from experiments.metrics.rates import hits
from experiments.signals import rhythms
from experiments.signals.stress import stress
from tests.tycoon.tracks.known_signals import HEART, heart

FS = 100.0


def test_narrow_pulses_of_two_lobes_are_all_counted():
    draws = [stress(np.random.default_rng([79, seed]), "pulses") for seed in range(25)]
    assert sum(blunder(tycoon.track_transform(each.samples, each.fs), each) for each in draws) <= 2


def test_four_beats_are_a_pulse():
    x, rate = heart(3.4)
    assert np.mean(tycoon.track_transform(x, FS, **HEART).sources[0].frequency) == pytest.approx(
        rate.mean(), rel=0.05
    )


def test_sharp_clicks_are_the_source_that_was_asked_for():
    x = np.exp(-(((1.2 * np.arange(3000) / 250 % 1 - 0.5) / 0.006) ** 2))
    assert tycoon.track_transform(x, 250, **HEART).residual.std() < 0.2 * x.std()


def test_an_irregular_heart_is_one_source_across_windows():
    truth = rhythms.heartbeat(np.random.default_rng(3), duration=100.0, fs=360.0)
    x = truth.samples + 0.03 * np.random.default_rng(4).standard_normal(truth.length)
    fractions = []
    assert hits(tycoon.track_transform(x, 360, progress=fractions.append), truth) > 0.85
    assert len(fractions) > 1


def beating(beats, t, width=0.015):
    return np.exp(-0.5 * ((t[:, None] - beats) / width) ** 2).sum(axis=1)


def test_the_frequency_is_each_intervals_rate_across_windows_and_decimation():
    rng, t = np.random.default_rng(5), np.arange(24000) / 1000
    beats = np.cumsum(rng.uniform(60 / 150, 60 / 62, 40))
    beats = beats[beats < t[-1] - 0.1]
    x = sum(beating(beat, t) for beat in beats) + 0.002 * rng.standard_normal(len(t))
    short = {"preparation": {"window_samples": 800, "window_cycles": 4}}
    tfr = tycoon.track_transform(x, 1000, constants=short, **HEART)
    (source,) = tfr.sources
    assert source.axes.factor > 1
    assert len(source.sections) > 1
    assert np.abs(source.cycle_times[:, None] - beats).min(axis=0).max() < 0.005
    for share in (0.1, 0.5, 0.9):
        between = np.rint(1000 * (beats[:-1] + share * np.diff(beats))).astype(int)
        np.testing.assert_allclose(source.frequency[between], 1 / np.diff(beats), rtol=0.02)
    np.testing.assert_allclose(source.harmonics[2].frequency, 3 * source.frequency)
    turns = (source.phase - source.phase[0]) / (2 * np.pi)
    np.testing.assert_allclose(turns, np.cumsum(source.frequency) / 1000, atol=0.02)
    assert tfr.residual.std() < 0.1 * x.std()


def test_beats_of_two_shapes_are_followed_under_a_louder_rhythm():
    rng, t = np.random.default_rng(6), np.arange(6000) / FS
    is_early = np.arange(72) % 5 == 3
    beats = np.cumsum(0.8 - 0.25 * is_early + 0.25 * np.roll(is_early, 1) + 0.02 * rng.standard_normal(72))
    x = beating(beats[~is_early], t) - 1.3 * beating(beats[is_early], t, 0.03)
    movement = 3 * beating(np.cumsum(rng.normal(1.03, 0.02, 60)), t, 0.09)
    x += movement + 0.06 * rng.standard_normal(len(t))
    found = tycoon.track_transform(x, FS, **HEART).sources[0].frequency
    between = np.rint(FS * (beats[1:] + beats[:-1]) / 2).astype(int)
    assert np.mean(np.abs(found[between] * np.diff(beats) - 1) < 0.05) > 0.8
