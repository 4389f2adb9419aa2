"""The demodulated difference, with a whole FISTA iteration fused into one pass over memory.

A grid is float32 [time, (real, imaginary), row], with rows padded by zeros to a multiple of WIDTH.
`turn` holds, for each row, cos and sin of half a sample's rotation, and 1 (0 on the padding).
`chirp` is [time - 1, 1 or padded rows], in rows a sample. Scratch planes have a vector of zeros on
each side, so differences across rows need no special case at the edges.
"""

from typing import Any

import numpy as np

from tycoon.arrays import Real, Single
from tycoon.grid.lanes import WIDTH, load, maximum, prefetch, splat, sqrt, store, total, where_positive
from tycoon.jit import borrowed, inlined, kernel

Lanes = Any
# Complex scratch planes. The extrapolated column alternates between planes 0 and 1.
_SUM, _GAP, _WEIGHTED, _CARRY, _STEPPED = 2, 3, 4, 5, 6
SCRATCH_PLANES = 7
# Newton's method on a column's pull ends with a step below this share of the threshold.
_PULL_TOLERANCE, _MOST_NEWTON_STEPS = 0.1, 20


@inlined
def _read(array: Single, at: int, size: int) -> tuple[Lanes, Lanes]:
    return load(array, at), load(array, at + size)


@inlined
def _write(array: Single, at: int, size: int, re: Lanes, im: Lanes) -> None:
    store(array, at, re)
    store(array, at + size, im)


@inlined
def _plane(index: int, size: int) -> int:
    return 2 * index * size + WIDTH


@inlined
def _slope(scratch: Single, at: int, size: int) -> tuple[Lanes, Lanes]:
    """The row above minus the row below."""
    above, below = _read(scratch, at + 1, size), _read(scratch, at - 1, size)
    return above[0] - below[0], above[1] - below[1]


@inlined
def _meet(scratch: Single, turn: Single, n: int, earlier: Any, later: Any) -> None:
    """Rotate two columns to the instant between them, and keep their sum and their difference."""
    rows, size = turn.shape[1], scratch.shape[1]
    cos, sin = _read(turn, n, rows)
    sum_re, sum_im = later[0] + earlier[0], later[1] + earlier[1]
    gap_re, gap_im = later[0] - earlier[0], later[1] - earlier[1]
    _write(scratch, _plane(_SUM, size) + n, size, cos * sum_re + sin * gap_im, cos * sum_im - sin * gap_re)
    _write(scratch, _plane(_GAP, size) + n, size, cos * gap_re + sin * sum_im, cos * gap_im - sin * sum_re)


@inlined
def _transport(scratch: Single, turn: Single, chirp: Single, m: int, n: int) -> tuple[Lanes, Lanes, Lanes]:
    """B c between columns m and m + 1, after `_meet`, and the factor on its difference across rows."""
    rows, size = turn.shape[1], scratch.shape[1]
    rate = splat(chirp[m, 0]) if chirp.shape[1] == 1 else load(chirp, m * rows + n)
    rate = rate * splat(0.25) * load(turn, 2 * rows + n)
    gap = _read(scratch, _plane(_GAP, size) + n, size)
    slope = _slope(scratch, _plane(_SUM, size) + n, size)
    return gap[0] + rate * slope[0], gap[1] + rate * slope[1], rate


@inlined
def _extrapolate(current: Single, other: Single, at: int, rows: int, momentum: Lanes) -> tuple[Lanes, Lanes]:
    new, old = _read(current, at, rows), _read(other, at, rows)
    return new[0] + momentum * (new[0] - old[0]), new[1] + momentum * (new[1] - old[1])


