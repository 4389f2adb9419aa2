"""Sources with harmonics. The bars are the project's requirements."""

import numpy as np
import pytest

import tycoon
from experiments.metrics.rates import hits
from experiments.metrics.transport import transport_distance
from tests.tycoon.tracks.known_signals import WAVES, drawn, harmonic_series, rates_of, wavering


@pytest.mark.parametrize(
    ("kind", "snr_db", "bar"),
    [("vibrato", None, 0.5), ("periodic_am", None, 1), ("fast_fm", 3, 6), ("harmonics", 0, 7)],
)
def test_modulation_and_harmonics_meet_their_bars(kind, snr_db, bar):
    draws = [drawn(kind, seed, snr_db) for seed in range(4)]
    assert np.mean([transport_distance(tycoon.track_transform(x, t.fs), t, "power") for t, x in draws]) < bar


@pytest.mark.parametrize(
    ("kind", "orders"),
    [
        ("vibrato", [[1, 2, 3, 4, 5]]),
        ("missing_fundamental", [[2, 3, 4, 5, 6]]),
        ("two_voices", [[1, 2, 3, 4, 5], [1, 2, 3, 4]]),
    ],
)
def test_harmonics_are_grouped_under_their_fundamental(kind, orders):
    truth, x = drawn(kind, 0, 20)
    tfr = tycoon.track_transform(x, 1)
    assert [[each.order for each in source.harmonics] for source in tfr.sources] == orders
    assert len(tfr.components) == len(truth.components)
    rate = truth.components[0].frequency / orders[0][0]
    np.testing.assert_allclose(tfr.sources[0].frequency[50:-50], rate[50:-50], rtol=0.01)


@pytest.mark.parametrize("pair", [(50, 100.5), (30, 70)])
def test_tones_near_a_whole_ratio_stay_apart(pair):
    t = np.arange(2000) / 500
    tfr = tycoon.track_transform(np.cos(2 * np.pi * pair[0] * t) + 0.8 * np.cos(2 * np.pi * pair[1] * t), 500)
    assert [np.nanmedian(source.frequency) for source in tfr.sources] == pytest.approx(pair, abs=0.01)


@pytest.mark.parametrize("wave", WAVES)
@pytest.mark.parametrize("cycles", [3, 5, 20])
def test_a_few_cycles_of_any_shape_give_the_fundamental(wave, cycles):
    x = WAVES[wave](2 * np.pi * cycles * np.arange(600) / 600 + 0.5)
    assert np.nanmedian(tycoon.track_transform(x, 600).sources[0].frequency) == pytest.approx(
        cycles, rel=0.03
    )


def test_the_mean_cycle_and_the_times_of_cycles():
    def shape(phase):
        return np.exp(3 * np.cos(phase))

    t = np.arange(3000) / 100
    turns = 1.3 * t + 0.3 * np.sin(t / 3) - 0.4
    [source] = tycoon.track_transform(shape(2 * np.pi * turns), 100).sources
    cycle = shape(2 * np.pi * np.arange(50) / 50)
    np.testing.assert_allclose(source.mean_cycle(50), cycle - cycle.mean(), atol=0.02 * np.ptp(cycle))
    np.testing.assert_allclose(source.cycle_times, np.interp(np.arange(turns[-1]), turns, t), atol=0.01)


def test_a_pause_splits_a_source_unless_a_count_is_given():
    rng = np.random.default_rng(0)
    x = harmonic_series(wavering(rng, 0.034), range(1, 7), rng)[0] + 0.05 * rng.standard_normal(2000)
    x[700:1150] = 0.05 * rng.standard_normal(450)
    spans = sorted((source.start, source.end) for source in tycoon.track_transform(x, 1).sources)
    assert np.ravel(spans) == pytest.approx([0, 700, 1150, 2000], abs=15)
    [told] = tycoon.track_transform(x, 1, fundamental=(0.02, 0.06), count=1).sources
    assert np.isfinite(told.frequency).all()


def test_a_count_gives_that_many_sources_within_the_range():
    truth, x = drawn("two_voices", 1, 10)
    tfr = tycoon.track_transform(x, 1, fundamental=(0.02, 0.07), count=2)
    rates = [truth.components[k].frequency.mean() for k in (0, 5)]
    assert [source.frequency.mean() for source in tfr.sources] == pytest.approx(rates, rel=0.01)


def test_weak_odd_harmonics_set_the_pitch():
    t = np.arange(8000) / 16_000
    x = sum((0.1 if h % 2 else 1) / h * np.sin(2 * np.pi * 164.8 * h * t) for h in range(1, 13))
    assert rates_of(tycoon.track_transform(x, 16_000, fundamental=(73, 1175), count=1)) == pytest.approx(
        [164.8], rel=0.01
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_vowel_with_a_regular_vibrato_is_one_voice(seed):
    truth, x = drawn("sung_vowel", seed, 40)
    assert hits(tycoon.track_transform(x, truth.fs), truth) > 0.95
