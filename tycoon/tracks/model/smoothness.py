"""The prior on a spline's coefficients θ, and a Gauss–Newton step that also tunes that prior.

The *modulation* m is the frequency, for a phase φ (the first difference of θ), or an envelope A itself.
It is an autoregression of order two, that is an oscillator of frequency Ω and damping ratio ζ:

    e_k = m_(k+1) − 2 ρ cos(Ω √(1 − ζ²)) m_k + ρ² m_(k−1),   ρ = exp(−ζ Ω),   or  e = D θ
    e_k ~ Normal(0, 1 / λ u_k),   u_k ~ Gamma(ν / 2, ν / 2)

So the innovations e follow Student's t. They are taken about their straight line. For Ω = 0 this is the
P-spline's penalty on φ‴ or A″. A `periodic` prior has ζ = 0, and m one difference higher, so that a
vibrato may ride on a slow drift. With the data's curvature H, the posterior's precision is P = H + λ Dᵀ U D:

    dof = trace(P⁻¹ H)
    KL  = (λ Σ u e² + log det P − Σ log λ u_k − dof) / 2 + the prior of u
    λ  ← (dof − unpenalised) / Σ u e²               (MacKay's evidence update)
    u_k ← (ν + 1) / (ν + λ E[e_k²])

That update is slow, and a curve's own wiggles would confirm any Ω. So before each step the evidence is
compared on a ladder of λ, up to the stiffest, both at the Ω that the curve shows and at Ω = 0.
"""

import math

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import in_order, piece
from tycoon.tracks.constants import Priors
from tycoon.tracks.model import banded
from tycoon.tracks.model.segments import total
from tycoon.tracks.model.spline import Spline

# The limits of λ, over the data's curvature at a knot. Below, the curve is not determined where the data are
# silent; above, the factorisation loses its digits.
_MIN_PRECISION, _MAX_PRECISION = 1e-3, 1e11
# MacKay's update is slow to cross orders of magnitude, so λ is also tried at these multiples.
_LADDER = np.array([1, 1e-6, 1e-3, 0.05, 8, 1e2, 1e4, 1e14])
# A curve with fewer degrees of freedom shows no frequency of modulation.
MIN_MODULATED_DOF = 8


def gauss_newton_step(
    spline: Spline,
    curvature: Real,
    descent: Real,
    priors: Priors,
    stiffest_credit: float = 0.0,
    slopes: tuple[float, float] = (-np.inf, np.inf),
    prior_mean: Real | None = None,
) -> Spline:
    """Given the misfit's curvature and negative gradient at each sample. The slope stays within `slopes`."""
    frequency = spline.modulation_frequency
    if spline.is_fitted:
        frequency = -1.0 if spline.periodic or spline.dof > MIN_MODULATED_DOF else 0.0
    coefficients, *posterior = _gauss_newton_step(
        spline.coefficients,
        spline.coefficients if prior_mean is None else spline.coefficients - prior_mean,
        curvature,
        descent,
        spline.spacing,
        spline.unpenalised,
        0.0 if spline.periodic else priors.damping,
        priors.student_dof,
        stiffest_credit,
        spline.is_fitted,
        frequency,
        spline.precision or -((spline.initial_smoothing / spline.spacing) ** (2.0 * spline.difference_order)),
        spline.student_weights,
        slopes[0] * spline.spacing,
        slopes[1] * spline.spacing,
    )
    return Spline._make((coefficients, *spline[1:6], *posterior))


