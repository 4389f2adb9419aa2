"""Penalised least squares for a cubic B-spline on even knots, in time linear in its length.

    (Bᵀ W B + Dᵀ Λ D) θ = Bᵀ W z

B holds the basis functions at the samples, W their weights, and D a stencil of differences. Sample n lies in
knot interval n // spacing. A symmetric banded matrix holds H[i, i − k] at [i + PAD, k], with PAD rows of
zeros at either end. Unsigned indices spare Numba's test for negative ones, which would stop vectorisation.
"""

import math

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import in_order, piece, summing

PAD = 4


@piece
def _basis(spacing: int) -> Real:
    """4 × spacing: the splines that are not zero in an interval."""
    basis = np.empty((4, spacing))
    for j in range(spacing):
        u, v = j * (1 / spacing), 1 - j * (1 / spacing)
        basis[0, j], basis[1, j] = v * v * v * (1 / 6), 2 / 3 - u * u * (1 - u / 2)
        basis[3, j], basis[2, j] = u * u * u * (1 / 6), 2 / 3 - v * v * (1 - v / 2)
    return basis


@in_order
def evaluate(coefficients: Real, spacing: int, length: int) -> Real:
    basis, out = _basis(spacing), np.empty(length)
    for i in range(len(coefficients) - 3):
        first = np.uint64(i * spacing)
        c0, c1, c2, c3 = coefficients[i], coefficients[i + 1], coefficients[i + 2], coefficients[i + 3]
        for j in range(np.uint64(min(spacing, length - i * spacing))):
            out[first + j] = c0 * basis[0, j] + c1 * basis[1, j] + c2 * basis[2, j] + c3 * basis[3, j]
    return out


@in_order
def sample(coefficients: Real, positions: Real) -> tuple[Real, Real]:
    """Values and slopes at `positions`, in knots. Beyond its ends the spline goes on as a straight line."""
    values, slopes, c = np.empty(len(positions)), np.empty(len(positions)), coefficients
    for n in range(len(positions)):
        inside = min(max(positions[n], 0.0), len(c) - 3.0)
        i = min(int(inside), len(c) - 4)
        u = inside - i
        v = 1 - u
        b0, b3 = v * v * v * (1 / 6), u * u * u * (1 / 6)
        d0, d1, d2 = c[i + 1] - c[i], c[i + 2] - c[i + 1], c[i + 3] - c[i + 2]
        slopes[n] = v * v / 2 * d0 + (0.5 + u * v) * d1 + u * u / 2 * d2
        value = c[i + 1] - b0 * d0 + (2 / 3 - v * v + 3 * b0) * d1 + b3 * (d1 + d2)
        values[n] = value + slopes[n] * (positions[n] - inside)
    return values, slopes


@summing
def normal_equations(weight: Real, descent: Real, spacing: int, size: int) -> tuple[Real, Real]:
    """The banded matrix Σ weight · b bᵀ, and the vector Σ descent · b."""
    basis = _basis(spacing)
    matrix, vector = np.zeros((size + 2 * PAD, PAD + 1)), np.zeros(size + 2 * PAD)
    for interval in range(size - 3):
        first, i = np.uint64(interval * spacing), interval + PAD
        h00 = h10 = h11 = h20 = h21 = h22 = h30 = h31 = h32 = h33 = g0 = g1 = g2 = g3 = 0.0
        for j in range(np.uint64(min(spacing, len(weight) - interval * spacing))):
            w, p = weight[first + j], descent[first + j]
            b0, b1, b2, b3 = basis[0, j], basis[1, j], basis[2, j], basis[3, j]
            w0, w1, w2 = w * b0, w * b1, w * b2
            h00, h10, h20, h30 = h00 + w0 * b0, h10 + w0 * b1, h20 + w0 * b2, h30 + w0 * b3
            h11, h21, h31 = h11 + w1 * b1, h21 + w1 * b2, h31 + w1 * b3
            h22, h32, h33 = h22 + w2 * b2, h32 + w2 * b3, h33 + w * b3 * b3
            g0, g1, g2, g3 = g0 + p * b0, g1 + p * b1, g2 + p * b2, g3 + p * b3
        rows = (h00, 0.0, 0.0, 0.0), (h11, h10, 0.0, 0.0), (h22, h21, h20, 0.0), (h33, h32, h31, h30)
        for a in range(4):
            vector[i + a] += (g0, g1, g2, g3)[a]
            for k in range(4):
                matrix[i + a, k] += rows[a][k]
    return matrix, vector