@inlined
def _column_pull(scratch: Single, turn: Single, sample: float, pull: float, step: float, tau: float) -> float:
    """Solve pull = 2 step (Re Σ shrink(stepped − pull) − sample) by Newton's method, from a guess.

    Shifting a column by that and shrinking it is the proximal map of the misfit and ‖c‖₁ together.
    """
    rows, size = turn.shape[1], scratch.shape[1]
    zero, one, threshold = splat(0.0), splat(1.0), splat(step * tau)
    for _ in range(_MOST_NEWTON_STEPS):
        shift, fit, slope = splat(pull), zero, zero
        for n in range(0, rows, WIDTH):
            re, im = _read(scratch, _plane(_STEPPED, size) + n, size)
            re = re - shift * load(turn, 2 * rows + n)
            inverse = one / sqrt(re * re + im * im + splat(1e-30))
            shrink, cosine = maximum(one - threshold * inverse, zero), re * inverse
            fit = fit + re * shrink
            slope = slope + where_positive(shrink, shrink + (one - shrink) * cosine * cosine)
        change = (2 * step * (total(fit) - sample) - pull) / (1 + 2 * step * total(slope))
        pull += change
        if abs(change) <= _PULL_TOLERANCE * step * tau + 1e-7:
            break
    return pull


@kernel
def proximal_step(
    current: Single,
    other: Single,
    momentum: float,
    signal: Real,
    residual: Real,
    turn: Single,
    chirp: Single,
    kappa: float,
    tau: float,
    steps: Real,
    scratch: Single,
) -> tuple[float, float, float]:
    """Overwrite `other` with the proximal gradient step from current + momentum · (current − other).

    Only κ |B c|² takes a gradient step, of its own length in each column. The misfit, whose curvature
    grows with the rows and would keep the steps short, is in the proximal map.
    `residual`, the last candidate's, starts that, and is updated.
    Returns its objective, its squared distance from `current`, and its squared norm.
    """
    current, other, scratch = borrowed(current), borrowed(other), borrowed(scratch)
    turn, chirp = borrowed(turn), borrowed(chirp)
    times, _, rows = current.shape
    size = scratch.shape[1]
    zero, tiny, push = splat(0.0), splat(1e-30), splat(momentum)
    gap_at, weighted_at, carry_at = _plane(_GAP, size), _plane(_WEIGHTED, size), _plane(_CARRY, size)
    stepped_at = _plane(_STEPPED, size)
    objective = moved = norm = 0.0

    for n in range(0, rows, WIDTH):
        z = _extrapolate(current, other, n, rows, push)
        _write(scratch, _plane(0, size) + n, size, z[0], z[1])
        _write(scratch, carry_at + n, size, zero, zero)

    for m in range(times):
        column, here_at, next_at = 2 * rows * m, _plane(m % 2, size), _plane(1 - m % 2, size)
        step = steps[m]
        stiffness, threshold = splat(2 * step * kappa), splat(step * tau)
        if m + 1 < times:
            for n in range(0, rows, WIDTH):
                z = _extrapolate(current, other, column + 2 * rows + n, rows, push)
                _write(scratch, next_at + n, size, z[0], z[1])
                _meet(scratch, turn, n, _read(scratch, here_at + n, size), z)
            for n in range(0, rows, WIDTH):
                re, im, rate = _transport(scratch, turn, chirp, m, n)
                _write(scratch, gap_at + n, size, re, im)
                _write(scratch, weighted_at + n, size, rate * re, rate * im)
        else:
            for n in range(0, rows, WIDTH):
                _write(scratch, gap_at + n, size, zero, zero)
                _write(scratch, weighted_at + n, size, zero, zero)

        for n in range(0, rows, WIDTH):
            # Columns are read in bursts, too short for the processor to foresee.
            for at in (column + 6 * rows + n, column + 7 * rows + n):
                prefetch(current, at)
                prefetch(other, at)
            # The adjoint sends B z back to this column, and on to the next through the carry.
            cos, sin = _read(turn, n, rows)
            b, slope = _read(scratch, gap_at + n, size), _slope(scratch, weighted_at + n, size)
            back_re, back_im, on_re, on_im = (
                b[0] + slope[0],
                b[1] + slope[1],
                b[0] - slope[0],
                b[1] - slope[1],
            )
            carry, z = _read(scratch, carry_at + n, size), _read(scratch, here_at + n, size)
            _write(scratch, carry_at + n, size, cos * on_re - sin * on_im, cos * on_im + sin * on_re)
            re = z[0] - stiffness * (carry[0] - cos * back_re - sin * back_im)
            im = z[1] - stiffness * (carry[1] - cos * back_im + sin * back_re)
            _write(scratch, stepped_at + n, size, re, im)

        shift = _column_pull(scratch, turn, signal[m], 2 * step * residual[m], step, tau)
        residual[m], pull = shift / (2 * step), splat(shift)
        fit = mass = change = energy = rough = zero
        for n in range(0, rows, WIDTH):
            re, im = _read(scratch, stepped_at + n, size)
            re = re - pull * load(turn, 2 * rows + n)
            length = sqrt(re * re + im * im + tiny)
            kept = maximum(length - threshold, zero)
            shrink = kept / length
            re, im = re * shrink, im * shrink
            old = _read(current, column + n, rows)
            _write(other, column + n, rows, re, im)
            fit, mass, energy = fit + re, mass + kept, energy + kept * kept
            change = change + ((re - old[0]) * (re - old[0]) + (im - old[1]) * (im - old[1]))
        if m > 0:
            for n in range(0, rows, WIDTH):
                _meet(
                    scratch,
                    turn,
                    n,
                    _read(other, column - 2 * rows + n, rows),
                    _read(other, column + n, rows),
                )
            for n in range(0, rows, WIDTH):
                re, im, _ = _transport(scratch, turn, chirp, m - 1, n)
                rough = rough + (re * re + im * im)
        objective += (total(fit) - signal[m]) ** 2 + total(splat(kappa) * rough + splat(tau) * mass)
        moved += total(change)
        norm += total(energy)
    return objective, moved, norm


