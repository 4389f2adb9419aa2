"""Kinds of signal from other fields, and the Cramér–Rao bound."""

import numpy as np
import pytest

import tycoon
from experiments.metrics.blunder import blunder
from experiments.signals.hard_cases import HARD_CASES
from experiments.signals.stress import stress


def rates_of(tfr):
    return sorted(np.nanmedian(each.frequency) for each in tfr.components)


@pytest.mark.parametrize("kind", HARD_CASES)
def test_a_hard_case_gives_its_lines_and_no_other_source(kind):
    truth = stress(np.random.default_rng(1), kind)
    tfr = tycoon.track_transform(truth.samples, truth.fs)
    assert blunder(tfr, truth) == 0
    assert len(tfr.sources) == (2 if kind == "reeds" else len(truth.components))


@pytest.mark.parametrize(
    ("step", "kind", "seed"), [("bursts", "spindles", 1), ("cycles", "breaths", 6), ("lines", "tides", 1)]
)
def test_a_hard_case_is_lost_without_its_step(step, kind, seed):
    truth = stress(np.random.default_rng(seed), kind)
    assert blunder(tycoon.track_transform(truth.samples, truth.fs, effort={"without": [step]}), truth) == 1


def test_two_tones_that_stop_early_are_parted():
    n = np.arange(2000)
    x = (np.cos(2 * np.pi * 0.1 * n) + 0.7 * np.cos(2 * np.pi * 0.1025 * n + 1)) * (n < 1400)
    x += 0.02 * np.random.default_rng(0).standard_normal(2000)
    assert rates_of(tycoon.track_transform(x, 1)) == pytest.approx([0.1, 0.1025], abs=1e-4)


@pytest.mark.parametrize("rates", [(0.083, 0.09, 0.095), (0.1, 0.1, 0.1)])
def test_nothing_is_present_between_bursts(rates):
    n = np.arange(1800)
    x = 0.1 * np.random.default_rng(0).standard_normal(1800)
    for rate, centre in zip(rates, (300, 900, 1500), strict=True):
        x += np.exp(-0.5 * ((n - centre) / 50) ** 2) * np.cos(2 * np.pi * rate * n)
    present = np.array([source.present for source in tycoon.track_transform(x, 1).sources])
    assert present[:, [300, 900, 1500]].sum(axis=0).tolist() == [1, 1, 1]
    assert not present[:, [600, 1200]].any()


@pytest.mark.parametrize("channels", [1, 2])
def test_two_modes_are_parted_after_a_blow(channels):
    n, rng = np.arange(2000), np.random.default_rng(0)
    modes = np.exp(-n / 900) * (n > 150) * np.cos(2 * np.pi * np.outer([0.171, 0.1725], n))
    x = np.array([[1, 0.6], [-0.4, 1]])[:channels] @ modes + 0.01 * rng.standard_normal((channels, 2000))
    assert rates_of(tycoon.track_transform(x, 1)) == pytest.approx([0.171, 0.1725], abs=1e-4)


def test_a_tone_60_db_down_survives_decimation_and_the_floor():
    n = np.arange(2000)
    x = np.cos(0.2 * n + 5 * np.sin(n / 200)) + 1e-3 * np.cos(2 * n)
    x += 1e-4 * np.random.default_rng(0).standard_normal(2000)
    assert rates_of(tycoon.track_transform(x, 2 * np.pi)) == pytest.approx([0.2, 2], abs=0.01)


def test_a_complex_chirp_comes_back_once():
    t = np.arange(1500) / 1000
    x = np.exp(2j * np.pi * (-300 * t + 200 * t**2))
    x += 0.7 * np.exp(2j * np.pi * (220 * t + 40 / 9 * np.sin(9 * t)))
    chirp, _ = tycoon.track_transform(x, 1000).components
    np.testing.assert_allclose(chirp.frequency, 400 * t - 300, atol=1)


@pytest.mark.parametrize(("degree", "snr_db"), [(2, 20), (2, -3), (2, -6), (3, 10)])
def test_a_polynomial_phase_is_within_3_db_of_the_cramer_rao_bound(degree, snr_db):
    length, snr, errors, covered = 500, 10 ** (snr_db / 10), [], []
    powers = np.arange(degree + 1)[:, None]
    basis = (np.arange(length) / length) ** powers
    slopes = powers * np.roll(basis, 1, axis=0) / (2 * np.pi * length)
    bound = np.mean(np.sum(slopes * np.linalg.solve(snr * basis @ basis.T, slopes), axis=0))
    for rng in map(np.random.default_rng, range(8)):
        theta = 2 * np.pi * length * rng.uniform([0, 0.05, 0.03, 0.02], [1, 0.1, 0.1, 0.05])[: degree + 1]
        x = np.cos(theta @ basis) + rng.standard_normal(length) / np.sqrt(2 * snr)
        [found] = tycoon.track_transform(x, 1).components
        errors.append(found.frequency - theta @ slopes)
        covered.append(np.abs(errors[-1]) < 1.96 * found.frequency_sd)
    assert np.mean(np.square(errors)) < 2 * bound
    assert np.mean(covered) > 0.85
