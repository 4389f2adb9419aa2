"""Complex signals, channels, interference, gaps and error bars."""

import numpy as np
import pytest

import tycoon
from experiments.metrics.bands import band_coverage
from tests.tycoon.tracks.known_signals import drawn

N = np.arange(800)
RATE = 0.2 + 0.08 * np.sin(2 * np.pi * N / 300)
PHASE = 2 * np.pi * (np.cumsum(RATE) - RATE / 2)


def error_in_nyquists(component, rate=RATE):
    return np.mean(np.abs(component.frequency - rate)) / 0.5


def test_complex_chirps_keep_their_signs_and_may_cross_zero():
    rates = -0.1 + 0.25 * N / 800, -0.25 - 0.15 * N / 800
    parts = [a * np.exp(2j * np.pi * (np.cumsum(f) - f / 2)) for a, f in zip((1, 0.7), rates, strict=True)]
    tfr = tycoon.track_transform(sum(parts), 1)
    assert (tfr.freqs[0], tfr.freqs[-1]) == (-0.5, 0.5)
    for found, rate, part in zip(tfr.components, rates, parts, strict=True):
        assert error_in_nyquists(found, rate) < 1e-3
        assert np.std(found.signal - part) < 0.02


@pytest.mark.parametrize("seed", range(2))
def test_eight_channels_at_minus_8_db_share_one_tone(seed):
    rng = np.random.default_rng(seed)
    sizes = 10.0 ** rng.uniform(-2, 2, (8, 1))
    clean = sizes * np.cos(PHASE + rng.uniform(0, 6, (8, 1)))
    x = clean + sizes * np.sqrt(0.5 * 10**0.8) * rng.standard_normal(clean.shape)
    [found] = tycoon.track_transform(x, 1).components
    assert error_in_nyquists(found) < 0.01
    assert (np.std(found.signal - clean, axis=1) < 0.5 * np.std(clean, axis=1)).all()


def test_what_a_reference_predicts_is_no_source():
    rng = np.random.default_rng(0)
    n = np.arange(4000)
    motion = np.cos(2 * np.pi * 0.11 * n + 8 * np.sin(n / 200))
    x = np.cos(2 * np.pi * 0.07 * n) + 4 * np.roll(motion, 2) + 0.2 * rng.standard_normal(4000)
    told = {"fundamental": (0.03, 0.14), "count": 1}
    alone, helped = (tycoon.track_transform(x, 1, ignore=each, **told).sources[0] for each in (None, motion))
    assert (alone.frequency.mean(), helped.frequency.mean()) == pytest.approx((0.11, 0.07), abs=1e-3)


@pytest.mark.parametrize("band", [None, (0, 0.33)])
def test_a_tone_keeps_its_identity_across_gaps(band):
    rng = np.random.default_rng(1)
    x = 50 + np.cos(PHASE) + 0.2 * rng.standard_normal(800)
    x[rng.random(800) < 0.2] = x[400:420] = np.nan
    tfr = tycoon.track_transform(x, 1, nan_policy="omit", band=band)
    [found] = tfr.components
    assert error_in_nyquists(found) < 0.01
    np.testing.assert_array_equal(np.isnan(tfr.residual), np.isnan(x))


@pytest.mark.parametrize("snr_db", [20, 7.25])
def test_95_percent_bands_cover_the_papers_frequencies(snr_db):
    draws = [drawn("two_component", seed, snr_db) for seed in range(10)]
    assert 88 < np.mean([band_coverage(tycoon.track_transform(x, t.fs), t) for t, x in draws]) < 99


def test_error_bars_and_evidence_of_a_steady_tone_match_their_closed_forms():
    x = 3 * np.cos(N) + np.random.default_rng(0).standard_normal(800)
    [source] = tycoon.track_transform(x, 1).sources
    # In the middle, a straight line's error is that of a mean. The evidence is nearly the energy over 2σ².
    assert source.harmonics[0].amplitude_sd[400] == pytest.approx(np.sqrt(2 / 800), rel=0.5)
    assert source.evidence == pytest.approx(800 * 4.5 / 2, rel=0.2)


def test_a_list_of_masked_arrays_keeps_its_masks():
    x, hidden = np.sin(0.44 * N), (N > 500) & (N < 600)
    rows = [np.ma.masked_array(np.where(hidden, 99, gain * x), hidden) for gain in (1, 2)]
    as_list, as_one = (
        tycoon.track_transform(each, 1, nan_policy="omit") for each in (rows, np.ma.stack(rows))
    )
    assert np.isnan(as_list.residual[:, hidden]).all()
    np.testing.assert_array_equal(as_list.residual, as_one.residual)