@in_order
def _gauss_newton_step(
    theta: Real,
    centred: Real,
    curvature: Real,
    descent: Real,
    spacing: int,
    unpenalised: int,
    damping: float,
    nu: float,
    credit: float,
    is_fitted: bool,
    frequency: float,
    precision: float,
    student_weights: Real,
    low: float,
    high: float,
) -> tuple[Real, float, float, Real, Real, Real, float, float]:
    """The new θ, and the fields of a `Spline` from Ω on. A negative `frequency` is to be estimated."""
    count, modulation = len(theta) - unpenalised, _difference(centred, unpenalised - 2)
    typical = (total(curvature, 0, len(curvature)) + _MIN_PRECISION) / len(theta)
    precision = precision if precision > 0 else -precision * typical
    # Smoothing over ten times the length is enough.
    stiffest = min(_MAX_PRECISION, (10.0 * count) ** (2 * unpenalised)) * typical
    precision = min(max(precision, _MIN_PRECISION * typical), stiffest)
    penalty = student_weights.copy() if len(student_weights) == count else np.ones(count)
    data, vector = banded.normal_equations(curvature, descent, spacing, len(theta))
    matrix = data.copy()
    for i in range(len(matrix)):
        matrix[i, 0] += _MIN_PRECISION / len(theta)
    if is_fitted:
        frequency, precision = _likeliest_prior(
            matrix,
            vector,
            modulation,
            penalty,
            frequency,
            precision,
            typical,
            stiffest,
            damping,
            unpenalised,
            credit,
        )
    on_modulation, on_theta = _innovation_filters(frequency, damping, unpenalised)
    innovations = _innovations(modulation, on_modulation, frequency)
    for i in range(count):
        penalty[i] *= precision
    banded.add_penalty(matrix, vector, on_theta, penalty, innovations)
    step, covariance, log_determinant = banded.solve(matrix.copy(), vector.copy(), typical / _MAX_PRECISION)
    if high - low < np.inf:
        step = _bound_slope(theta, step, matrix, vector, low, high, 10 * (typical + precision))
    change, leverage = banded.correlate(step, on_theta), banded.leverages(covariance, data)
    posterior_variance = banded.variances(covariance, on_theta)

    roughness, weights_cost, product, next_weights = 0.0, 0.0, 1.0, np.empty(count)
    for i in range(count):
        u, square = penalty[i] / precision, (innovations[i] + change[i]) ** 2
        roughness, weights_cost, product = roughness + u * square, weights_cost + nu * (u - 1), product * u
        next_weights[i] = (nu + 1) / (nu + precision * (square + max(posterior_variance[i], 0.0)))
        if i % 8 == 7 or i == count - 1:  # One logarithm serves eight terms.
            weights_cost, product = weights_cost - (nu + 1) * math.log(product), 1.0
    for i in range(len(theta)):
        step[i] += theta[i]
    dof = total(leverage, 0, len(leverage))
    prior = (
        precision * roughness + weights_cost - count * math.log(precision) - unpenalised * math.log(2 * np.pi)
    )
    mackay = max(dof - unpenalised, _MIN_PRECISION) / (roughness + 1e-300)
    next_precision = min(mackay, precision / _MIN_PRECISION)
    cost = (prior + log_determinant - dof) / 2 - credit * (precision > stiffest / 2)
    cost += _occam_factor(count, frequency, damping, unpenalised, precision / typical)
    return step, frequency, next_precision, next_weights, covariance, leverage, dof, cost


@piece
def _likeliest_prior(
    data: Real,
    vector: Real,
    modulation: Real,
    weights: Real,
    frequency: float,
    precision: float,
    typical: float,
    stiffest: float,
    damping: float,
    unpenalised: int,
    credit: float,
) -> tuple[float, float]:
    """The Ω and λ of greatest evidence: Ω as the curve shows it, or 0; and λ on a ladder."""
    count, best, choice = len(weights), -np.inf, (0.0, precision)
    frequency = _estimate_frequency(modulation) if frequency < 0 else frequency
    factors = np.empty(len(_LADDER))
    for j in range(len(factors)):
        # An undamped oscillator stiffens by degrees, since a stiff one holds on to the Ω that it has.
        rung = _LADDER[j] if damping else min(_LADDER[j], 1.0)
        # It leaps no lower than the data's curvature: the noise that a new track is fitted in may be too low.
        factors[j] = min(max(precision * rung, min(precision, typical)), stiffest)
    for trial in range(2 if frequency and damping else 1):
        omega = 0.0 if trial else frequency
        on_modulation, on_theta = _innovation_filters(omega, damping, unpenalised)
        innovations, roughness = _innovations(modulation, on_modulation, omega), 0.0
        penalty, descent = np.zeros(data.shape), np.zeros(len(vector))
        banded.add_penalty(penalty, descent, on_theta, weights, innovations)
        for i in range(count):
            roughness += weights[i] * innovations[i] * innovations[i]
        evidences = banded.log_evidences(data, vector, penalty, descent, factors)
        for j in range(len(factors)):
            evidence = evidences[j] + (count * math.log(factors[j]) - factors[j] * roughness) / 2
            evidence -= _occam_factor(count, omega, damping, unpenalised, factors[j] / typical)
            evidence += credit * (factors[j] > stiffest / 2)
            if evidence > best:
                best, choice = evidence, (omega, factors[j])
    return choice


