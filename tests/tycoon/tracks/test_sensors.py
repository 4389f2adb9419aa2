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


@pytest.mark.parametrize(
    ("x", "settings", "cause"),
    [
        (np.ones((800, 3)), {}, "transpose"),
        (np.ones((65, 100)), {}, "64"),
        (np.full(100, np.nan), {"nan_policy": "omit"}, "missing"),
        (np.ones(100), {"ignore": np.ones(99)}, "same times"),
        (np.ones(100), {"count": 33}, "at most 32"),
        (np.ones(100), {"fundamental": (0.3, 0.1)}, "fundamental"),
        (np.ones(100), {"fundamental": (0.3, 0.4), "band": (0, 0.2)}, "widen band"),
    ],
)
def test_a_bad_request_names_its_cause(x, settings, cause):
    with pytest.raises(ValueError, match=cause):
        tycoon.track_transform(x, 1, **settings)


@pytest.mark.parametrize("seed", range(24))
def test_any_mixture_of_arguments_gives_a_whole_result(seed):
    rng = np.random.default_rng(seed)
    n = np.arange(int(16 * 80 ** rng.random()))
    shapes = [
        0 * n,
        n == 9,
        n,
        np.cos(n + np.sin(n / 9)),
        np.sign(np.cos(n / 7)),
        rng.standard_cauchy(len(n)),
    ]
    x = np.array([shapes[k] for k in rng.integers(6, size=rng.integers(1, 4))], float)
    x = x * 10.0 ** rng.choice([-100, 0, 100]) * rng.choice([1, np.exp(0.3j)]) ** (seed % 2)
    options = {"count": 2, "fundamental": (0.02, 0.2), "noise": 0.0, "scale": 2.0, "band": (0.1, 0.3)}
    options["ignore"] = rng.standard_normal(len(n))
    tfr = tycoon.track_transform(x, 1, **{k: v for k, v in options.items() if rng.random() < 0.3})
    assert np.isfinite(tfr.power).all()
    np.testing.assert_allclose(tfr.reconstruct() + tfr.residual, x, atol=1e-9 * np.abs(x).max())
    assert all(np.isfinite(source.mean_cycle()).all() for source in tfr.sources)