@piece
def correlate(coefficients: Real, stencil: Real) -> Real:
    """stencil ⋆ coefficients, at each place where the stencil fits."""
    out = np.zeros(len(coefficients) - len(stencil) + 1)
    for a in range(len(stencil)):
        for i in range(np.uint64(len(out))):
            out[i] += stencil[a] * coefficients[i + np.uint64(a)]
    return out


@piece
def add_penalty(matrix: Real, vector: Real, stencil: Real, weights: Real, values: Real) -> None:
    """Add the Hessian and the descent of ½ Σ weights · values², whose gradient is the stencil."""
    for a in range(len(stencil)):
        first = np.uint64(a + PAD)
        for i in range(np.uint64(len(weights))):
            vector[first + i] -= stencil[a] * weights[i] * values[i]
        for k in range(np.uint64(a + 1)):
            factor = stencil[a] * stencil[a - np.int64(k)]
            for i in range(np.uint64(len(weights))):
                matrix[first + i, k] += factor * weights[i]


@piece
def solve(matrix: Real, vector: Real, least_pivot: float) -> tuple[Real, Real, float]:
    """H⁻¹ vector, the band of H⁻¹ (entry [i, i + k] at [i + PAD, k]), and log det H.

    H = L D Lᵀ, and the band of its inverse comes from Takahashi's recurrence. The inputs are overwritten.
    """
    h, y, size = matrix, vector, len(vector) - 2 * PAD
    log_determinant, product = 0.0, 1.0
    for i in range(PAD, size + PAD):
        u4 = h[i, 4]
        u3 = h[i, 3] - u4 * h[i - 3, 1]
        u2 = h[i, 2] - u4 * h[i - 2, 2] - u3 * h[i - 2, 1]
        u1 = h[i, 1] - u4 * h[i - 1, 3] - u3 * h[i - 1, 2] - u2 * h[i - 1, 1]
        l1, l2, l3, l4 = u1 * h[i - 1, 0], u2 * h[i - 2, 0], u3 * h[i - 3, 0], u4 * h[i - 4, 0]
        pivot = max(h[i, 0] - u4 * l4 - u3 * l3 - u2 * l2 - u1 * l1, least_pivot)
        h[i, 0], h[i, 1], h[i, 2], h[i, 3], h[i, 4] = 1 / pivot, l1, l2, l3, l4
        y[i] -= l4 * y[i - 4] + l3 * y[i - 3] + l2 * y[i - 2] + l1 * y[i - 1]
        product *= pivot
        if i % 8 == 0:
            log_determinant, product = log_determinant + math.log(product), 1.0
    s = np.zeros((len(h), PAD + 1))
    for i in range(size + PAD - 1, PAD - 1, -1):
        l1, l2, l3, l4 = h[i + 1, 1], h[i + 2, 2], h[i + 3, 3], h[i + 4, 4]
        y[i] = y[i] * h[i, 0] - l4 * y[i + 4] - l3 * y[i + 3] - l2 * y[i + 2] - l1 * y[i + 1]
        s1 = -(l1 * s[i + 1, 0] + l2 * s[i + 1, 1] + l3 * s[i + 1, 2] + l4 * s[i + 1, 3])
        s2 = -(l1 * s[i + 1, 1] + l2 * s[i + 2, 0] + l3 * s[i + 2, 1] + l4 * s[i + 2, 2])
        s3 = -(l1 * s[i + 1, 2] + l2 * s[i + 2, 1] + l3 * s[i + 3, 0] + l4 * s[i + 3, 1])
        s4 = -(l1 * s[i + 1, 3] + l2 * s[i + 2, 2] + l3 * s[i + 3, 1] + l4 * s[i + 4, 0])
        s[i, 0] = h[i, 0] - (l1 * s1 + l2 * s2 + l3 * s3 + l4 * s4)
        s[i, 1], s[i, 2], s[i, 3], s[i, 4] = s1, s2, s3, s4
    return y[PAD:-PAD], s, log_determinant + math.log(product)