@kernel
def moments(
    cells: Single, turn: Single, scratch: Single, cross: Single, square: Single
) -> tuple[float, float]:
    """Fill the terms of |B c|² that multiply 2·chirp and chirp², by cell or, in one-row arrays, summed.

    Returns the term without the chirp, and Σ|c|.
    """
    cells, turn, scratch = borrowed(cells), borrowed(turn), borrowed(scratch)
    times, _, rows = cells.shape
    size = scratch.shape[1]
    constant = mass = 0.0
    for m in range(times):
        column = 2 * rows * m
        lengths = crosses = squares = gaps = splat(0.0)
        for n in range(0, rows, WIDTH):
            c = _read(cells, column + n, rows)
            lengths = lengths + sqrt(c[0] * c[0] + c[1] * c[1])
            if m > 0:
                _meet(scratch, turn, n, _read(cells, column - 2 * rows + n, rows), c)
        mass += total(lengths)
        if m == 0:
            continue
        for n in range(0, rows, WIDTH):
            gap, slope = (
                _read(scratch, _plane(_GAP, size) + n, size),
                _slope(scratch, _plane(_SUM, size) + n, size),
            )
            factor = splat(0.25) * load(turn, 2 * rows + n)
            re, im = factor * slope[0], factor * slope[1]
            cell_cross, cell_square = re * gap[0] + im * gap[1], re * re + im * im
            crosses, squares = crosses + cell_cross, squares + cell_square
            gaps = gaps + (gap[0] * gap[0] + gap[1] * gap[1])
            if cross.shape[1] > 1:
                store(cross, (m - 1) * rows + n, cell_cross)
                store(square, (m - 1) * rows + n, cell_square)
        if cross.shape[1] == 1:
            cross[m - 1, 0], square[m - 1, 0] = total(crosses), total(squares)
        constant += total(gaps)
    return constant, mass


def aligned_zeros(*shape: int) -> Single:
    """Zeros that start on a cache line, or every vector would straddle two."""
    size = int(np.prod(shape))
    block = np.zeros(size + WIDTH, np.float32)
    skip = -block.ctypes.data // block.itemsize % WIDTH
    return block[skip : skip + size].reshape(shape)
