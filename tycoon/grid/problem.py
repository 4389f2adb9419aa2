"""The discrete functional, and what the solver needs from a discretisation of it.

    Σ (Re Σ_rows c − f)²  +  κ Σ |B c|²  +  τ Σ |c|  +  ρ Σ α²,      B = ∂t − i2πω + α ∂ω

Time is in samples, and α in rows a sample. Rows run evenly from 0 to Nyquist.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from tycoon.arrays import Complex, Real

# The paper's parameters have their meaning on the authors' grid. Every signal is put in its units.
REFERENCE_STD = 1.5
_REFERENCE_FS = 10.0
_REFERENCE_ROWS = 416


@dataclass(frozen=True)
class Weights:
    kappa: float
    tau: float
    rho: float

    @classmethod
    def from_paper(cls, mu: float, lam: float, gamma: float, rows: int) -> "Weights":
        """Convert the paper's μ̃, λ̃ and γ."""
        row_hz = _REFERENCE_FS / 2 / (rows - 1)
        return cls(
            kappa=mu * lam * _REFERENCE_FS**2 / row_hz,
            tau=mu * (1 - lam) * 2 * _REFERENCE_ROWS,
            rho=gamma * (row_hz * _REFERENCE_FS) ** 2 * _REFERENCE_FS / 2 / _REFERENCE_ROWS,
        )


class Step(NamedTuple):
    """A candidate's objective (less the penalty on α), squared distance moved, and squared norm.

    The distance is what a step of the paper's length would have moved.
    """

    objective: float
    moved: float
    norm: float


class Moments(NamedTuple):
    """All that the objective needs of c: Σ|B c|² is constant + Σ (2 α cross + α² square)."""

    misfit: float
    mass: float
    constant: float
    cross: Real
    square: Real

    def objective(self, chirp: Real, weights: Weights) -> float:
        """Less the penalty on α, as in `Step`."""
        rough = self.constant + np.sum(chirp * (2 * self.cross + chirp * self.square), dtype=float)
        return float(self.misfit + weights.kappa * rough + weights.tau * self.mass)


class Discretisation(Protocol):
    """A form of B for one signal. Grids are arrays in whatever layout it likes.

    A chirp has one row for each of `chirp_times`, and one column, or one for each row when `local`.
    """

    signal: Real
    rows: int
    chirp_times: Real

    def pack(self, cells: Complex) -> Any:
        """From time × rows."""

    def unpack(self, grid: Any) -> np.ndarray:
        """To complex time × rows."""

    def fix(self, chirp: Real, weights: Weights) -> None:
        """Set the convex problem that `step` works on."""

    def step(self, current: Any, other: Any, momentum: float) -> Step:
        """Overwrite `other` with the proximal gradient step from current + momentum · (current − other)."""

    def moments(self, grid: Any, local: bool) -> Moments: ...
