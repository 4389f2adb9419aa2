"""Noise of any colour or level is no source."""

import numpy as np
import pytest
from scipy import signal
from scipy.signal import lfilter

import tycoon
from tycoon.tracks.constants import Constants
from tycoon.tracks.model.source_prior import SourcePrior
from tycoon.tracks.prepare.signal import PreparedSignal
from tycoon.tracks.proposals.residual import estimate_white_background

NOISES = {
    "band-limited": lambda rng, x: signal.sosfiltfilt(signal.butter(4, (0.2, 0.3), "band", output="sos"), x),
    "bursts": lambda rng, x: x * np.repeat(np.where(rng.random(len(x) // 50) < 0.2, 1, 0.02), 50),
    "resonant": lambda rng, x: signal.lfilter([1], [1, -2 * 0.85 * np.cos(1), 0.85**2], x),
    "heavy-tailed": lambda rng, x: rng.standard_t(2.5, len(x)),
}


@pytest.mark.parametrize("kind", NOISES)
def test_noise_alone_stays_in_the_residual(kind):
    rng = np.random.default_rng(8)
    draws = [NOISES[kind](rng, rng.standard_normal(2000)) for _ in range(5)]
    assert np.mean([tycoon.track_transform(x, 1).reconstruct().var() / x.var() for x in draws]) < 0.05


def test_a_narrow_band_does_not_hide_how_strong_the_noise_is():
    x = np.random.default_rng(0).standard_normal((1, 4000))
    prepared = PreparedSignal.of(x, None, (0.25, 0.45), (SourcePrior((0.25, 0.45)),), None, Constants())
    problem, unit = prepared.problem(slice(0, 4000))
    assert estimate_white_background(problem, problem.signal).spectrum[:, 0] * unit**2 == pytest.approx(
        1, rel=0.5
    )


def test_white_noise_comes_out_nearly_empty():
    draws = np.random.default_rng(5).standard_normal((12, 800))
    assert np.mean([tycoon.track_transform(x, 1).reconstruct().var() for x in draws]) < 0.02


@pytest.mark.parametrize("pole", [0.0, 0.5, 0.7, 0.9])
def test_noise_alone_has_no_source(pole):
    draws = lfilter([1], [1, -pole], np.random.default_rng([77, 1]).standard_normal((5, 1500)))
    assert not any(tycoon.track_transform(x, 1).sources for x in draws)