@piece
def log_evidences(data: Real, vector: Real, penalty: Real, descent: Real, factors: Real) -> Real:
    """For each factor λ: (vᵀ P⁻¹ v − log det P) / 2, where P = data + λ penalty and v = vector + λ descent.

    This is the forward pass of `solve`, for all the factors side by side, which vectorises.
    """
    lanes = len(factors)
    # The last four rows of the factorisation, in a ring: 1 / D, three entries of L, and L⁻¹ v.
    ring, out, product = np.zeros((4, 5, lanes)), np.zeros(lanes), np.ones(lanes)
    for i in range(PAD, len(vector) - PAD):
        a, b, c, d = (i - 1) & 3, (i - 2) & 3, (i - 3) & 3, i & 3
        h0, h1, h2, h3, g = data[i, 0], data[i, 1], data[i, 2], data[i, 3], vector[i]
        p0, p1, p2, p3, p4 = penalty[i, 0], penalty[i, 1], penalty[i, 2], penalty[i, 3], penalty[i, 4]
        for j in range(lanes):
            factor = factors[j]
            u4 = factor * p4
            u3 = h3 + factor * p3 - u4 * ring[c, 1, j]
            u2 = h2 + factor * p2 - u4 * ring[b, 2, j] - u3 * ring[b, 1, j]
            u1 = h1 + factor * p1 - u4 * ring[a, 3, j] - u3 * ring[a, 2, j] - u2 * ring[a, 1, j]
            l1, l2, l3, l4 = u1 * ring[a, 0, j], u2 * ring[b, 0, j], u3 * ring[c, 0, j], u4 * ring[d, 0, j]
            pivot = h0 + factor * p0 - u4 * l4 - u3 * l3 - u2 * l2 - u1 * l1
            y = g + factor * descent[i] - l4 * ring[d, 4, j] - l3 * ring[c, 4, j]
            y -= l2 * ring[b, 4, j] + l1 * ring[a, 4, j]
            inverse = 1 / pivot
            ring[d, 0, j], ring[d, 1, j], ring[d, 2, j], ring[d, 3, j], ring[d, 4, j] = inverse, l1, l2, l3, y
            out[j], product[j] = out[j] + y * y * inverse, product[j] * max(pivot, 0.0)
        if i % 8 == 0 or i == len(vector) - PAD - 1:
            for j in range(lanes):
                out[j], product[j] = out[j] - (math.log(product[j]) if product[j] > 0 else np.inf), 1.0
    return out / 2


@in_order
def variances(covariance: Real, stencil: Real) -> Real:
    """The variance of stencil ⋆ coefficients at each place where the stencil fits."""
    out = np.zeros(len(covariance) - 2 * PAD - len(stencil) + 1)
    for a in range(len(stencil)):
        for b in range(a, len(stencil)):
            factor = stencil[a] * stencil[b] * (1 if a == b else 2)
            for i in range(len(out)):
                out[i] += factor * covariance[i + a + PAD, b - a]
    return out


@piece
def leverages(covariance: Real, data: Real) -> Real:
    """The diagonal of covariance · data: the degrees of freedom that each coefficient takes."""
    out = np.empty(len(data) - 2 * PAD)
    for i in range(PAD, len(data) - PAD):
        total = covariance[i, 0] * data[i, 0]
        for k in range(1, 4):
            total += covariance[i, k] * data[i + k, k] + covariance[i - k, k] * data[i, k]
        out[i - PAD] = total
    return out


@in_order
def subtract_trend(x: Real, weight: Real, spacing: int, out: Real) -> None:
    """Less the spline that fits best, or a line if `spacing` is 0. It is 0 where the weight is."""
    length = len(x)
    for n in range(length):
        out[n] = weight[n] * x[n]
    step = spacing or length
    size = (length - 1) // step + 4
    matrix, vector = normal_equations(weight, out, step, size)
    # A slight penalty on bending bridges gaps, and a strong one leaves only a line.
    typical, stencil = 1e-30, np.empty(3)
    for i in range(len(matrix)):
        typical += matrix[i, 0] / size
    stencil[0], stencil[1], stencil[2] = 1, -2, 1
    precision, flat = np.empty(size - 2), np.zeros(size - 2)
    for i in range(size - 2):
        precision[i] = (
            1e-7 * min(matrix[i + PAD + 1, 0] + 1e-6 * typical, typical) if spacing else 1e5 * typical
        )
    add_penalty(matrix, vector, stencil, precision, flat)
    trend = evaluate(solve(matrix, vector, 1e-16 * typical)[0], step, length)
    for n in range(length):
        out[n] = x[n] - trend[n] if weight[n] else 0.0
