"""Spikes, steps, dropouts, drift and changes of loudness cost only the samples that they touch."""

import numpy as np
import pytest

import tycoon
from experiments.signals import mishaps
from tests.tycoon.tracks.known_signals import HEART, followed, heart, rates_of

FS = 100.0
T = np.arange(3000) / FS


@pytest.mark.parametrize("told", [HEART, {}], ids=["told", "untold"])
@pytest.mark.parametrize("kind", mishaps.KINDS)
def test_a_heart_outlives_one_mishap(kind, told):
    x, rate = heart()
    x += mishaps.mishap(x, np.random.default_rng([77, 1]), kind, height=20)
    assert followed(tycoon.track_transform(x, FS, **told), rate) >= 0.8


def test_a_wanted_source_is_in_its_range_and_louder_things_stay_in_the_residual():
    x, rate = heart()
    others = 5 * np.sin(2 * np.pi * 0.3 * T) + 5 * np.sin(2 * np.pi * 41 * T)
    tfr = tycoon.track_transform(x + others, FS, **HEART)
    assert len(tfr.sources) == 1 and followed(tfr, rate) > 0.9
    assert np.std(tfr.residual - others) < 0.5 * np.std(x)


def test_a_rhythm_goes_on_through_a_dropout():
    x, rate = heart()
    tfr = tycoon.track_transform(np.where((T > 12) & (T < 15), -50, x), FS, **HEART)
    assert followed(tfr, rate) > 0.95


@pytest.mark.parametrize("fill", ["zeros", "a line"])
@pytest.mark.parametrize("start", [6, 12, 18])
def test_a_blank_stretch_is_no_quiet_passage_when_a_band_is_given(fill, start):
    x, rate = heart()
    kept = abs(T - start - 2.5) > 2.5
    x = np.where(kept, x, 0 if fill == "zeros" else np.interp(T, T[kept], x[kept]))
    frequency = tycoon.track_transform(x, FS, band=(0, 30)).sources[0].frequency
    assert np.mean(abs(frequency / rate - 1)[kept] < 0.05) > 0.8


@pytest.mark.parametrize("offset", [300.0 * (T > 13), 500.0 * (T > 0)], ids=["step", "first sample"])
def test_a_tone_is_found_on_a_jump_far_above_it(offset):
    assert rates_of(tycoon.track_transform(np.sin(2 * np.pi * 7 * T) + offset, FS)) == pytest.approx(
        [7], rel=0.01
    )


def test_two_cycles_of_a_tone_are_no_drift():
    t = np.arange(1000) / 1000
    x = np.cos(2 * np.pi * 2 * t) + np.cos(2 * np.pi * 24 * t) / 4 + np.cos(2 * np.pi * 288 * t) / 16
    assert rates_of(tycoon.track_transform(x, 1000)) == pytest.approx([2, 24, 288], rel=0.03)


def test_a_note_46_db_under_the_one_before_is_found():
    x = np.where(T < 15, np.sin(2 * np.pi * 11 * T), 0.005 * np.sin(2 * np.pi * 17 * T))
    x += 1e-4 * np.random.default_rng(0).standard_normal(len(T))
    assert rates_of(tycoon.track_transform(x, FS)) == pytest.approx([11, 17], rel=0.01)
