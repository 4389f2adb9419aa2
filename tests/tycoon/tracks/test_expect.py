"""Saying what is known of each source: a range, orders, a rough rate. And where a source is present."""

import numpy as np
import pytest

import tycoon
from tycoon import Expect

FS = 500.0
T = np.arange(8000) / FS


def turning(rate, fs=FS):
    return 2 * np.pi * (np.cumsum(rate) - rate / 2) / fs


def noise(size, seed=0, length=None):
    return size * np.random.default_rng([77, seed]).standard_normal(length or len(T))


def share_within(found, true, tolerance):
    return np.mean(np.abs(found / true - 1) < tolerance)


@pytest.mark.parametrize("order", [1, -1])
def test_each_source_answers_its_own_range(order):
    slow, fast = 11 + np.sin(T / 2), 47 + 3 * np.cos(T)
    x = 0.2 * np.cos(turning(slow)) + np.cos(turning(fast)) + noise(0.05)
    expect = [Expect(fundamental=(8, 14)), Expect(fundamental=(35, 60))][::order]
    for source, rate in zip(
        tycoon.track_transform(x, FS, expect=expect).sources, [slow, fast][::order], strict=True
    ):
        assert share_within(source.frequency, rate, 0.02) > 0.95


def test_a_range_and_a_count_are_short_for_expect():
    x = np.cos(turning(20 + np.sin(T))) + noise(0.3)
    short = tycoon.track_transform(x, FS, fundamental=(10, 30), count=1)
    long = tycoon.track_transform(x, FS, expect=[Expect(fundamental=(10, 30))])
    np.testing.assert_array_equal(short.residual, long.residual)


def test_a_range_holds_at_every_sample_and_a_source_that_leaves_it_is_doubted():
    tfr = tycoon.track_transform(np.cos(turning(20 + T)) + noise(0.1), FS, fundamental=(15, 28), count=1)
    assert tfr.sources[0].frequency.min() > 15 - 0.01 and tfr.sources[0].frequency.max() < 28 + 0.01
    assert tfr.doubts


def test_a_narrow_range_finds_mains_20_db_under_the_noise():
    t = np.arange(48_000) / 400
    rate = 50 + 0.02 * np.sin(t / 15)
    x = np.sqrt(2) * np.cos(turning(rate, 400)) + noise(10, length=len(t))
    [mains] = tycoon.track_transform(x, 400, expect=[Expect(fundamental=(49.9, 50.1))]).sources
    assert np.median(np.abs(mains.frequency - rate)) < 0.003


def test_fractional_orders_come_back_with_their_amplitudes_beside_a_louder_tone():
    rate, sizes = 12 + 1.1 * T, {1.0: 0.3, 3.585: 1.0, 5.415: 0.6}
    x = sum(size * np.cos(order * turning(rate) + order) for order, size in sizes.items())
    x += 3 * np.cos(2 * np.pi * 71 * T) + noise(0.3)
    [shaft] = tycoon.track_transform(x, FS, expect=[Expect(fundamental=(8, 35), orders=list(sizes))]).sources
    assert share_within(shaft.frequency, rate, 0.01) > 0.95
    found = {
        round(np.median(each.frequency / rate), 2): np.median(each.amplitude) for each in shaft.harmonics
    }
    assert list(found) == pytest.approx(list(sizes), abs=0.02)
    assert list(found.values()) == pytest.approx(list(sizes.values()), rel=0.1)


@pytest.mark.parametrize("near", [23.0, 1.03 * (20 + T / 3)], ids=["number", "curve"])
def test_a_rough_rate_picks_its_source_and_is_refined(near):
    rate = 20 + T / 3
    x = 0.5 * np.cos(turning(rate)) + 2 * np.cos(turning(37 - T / 5)) + noise(0.2)
    [source] = tycoon.track_transform(x, FS, expect=[Expect(near=near)]).sources
    assert share_within(source.frequency, rate, 0.005) > 0.95


def test_a_voice_is_absent_in_its_pauses():
    t = np.arange(12_000) / 4000
    voiced, phase = t % 0.75 < 0.45, turning(130 + 20 * np.sin(3 * t), 4000)
    x = voiced * sum(np.cos(h * phase) / h for h in range(1, 9)) + noise(0.02, length=len(t))
    [voice] = tycoon.track_transform(x, 4000, fundamental=(60, 400), count=1).sources
    assert 2 * np.sum(voice.present & voiced) / (voice.present.sum() + voiced.sum()) > 0.92


def test_a_faint_fast_heart_is_found_under_a_slow_one():
    rng, t = np.random.default_rng([77, 1]), np.arange(10_000) / 250
    beats = [np.cumsum(period * (1 + 0.02 * rng.standard_normal(100))) for period in (0.8, 0.43)]
    mother, fetus = ((t[:, None] - each) / width for each, width in zip(beats, (0.018, 0.008), strict=True))
    x = ((1 - mother**2) * np.exp(-(mother**2) / 2) - 0.25 * fetus * np.exp(-(fetus**2) / 2)).sum(axis=1)
    x += np.sin(t) + noise(0.02, length=len(t))
    tfr = tycoon.track_transform(
        x, 250, expect=[Expect(fundamental=(0.8, 1.8)), Expect(fundamental=(1.8, 3.2))]
    )
    for source, period in zip(tfr.sources, (0.8, 0.43), strict=True):
        assert share_within(np.diff(source.cycle_times), period, 0.08) > 0.9
