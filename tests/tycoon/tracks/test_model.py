"""The track solver's kernels against dense algebra, SciPy and exhaustive search."""

from itertools import pairwise, product

import numpy as np
import pytest
from scipy.interpolate import BSpline
from scipy.linalg import block_diag
from scipy.signal import detrend
from scipy.stats import norm

from tycoon.tracks.constants import Constants, Penalties, Priors
from tycoon.tracks.model import banded, segments, shapes, smoothness, waves
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.source_prior import SourcePrior
from tycoon.tracks.model.spline import Spline
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.viterbi import ABSENT, best_path, stretches

SEEDS = range(4)


def design(size, spacing, length):
    knots = (np.arange(size + 4.0) - 3) * spacing
    return BSpline.design_matrix(np.arange(length, dtype=float), knots, 3).toarray()


def test_a_spline_and_its_slope_are_scipys():
    spline = Spline.through(lambda n: np.sin(n / 30), 200, 7, 3, 10.0)
    reference = BSpline((np.arange(len(spline.coefficients) + 4.0) - 3) * 7, spline.coefficients, 3)
    n = np.arange(200.0)
    np.testing.assert_allclose(banded.evaluate(spline.coefficients, 7, 200), reference(n), atol=1e-12)
    np.testing.assert_allclose(spline.slope(n + 0.3), reference(n + 0.3, nu=1), atol=1e-12)
    np.testing.assert_allclose(spline.at(n), np.sin(n / 30), atol=1e-4)


