"""Drift goes, and nothing that oscillates."""

import numpy as np
import pytest
from scipy.signal import chirp, sawtooth, square

import tycoon
from tycoon.drift import find_drift, remove_drift

U = np.arange(6000) / 6000
TONE = np.cos(2 * np.pi * 400 * U)
DECAY = np.exp(-12 * (U - 0.5)) * (U > 0.5)
NOISE = np.random.default_rng(0).normal(size=len(U))


def removed(x, lowest=0):
    """`lowest` is in cycles over the whole signal."""
    rest, drift = remove_drift(x - np.nanmean(x), lowest / len(x))
    return rest, drift and drift.kind


@pytest.mark.parametrize(
    ("signal", "trend", "kind"),
    [
        (TONE, 3 * U, "line"),
        (TONE, 1e3 * np.exp(-3 * U), "spline"),
        (TONE, 5.0 * (U > 0.4), "step"),
        (TONE * DECAY, -2 * DECAY, "broken spline"),
        (np.exp(-2j * np.pi * 400 * U), (50 + 20j) * U**2, "spline"),
        (np.sin(2 * np.pi * 6 * U), 20 * U, "line"),
        (np.where(np.abs(U - 0.5) < 0.01, np.nan, TONE), 30 * U, "line"),
    ],
)
def test_the_trend_goes_and_the_oscillation_stays(signal, trend, kind):
    rest, found = removed(signal + trend)
    assert found == kind
    # What is left of the trend is 15 dB below the oscillation.
    assert np.nanmean(np.abs(rest - signal) ** 2) < 0.03 * np.nanmean(np.abs(signal) ** 2)


@pytest.mark.parametrize("cycles", [3, 3.3, 3.5, 4.7, 12])
@pytest.mark.parametrize("wave", [np.sin, square, sawtooth])
def test_a_few_cycles_are_no_drift(wave, cycles):
    assert removed(wave(2 * np.pi * cycles * U + 1) + 0.01 * NOISE)[1] is None


@pytest.mark.parametrize("cycles", [1.5, 2, 2.6])
@pytest.mark.parametrize("phase", [0, 1, 2])
def test_two_cycles_of_a_sinusoid_stay_and_a_line_under_them_goes(cycles, phase):
    x = np.sin(2 * np.pi * cycles * U + phase) + 0.25 * np.sin(2 * np.pi * 24 * U) + 0.05 * NOISE
    assert np.std(removed(x)[0] - x) < 0.05
    assert np.std(removed(x + 20 * U)[0] - x) < 0.1


def test_two_cycles_far_below_what_is_sought_are_drift():
    assert np.std(removed(np.sin(4 * np.pi * U) + 0.25 * TONE, lowest=100)[0] - 0.25 * TONE) < 0.05


@pytest.mark.parametrize(("start", "stop"), [(0, 1500), (1500, 3600), (2003, 3000), (4501, 6000)])
def test_a_gap_is_no_drift(start, stop):
    x = TONE.copy()
    x[start:stop] = np.nan
    assert removed(x)[1] is None


def test_a_dropout_neither_bends_the_trend_nor_is_bent():
    off = np.abs(U - 0.45) < 0.05
    rest = removed(np.where(off, 0, 1e4 + 30 * U + TONE))[0]
    assert np.ptp(rest[off]) == 0 and np.std((rest - TONE)[~off]) < 0.1


@pytest.mark.parametrize("x", [NOISE, chirp(U, 0, 1, 40), TONE * np.exp(-30 * U)])
def test_neither_is_noise_a_slow_chirp_or_a_decay(x):
    assert removed(x)[1] is None


def test_a_random_walk_goes_as_far_as_the_user_allows():
    x = np.cumsum(NOISE) + TONE
    assert removed(x)[0].std() < 0.2 * x.std()
    assert find_drift(x - x.mean(), lowest=8 / len(x)).cutoff < 8 / len(x)


def test_a_weak_slow_line_on_a_walk_stays():
    line = 15 * np.sin(2 * np.pi * 24 * U)
    assert removed(np.cumsum(NOISE) + line)[0] @ line / (line @ line) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("signal", "trend"),
    [(TONE, 1e3 * np.exp(-3 * U)), (TONE * DECAY, -2 * DECAY), (TONE, 1e3 * U**4 + 1e5 * (U == 0.5))],
    ids=["steep", "broken", "with a spike"],
)
def test_the_track_solver_leaves_drift_in_the_residual(signal, trend):
    tfr = tycoon.track_transform(signal + trend + 0.05 * NOISE, len(U), fundamental=(200, 700))
    (source,) = tfr.sources
    assert np.sum((source.signal - signal) ** 2) < 0.01 * np.sum(signal**2)
    assert np.std(tfr.residual - trend) < 0.06


def test_a_baseline_that_jumps_far_and_recovers_is_no_source():
    (source,) = tycoon.track_transform(TONE + 300 * DECAY + 0.05 * NOISE, len(U)).sources
    assert np.std(source.signal - TONE) < 0.02


def test_the_track_solver_finds_a_tone_under_steep_drift_beside_a_gap_and_an_empty_channel():
    x = np.where(np.abs(U - 0.5) < 0.01, np.nan, TONE + 1e3 * np.exp(-3 * U) + 0.05 * NOISE)
    source = tycoon.track_transform([x, np.nan * x], len(U), nan_policy="omit").sources[0]
    assert np.nanmedian(source.frequency) == pytest.approx(400, rel=0.01)


@pytest.mark.parametrize("trend", [U, U**3], ids=["line", "cubic"])
def test_the_rounding_that_a_pure_trend_leaves_is_no_source(trend):
    assert tycoon.track_transform(trend, len(U)).sources == []


def test_a_weak_sinusoid_of_a_few_cycles_is_not_taken_by_the_solvers_trend():
    x = TONE + 0.15 * np.sin(5 * np.pi * U + 1) + 0.05 * NOISE
    rates = [np.nanmedian(source.frequency) for source in tycoon.track_transform(x, len(U)).sources]
    assert rates == pytest.approx([400, 2.5], rel=0.05)
