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
