"""Each kind of doubt is raised where it applies, and none where all is well."""

import numpy as np
import pytest
from scipy.signal import lfilter

import tycoon
from tycoon.tracks import transform
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.search.window import Outcome

FS = 100.0
T = np.arange(3000) / FS
NOISE = np.random.default_rng([77, 0]).standard_normal(len(T))


def tone(hz):
    return np.cos(2 * np.pi * hz * T + hz)


def only(tfr, kind):
    [doubt] = [each for each in tfr.doubts if each.kind == kind]
    return doubt


@pytest.mark.parametrize("told", [{}, {"fundamental": (3, 12), "count": 1}])
def test_a_clear_tone_raises_none(told):
    assert tycoon.track_transform(tone(7) + 0.3 * NOISE, FS, **told).doubts == []


def test_a_rate_in_noise_alone_is_unsupported():
    tfr = tycoon.track_transform(NOISE, FS, fundamental=(0.5, 3.5), count=1)
    assert only(tfr, "unsupported").source == 0 and not tfr.sources[0].present.any()


def test_a_rate_is_unsupported_where_its_source_is_silent():
    x = np.where(T < 12, 0, tone(7)) + 0.3 * NOISE
    doubt = only(tycoon.track_transform(x, FS, fundamental=(3, 12), count=1), "unsupported")
    assert (doubt.start, doubt.end) == pytest.approx((0, 12), abs=8 / 7)


@pytest.fixture
def nothing_is_found(monkeypatch):
    monkeypatch.setattr(transform, "search_window", lambda p, _: Outcome(Explanation.empty(p), [], True))


NOISES = {
    "white": lambda white: white,
    "red": lambda white: lfilter([0.3], [1, -0.98], white),
    "changing": lambda white: white * np.where(T % 8 < 2, 1, 0.2),
}


@pytest.mark.usefixtures("nothing_is_found")
@pytest.mark.parametrize("noise", NOISES)
def test_noise_alone_leaves_no_ridge(noise):
    draws = np.random.default_rng([77, 1]).standard_normal((10, len(T)))
    assert not any(tycoon.track_transform(NOISES[noise](white), FS).doubts for white in draws)


@pytest.mark.usefixtures("nothing_is_found")
@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize(
    "missed",
    [0.4 * tone(12), np.cos(2 * np.pi * (6 * T + T**2 / 6)), 3 * tone(12) * np.exp(-8 * (T - 18) ** 2)],
    ids=["line", "glide", "burst"],
)
def test_an_empty_result_names_the_ridge_that_it_missed(noise, missed):
    doubt = only(tycoon.track_transform(missed + NOISES[noise](NOISE), FS), "leftover")
    assert doubt.start < 18 < doubt.end and doubt.band[0] < 12 < doubt.band[1]


def test_another_rendering_keeps_the_doubts():
    tfr = tycoon.track_transform(NOISE[:500], FS, fundamental=(2, 6), count=1)
    assert tfr.doubts and tfr.render(hop=10).doubts == tfr.doubts


def test_a_second_tone_in_the_range_is_named_with_its_band():
    tfr = tycoon.track_transform(tone(7) + 0.95 * tone(9.3) + 0.1 * NOISE, FS, fundamental=(6, 12), count=1)
    other = 16.3 - np.median(tfr.sources[0].frequency)
    assert any(doubt.band and doubt.band[0] - 0.1 < other < doubt.band[1] + 0.1 for doubt in tfr.doubts)


def test_a_rate_at_the_end_of_its_range_is_named():
    x = np.cos(2 * np.pi * (7 * T + 0.02 * T**2)) + 0.1 * NOISE
    tfr = tycoon.track_transform(x, FS, fundamental=(5, 7.9), count=1)
    assert any(doubt.band and doubt.band[1] >= 7.9 - 1e-9 for doubt in tfr.doubts)


def test_a_dropout_is_placed():
    rail = (0.7 + NOISE) - NOISE  # Constant but for rounding.
    tfr = tycoon.track_transform(np.where((T >= 10) & (T < 13), rail, 50 + tone(7) + 0.1 * NOISE), FS)
    doubt = only(tfr, "mishap")
    assert (doubt.start, doubt.end) == pytest.approx((10, 13), abs=0.05)


def test_a_search_that_is_cut_short_says_so():
    x = sum(tone(hz) / k for k, hz in enumerate(3.1 * 1.13 ** np.arange(20), 1)) + 0.01 * NOISE
    tfr = tycoon.track_transform(x, FS, effort={"rounds": 1, "trials": 1})
    assert not tfr.converged and "narrower" in only(tfr, "cut short").text


def test_a_search_that_a_later_stage_completes_is_not_cut_short():
    waves = [sum(np.cos(2 * np.pi * hz * h * T + h * h) / h for h in range(1, 6)) for hz in (3.1, 4.47)]
    effort = {"rounds": 1, "without": ["spectral_peaks", "ridges", "struck_tones"]}
    tfr = tycoon.track_transform(waves[0] + 0.2 * waves[1] + 0.01 * NOISE, FS, effort=effort)
    assert tfr.residual.std() < 0.012 and tfr.converged
