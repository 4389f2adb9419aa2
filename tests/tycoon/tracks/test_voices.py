"""A voice that is sampled far above its pitch is searched at a lower rate, and nothing above that is lost."""

import numpy as np
import pytest

import tycoon
from tests.tycoon.tracks.known_signals import harmonic_series, wavering
from tycoon.tracks import transform

N = np.arange(6000)
# Short windows keep the signal short.
CONSTANTS = {"preparation": {"window_samples": 2048}}


def voice():
    rng = np.random.default_rng([77, 0])
    rate = wavering(rng, 0.011, len(N), depth=0.02)
    return harmonic_series(rate, range(1, 31), rng)[0] + 0.01 * rng.standard_normal(len(N)), rate


def test_a_voice_gets_all_its_harmonics_without_a_search_at_the_full_rate(monkeypatch):
    monkeypatch.delattr(transform, "search_window")
    x, rate = voice()
    tfr = tycoon.track_transform(x, 1, constants=CONSTANTS)
    [source] = tfr.sources
    assert len(source.harmonics) >= 30 and tfr.residual.std() < 0.012
    assert source.frequency == pytest.approx(rate, rel=0.01)


@pytest.mark.parametrize(
    "high", [0.005 * np.cos(2.6 * N), 0.1 * np.cos(2.6 * N + 10 * np.sin(N / 60))], ids=["faint", "vibrato"]
)
def test_a_tone_above_the_lower_rate_brings_back_the_usual_search(monkeypatch, high):
    monkeypatch.setattr(transform, "search_window", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        tycoon.track_transform(voice()[0] + high, 1, constants=CONSTANTS)
