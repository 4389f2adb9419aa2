"""Sinusoids: steady, modulated, crossing, starting and stopping, and the TFR drawn from them."""

import numpy as np
import pytest

import tycoon
from experiments.metrics.blunder import blunder
from experiments.metrics.recovery import if_error
from experiments.metrics.transport import transport_distance
from experiments.signals import bank, noise, paper
from experiments.signals.stress import stress
from tests.tycoon.tracks.known_signals import drawn

FS = 10.0
T = np.arange(800) / FS


def tone(hz, times=T):
    return np.cos(2 * np.pi * hz * times + 0.4)


def draw(generate, seed, snr_db=None):
    rng = np.random.default_rng([77, seed])
    truth = generate(rng)
    added = 0 if snr_db is None else noise.white(truth.samples, rng, snr_db)
    return tycoon.track_transform(truth.samples + added, truth.fs), truth


def test_a_component_has_the_true_frequency_amplitude_phase_and_chirp():
    phase, amplitude = 2 * np.pi * (2 * T - np.cos(0.5 * T)), 2 + 0.5 * np.sin(0.1 * T)
    [found] = tycoon.track_transform(amplitude * np.cos(phase), FS).components
    inner = slice(10, -10)
    np.testing.assert_allclose(found.frequency[inner], (2 + 0.5 * np.sin(0.5 * T))[inner], atol=2e-3)
    np.testing.assert_allclose(found.chirp[inner], 0.25 * np.cos(0.5 * T)[inner], atol=1e-2)
    np.testing.assert_allclose(found.amplitude[inner], amplitude[inner], rtol=5e-3)
    assert np.ptp((found.phase - phase)[inner]) < 0.02


def test_ends_are_found_and_a_trend_stays_in_the_residual():
    burst, trend = tone(3) * ((T >= 20) & (T < 55)), 40 + 0.1 * T + np.sin(T / 20)
    x = 2 * tone(1) + burst + trend
    tfr = tycoon.track_transform(x, FS)
    strong, weak = tfr.components
    assert (weak.start, weak.end) == pytest.approx((20, 54.9), abs=0.25)
    assert np.isnan(weak.frequency[:190]).all() and not weak.amplitude[:190].any()
    np.testing.assert_allclose(strong.signal + weak.signal + tfr.residual, x, atol=1e-9)
    assert np.std(tfr.residual - trend) < 0.05


@pytest.mark.parametrize(("snr_db", "bar"), [(None, 0.6), (7.25, 3.0)])
def test_the_papers_two_components(snr_db, bar):
    results = [draw(paper.two_component, seed, snr_db) for seed in range(6)]
    assert np.mean([transport_distance(tfr, truth, "power") for tfr, truth in results]) < bar
    if snr_db is None:
        assert np.median([if_error(tfr, truth) for tfr, truth in results]) < 0.01


@pytest.mark.parametrize(
    "kind",
    ["close_tones", "crossing_chirps", "harmonics", "oversampled", "fast_fm", "start_stop", "weak_component"],
)
@pytest.mark.parametrize("seed", range(2))
def test_each_hard_kind_is_separated(kind, seed):
    tfr, truth = draw(getattr(bank, kind), seed)
    assert transport_distance(tfr, truth, "power") < 1
    assert len(tfr.components) == len(truth.components)
    assert if_error(tfr, truth) < 1e-3 * truth.fs


def test_a_chirp_and_a_tone_keep_their_identities_in_noise():
    tfr, truth = draw(bank.chirp_and_tone, 0, 5.0)
    assert if_error(tfr, truth) < 0.3


def test_components_that_need_different_scales():
    x = tone(0.5) + tone(0.65) + np.cos(2 * np.pi * np.cumsum(3.2 + np.sin(T + 0.005 * T**2)) / FS)
    found = sorted(tycoon.track_transform(x, FS).components, key=lambda c: np.nanmean(c.frequency))
    assert [np.nanmean(c.frequency) for c in found] == pytest.approx([0.5, 0.65, 3.2], abs=0.03)


def test_a_tone_is_found_in_pink_noise_and_little_else():
    times = np.arange(3000) / FS
    pink = noise.coloured(tone(2, times), np.random.default_rng(3), 0)
    tfr = tycoon.track_transform(tone(2, times) + pink, FS)
    assert np.std(tfr.components[0].signal - tone(2, times)) < 0.1
    assert sum(c.energy for c in tfr.components[1:]) < 0.3 * (pink @ pink)


