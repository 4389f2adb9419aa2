"""The noises, and the mishaps that damage a stretch of a signal."""

import numpy as np
import pytest
from scipy.signal import welch
from scipy.stats import kurtosis

from experiments.signals import noise
from experiments.signals.mishaps import KINDS, mishap

rng = np.random.default_rng


@pytest.mark.parametrize(
    ("draw", "slope", "spiky"),
    [(noise.white, 0, False), (noise.coloured, -1, False), (noise.impulsive, 0, True)],
)
def test_noise_has_its_level_colour_and_tails(draw, slope, spiky):
    samples = 3 * np.cos(np.arange(50_000))
    added = draw(samples, rng(0), snr_db=12)
    assert 20 * np.log10(samples.std() / added.std()) == pytest.approx(12)
    freqs, density = welch(added)
    assert np.polyfit(np.log(freqs[3:-1]), np.log(density[3:-1]), 1)[0] == pytest.approx(slope, abs=0.1)
    assert (kurtosis(added) > 10) == spiky


def test_bursts_are_coloured_and_loud_for_their_share_of_the_time():
    added = noise.bursts(np.cos(np.arange(100_000)), rng(0), exponent=0, height=30)
    loud = np.abs(added).reshape(-1, 10).max(axis=1) > 0.3 * added.std()
    assert loud.mean() == pytest.approx(0.2, abs=0.05)
    assert np.mean(loud[1:] & loud[:-1]) > 0.7 * loud.mean()
    freqs, density = welch(noise.bursts(np.cos(np.arange(100_000)), rng(0)))
    assert np.polyfit(np.log(freqs[3:-1]), np.log(density[3:-1]), 1)[0] == pytest.approx(-1, abs=0.15)


@pytest.mark.parametrize("draw", [noise.white, noise.coloured, noise.impulsive, noise.bursts])
def test_noise_is_circular_and_independent_with_its_level_in_each_channel(draw):
    samples = np.outer([1, 100], np.exp(1j * np.arange(40_000)))
    added = draw(samples, rng(0), snr_db=6)
    assert 20 * np.log10(samples.std(axis=1) / added.std(axis=1)) == pytest.approx([6, 6])
    steps = np.diff(added)
    assert np.abs(np.corrcoef([*steps.real, *steps.imag]) - np.eye(4)).max() < 0.15


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "x", [np.cos(np.arange(1000) / 3), 7 * np.exp(1j * np.arange(2000).reshape(2, -1) / 3)]
)
def test_a_mishap_damages_its_own_stretch_of_any_signal(kind, x):
    added = mishap(x.copy(), np.random.default_rng(1), kind, height=20)
    touched = np.sum(np.abs(np.atleast_2d(added)[0]) > 1e-9)
    local = {"first_sample": 1, "last_sample": 1, "spike": 1, "dropout": 40, "burst": 40}
    assert added.shape == x.shape and added.dtype == x.dtype
    assert touched == local[kind] if kind in local else touched > 140