@piece
def _occam_factor(count: int, frequency: float, damping: float, unpenalised: int, stiffness: float) -> float:
    """In nats, for the straight line about which a damped oscillator swings, which is fitted for free.

    The oscillator's first two values pay for a line. But they fix it only over a radian, and the whole curve
    fixes it more finely: the more so, the more the prior outweighs the data at Ω.
    """
    if not damping:
        return 0.0
    return 2 * math.log(1 + count * frequency / 2.5) + math.log1p(stiffness * frequency ** (2 * unpenalised))


@piece
def _innovations(modulation: Real, stencil: Real, frequency: float) -> Real:
    innovations = banded.correlate(modulation, stencil)
    if frequency:
        _remove_line(innovations)
    return innovations


@piece
def _bound_slope(
    theta: Real, step: Real, matrix: Real, vector: Real, low: float, high: float, weight: float
) -> Real:
    """Solve again, with a quadratic penalty on each difference of θ that the step takes out of bounds.

    A spline's slope is an average of these differences, so it is then in bounds everywhere.
    """
    stencil, weights, excess = np.empty(2), np.zeros(len(theta) - 1), np.zeros(len(theta) - 1)
    stencil[0], stencil[1] = -1, 1
    for _ in range(4):
        violated = False
        for i in range(len(weights)):
            rise = theta[i + 1] + step[i + 1] - theta[i] - step[i]
            if not weights[i] and not low <= rise <= high:
                weights[i], violated = weight, True
                excess[i] = theta[i + 1] - theta[i] - min(max(rise, low), high)
        if not violated:
            break
        bounded_matrix, bounded_vector = matrix.copy(), vector.copy()
        banded.add_penalty(bounded_matrix, bounded_vector, stencil, weights, excess)
        step = banded.solve(bounded_matrix, bounded_vector, weight * 1e-16)[0]
    return step


@piece
def _difference(values: Real, times: int) -> Real:
    out = values.copy()
    for done in range(times):
        for i in range(len(out) - 1 - done):
            out[i] = out[i + 1] - out[i]
    return out[: len(out) - times]


@piece
def _remove_line(values: Real) -> None:
    size = float(len(values))
    middle, mean, slope = (size - 1) / 2, total(values, 0, len(values)) / size, 0.0
    for i in range(len(values)):
        slope += (i - middle) * (values[i] - mean)
    slope *= 12 / (size * size * size - size + 1e-9)
    for i in range(len(values)):
        values[i] -= mean + slope * (i - middle)


@piece
def _estimate_frequency(modulation: Real) -> float:
    """The Ω at which m[k − 1] + m[k + 1] is nearest to 2 cos Ω · m[k]: linear prediction of one sinusoid."""
    if len(modulation) < MIN_MODULATED_DOF:
        return 0.0
    inner, correlation, energy = modulation[2:-2].copy(), 0.0, 1e-300
    _remove_line(inner)
    for i in range(len(inner)):
        correlation += inner[i] * (modulation[i + 1] + modulation[i + 3])
        energy += inner[i] * inner[i]
    return math.acos(min(max(correlation / (2 * energy), -1.0), 1.0))


@piece
def _innovation_filters(frequency: float, damping: float, unpenalised: int) -> tuple[Real, Real]:
    """The stencils that give e from m, and from θ."""
    radius, on_modulation, on_theta = math.exp(-damping * frequency), np.empty(3), np.zeros(unpenalised + 1)
    on_theta[0] = on_modulation[0] = radius * radius
    on_theta[1] = on_modulation[1] = -2 * radius * math.cos(frequency * math.sqrt(1 - damping * damping))
    on_theta[2] = on_modulation[2] = 1.0
    for _ in range(unpenalised - 2):
        for a in range(unpenalised, -1, -1):
            on_theta[a] = (on_theta[a - 1] if a else 0.0) - on_theta[a]
    return on_modulation, on_theta