def test_a_long_signal_has_no_seams_and_keeps_its_components():
    times = np.arange(30_000) / FS
    rng = np.random.default_rng(2)
    wander = np.sin(0.7 * times + 3 * np.sin(0.013 * times) + 2 * np.sin(0.0071 * times))
    parts = (
        np.cos(2 * np.pi * np.cumsum(3 + 0.6 * wander) / FS),
        0.6 * np.cos(2 * np.pi * np.cumsum(1 + 0.1 * wander[::-1]) / FS),
    )
    fractions = []
    tfr = tycoon.track_transform(
        sum(parts) + 0.02 * rng.standard_normal(len(times)), FS, progress=fractions.append
    )
    assert len(fractions) > 1 and fractions == sorted(fractions) and fractions[-1] == 1
    for found, true in zip(tfr.components, parts, strict=True):
        assert np.abs(found.signal - true)[20:-20].max() < 0.1


def test_the_picture_is_rendered_at_any_hop_and_band():
    tfr = tycoon.track_transform(tone(1) + 0.5 * tone(3.03), FS)
    np.testing.assert_allclose(tfr.coefficients.real.sum(axis=0), tfr.reconstruct(), atol=1e-5)
    np.testing.assert_allclose(tfr.reconstruct(3.03, 0.2), 0.5 * tone(3.03), atol=0.01)
    zoom = tfr.render(hop=7, band=(3, 3.1), rows=101)
    np.testing.assert_allclose(zoom.times, T[::7])
    np.testing.assert_allclose(zoom.freqs[zoom.power.argmax(axis=0)], 3.03, atol=1.1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_components_never_leave_more_than_they_were_given(seed):
    rng = np.random.default_rng(seed)
    n = np.arange(rng.integers(200, 3000))
    burst = np.cos(rng.uniform(0.2, 3) * n + 9 * np.sin(n / 20)) * (np.abs(n - rng.choice(n)) < 40)
    spoiled = [0, rng.standard_normal(len(n)).cumsum() / 20, 3 * (rng.random(len(n)) < 0.02)][seed % 3]
    x = burst + spoiled
    assert tycoon.track_transform(x, 1).residual.std() <= 1.1 * x.std()


def test_an_irregular_rhythm_is_not_taken_for_coloured_noise():
    stretch = paper.two_component(np.random.default_rng(5), duration=10_000).samples[62_300:65_406]
    assert len(tycoon.track_transform(stretch, FS).components) == 2


@pytest.mark.parametrize("onset", [14.0, 20.0, 27.5])
def test_exactly_periodic_fm_starts_at_its_onset(onset):
    x = np.cos(2 * np.pi * T) + np.cos(2 * np.pi * (3 * T - np.cos(T))) * (onset <= T)
    assert tycoon.track_transform(x, FS).components[1].start == pytest.approx(onset, abs=0.11)


def test_few_random_mixtures_are_blunders():
    """At the required rates, 1% to 3% by layout, over 2 in 40 has a chance of a few per cent.

    Pulses and voices in turn have tests of their own.
    """
    layouts = 5 * (4 * ["apart"] + ["crossing", "side by side", "harmonics", "harmonics"])
    draws = [stress(np.random.default_rng([78, seed]), layout) for seed, layout in enumerate(layouts)]
    assert sum(blunder(tycoon.track_transform(each.samples, each.fs), each) for each in draws) <= 2


@pytest.mark.parametrize("seed", range(10, 16))
def test_clean_very_fast_fm_is_one_source(seed):
    truth, x = drawn("fast_fm", seed)
    assert len(tycoon.track_transform(x, truth.fs).components) == 1


def test_a_faint_high_tone_survives_decimation():
    n = np.arange(6000)
    tfr = tycoon.track_transform(np.cos(0.05 * n) + 0.02 * np.cos(2.13 * n), 2 * np.pi)
    assert [np.nanmedian(source.frequency) for source in tfr.sources] == pytest.approx([0.05, 2.13], rel=1e-3)


def test_tremolo_in_bursts_of_noise_is_two_tones_and_not_their_sidebands():
    draws = [drawn("periodic_am", seed, 7, noise.bursts) for seed in range(6)]
    assert np.median([len(tycoon.track_transform(x, t.fs).components) for t, x in draws]) == 2


@pytest.mark.parametrize("seed", range(8))
def test_a_struck_tone_starts_at_its_attack_when_a_band_is_given(seed):
    rng, age = np.random.default_rng(seed), np.arange(2000) - 1000
    x = np.exp(-np.abs(age) / 150) * (age >= 0) * np.cos(0.3 * age + rng.uniform(0, 6))
    tfr = tycoon.track_transform(x + 0.05 * rng.standard_normal(2000), 1, band=(0, 0.1))
    assert tfr.sources[0].start == pytest.approx(1000, abs=10)


def test_a_long_signal_keeps_its_fast_component():
    rng = np.random.default_rng([501, 0])
    truth = paper.two_component(rng, duration=10_000)
    x = (truth.samples + noise.white(truth.samples, rng, 7.25))[:16_000]
    slow = min(tycoon.track_transform(x, truth.fs).sources[:2], key=lambda s: np.nanmedian(s.frequency))
    assert np.mean(np.abs(slow.frequency - truth.components[0].frequency[:16_000]) < 0.2) > 0.8