@pytest.mark.parametrize("order", [2, 3])
def test_a_step_is_the_gaussian_posterior(order):
    rng = np.random.default_rng(order)
    weight, data, precision = rng.uniform(1, 5, 120), rng.standard_normal(120), 30.0
    start = Spline.through(lambda n: 0 * n, 120, 6, order, 1.0)._replace(precision=precision)
    size = len(start.coefficients)
    basis, penalty = design(size, 6, 120), np.diff(np.eye(size), order, axis=0)
    information = basis.T @ (weight[:, None] * basis)
    covariance = np.linalg.inv(information + precision * penalty.T @ penalty)

    found = smoothness.gauss_newton_step(start, weight, weight * data, Priors())
    np.testing.assert_allclose(found.coefficients, covariance @ basis.T @ (weight * data), atol=1e-4)
    assert found.dof == pytest.approx(np.trace(covariance @ information), rel=1e-4)
    deviation = np.sqrt(np.diag(basis @ covariance @ basis.T))[::6]
    np.testing.assert_allclose(found.posterior_sd(np.arange(0.0, 120, 6)), deviation, rtol=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cost_of_a_sinusoid_is_laplaces_approximation_to_its_evidence(seed):
    """With Gaussian priors, known noise and no credit. The search takes under 1 nat for no difference."""
    n, variance, band = np.arange(240.0), 0.04, (0.0, 0.5)
    x = (1.4 + 0.3 * np.sin(n / 60)) * np.cos(n + 1.5 * np.sin(n / 70))
    x += variance**0.5 * np.random.default_rng(seed).standard_normal(240)
    constants = Constants(
        priors=Priors(student_dof=1e6), penalties=Penalties(path_credit=0.0, stiffest_credit=0.0)
    )
    ones, prior = np.ones((1, 240)), SourcePrior(band)
    problem = Problem(x[None, None], ones, ones, 0, band, (prior,), np.array([variance]), constants, 1e-12)
    guess = Track.from_phase(problem, prior, lambda n: n + 1.5 * np.sin(n / 70), slice(0, 240), 40, 20)
    fit = Explanation.empty(problem).replace([], [guess])
    for _ in range(30):
        fit = fit.refit(fit.tracks)

    splines = envelope, phase = fit.tracks[0].envelope, fit.tracks[0].phase
    assert envelope.modulation_frequency == phase.modulation_frequency == 0
    bases = [design(len(each.coefficients), each.spacing, 240) for each in splines]
    amplitude, angle = bases[0] @ envelope.coefficients, bases[1] @ phase.coefficients
    residual = detrend(x - amplitude * np.cos(angle))
    jacobian = np.hstack(
        [np.cos(angle)[:, None] * bases[0], -(amplitude * np.sin(angle))[:, None] * bases[1]]
    )
    differences = [np.diff(np.eye(len(each.coefficients)), each.difference_order, axis=0) for each in splines]
    hessian = jacobian.T @ jacobian / variance
    hessian += block_diag(*(each.precision * d.T @ d for each, d in zip(splines, differences, strict=True)))
    log_prior = sum(
        norm.logpdf(d @ each.coefficients, scale=each.precision**-0.5).sum()
        for each, d in zip(splines, differences, strict=True)
    )
    # The priors are flat on the first coefficients: over the envelope's size twice, a turn, and the band.
    log_prior -= np.log(np.mean(amplitude**2)) + np.log(2 * np.pi) + np.log(np.pi * phase.spacing)
    log_volume = -np.linalg.slogdet(hessian / (2 * np.pi))[1] / 2
    log_evidence = -residual @ residual / (2 * variance) + log_prior + log_volume
    assert fit.cost == pytest.approx(constants.penalties.source - log_evidence, abs=0.5)


def smoothed(data, sd, **held):
    spline, weight = Spline.through(lambda n: 0 * n, len(data), 4, 2, 4.0), np.full(len(data), sd**-2)
    n = np.arange(float(len(data)))
    for _ in range(30):
        spline = smoothness.gauss_newton_step(
            spline._replace(**held), weight, weight * (data - spline.at(n)), Priors()
        )
    return spline


def test_one_step_crosses_from_a_rough_prior_to_the_straight_line_of_least_squares():
    n = np.arange(600.0)
    data, weight = n / 600 + 0.1 * np.random.default_rng(0).standard_normal(600), np.full(600, 100.0)
    rough = smoothness.gauss_newton_step(
        Spline.through(lambda n: 0 * n, 600, 4, 2, 4.0), weight, weight * data, Priors()
    )
    line = smoothness.gauss_newton_step(rough, weight, weight * (data - rough.at(n)), Priors())
    assert rough.dof > 30
    np.testing.assert_allclose(line.at(n), np.polyval(np.polyfit(n, data, 1), n), atol=1e-3)


def test_the_evidence_sets_the_smoothness():
    n, noise = np.arange(600.0), 0.1 * np.random.default_rng(0).standard_normal(600)
    line, wave = smoothed(n / 600 + noise, 0.1), smoothed(np.sin(n / 8) + noise, 0.1)
    assert line.dof < 5 and wave.dof > 2 * 600 / (16 * np.pi)
    assert np.std(wave.at(n) - np.sin(n / 8)) < 0.05
    assert wave.modulation_frequency == pytest.approx(4 / 8, rel=0.1)


def test_a_corner_does_not_roughen_the_rest_of_a_curve():
    n = np.arange(1200.0)
    corner = np.abs(n - 600) / 20
    data = corner + 0.1 * np.random.default_rng(1).standard_normal(1200)
    heavy_tailed, gaussian = smoothed(data, 0.1), smoothed(data, 0.1, student_weights=np.ones(0))
    assert heavy_tailed.dof < gaussian.dof
    assert np.std(heavy_tailed.at(n) - corner) < np.std(gaussian.at(n) - corner)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_harmonics_evidence_is_the_gaussian_integral(seed):
    rng = np.random.default_rng(seed)
    diagonal, beside = rng.uniform(4, 6, 20), np.r_[0, rng.uniform(0, 1, 19), 0]
    vector = rng.standard_normal(20) + 1j * rng.standard_normal(20) + 3
    data = np.diag(diagonal) + np.diag(beside[1:-1], 1) + np.diag(beside[1:-1], -1)
    lags = np.abs(np.subtract.outer(np.arange(20), np.arange(20)))
    for drift, found in zip(
        shapes._DECORRELATIONS, shapes._factorise.py_func(diagonal, beside, vector, 0.7)[0], strict=True
    ):
        prior = 0.7 * (1 - drift) ** lags
        widened = np.eye(20) + prior @ data
        expected = (vector.conj() @ np.linalg.solve(widened, prior @ vector)).real / 2
        assert found == pytest.approx(expected - np.linalg.slogdet(widened)[1], abs=1e-3)


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("parts", [1, 2])
def test_a_wave_and_its_derivative_by_phase(parts, whole):
    rng = np.random.default_rng(parts)
    phase, amplitudes = np.cumsum(rng.uniform(0, 1, 50)) + 1e4, rng.standard_normal((3, 2, 6, 2)) @ [1, 1j]
    lines = [[np.interp(np.arange(50), 10 * np.arange(6), row) for row in each] for each in amplitudes]
    orders = np.array([1, 2, 3 if whole else 3.585])[:, None, None] * 1.0
    carriers = waves.carriers(phase, orders.ravel()[: 1 if whole else 3])
    terms = np.array(lines) * np.exp(1j * orders * phase)
    found = waves.synthesise(carriers, orders.ravel(), amplitudes, 10, np.ones((3, 2, 5)), parts, np.ones(50))
    for got, total in zip(found, (terms.sum(axis=0), (1j * orders * terms).sum(axis=0)), strict=True):
        np.testing.assert_allclose(got, np.stack([total.real, total.imag], axis=1)[:, :parts], atol=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_segments_of_a_variance_are_the_cheapest_of_all(seed):
    rng = np.random.default_rng(seed)
    counts = rng.integers(5, 40, 9).astype(float)
    energy = rng.chisquare(counts) * rng.choice([1, 4, 30], 9)

    def cost(cuts):
        ends = [0, *np.flatnonzero(cuts) + 1, 9]
        pieces = [(counts[a:b].sum(), energy[a:b].sum()) for a, b in pairwise(ends)]
        return sum(n / 2 * np.log(e / n) for n, e in pieces) + 8 * sum(cuts)

    variance, price = segments.piecewise_variance(energy, counts, 8.0)
    assert counts @ np.log(variance) / 2 + price == pytest.approx(min(map(cost, product((0, 1), repeat=8))))


def test_outliers_and_missing_samples_lose_their_weight():
    x, count = np.random.default_rng(0).standard_normal(800) * np.repeat([1, 5], 400), np.ones(800)
    x[100], x[200], count[200] = 40, 0, 0
    variance, weight, _ = segments.level_in_time(x**2, count, 8, 8.0, 6.0)
    assert variance[[50, 700]] == pytest.approx([1, 25], rel=0.2)
    assert weight[100] < 0.01 and weight[200] == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_the_best_path_is_the_best_of_all(seed):
    score, moves = np.random.default_rng(seed).normal(0, 2, (6, 4)).astype(np.float32), np.array([0, 0.5])

    def total(path):
        steps = np.abs(np.diff(path))
        return score[np.arange(6), path].sum() - np.where(steps < 2, 0.5 * steps, 3).sum()

    best = max(total(np.array(path)) for path in product(range(4), repeat=6))
    assert total(best_path(score, moves, 3.0, np.inf, False)) == pytest.approx(best)


def test_a_path_is_absent_where_it_scores_too_little():
    score = np.repeat([-1, 1, -1, 2, -1], 20).astype(np.float32)[:, None]
    assert stretches(best_path(score, np.zeros(1), np.inf, 5.0, False)) == [slice(20, 40), slice(60, 80)]
    assert (best_path(score, np.zeros(1), np.inf, 50.0, True) == ABSENT).all()
