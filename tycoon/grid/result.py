"""What the paper's algorithm returns."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Real
from tycoon.deferred import Deferred
from tycoon.grid.solver import History
from tycoon.result import TimeFrequency


class GridResult(Deferred):
    """Adds `chirp`, in Hz/s: α by time, or G by row and time. `history` has an entry for each window."""

    def __init__(
        self,
        times: Real,
        freqs: Real,
        cells: np.ndarray,
        unit: float,
        chirp: Real,
        fitted: Real,
        residual: Real,
        history: list[History],
        settings: dict[str, Any],
    ) -> None:
        super().__init__(times, freqs, fitted, residual, settings)
        self.chirp, self.history = chirp, history
        self._stored = cells, unit

    def render(self, *, hop: int = 1, band: ArrayLike | None = None) -> TimeFrequency:
        """Every `hop`-th column of the picture, within `band` (Hz)."""
        low, high = checks.band(band, np.inf)
        rows = (low <= self.freqs) & (self.freqs <= high)
        if not rows.any():
            raise ValueError(f"band holds none of the rows, {self.freqs[0]:g} to {self.freqs[-1]:g} Hz")
        columns = slice(None, None, checks.count("hop", hop))
        cells, unit = self._stored
        coefficients = np.multiply(cells[rows, columns], unit, dtype=complex)
        return TimeFrequency(self.times[columns], self.freqs[rows], np.abs(coefficients) ** 2, coefficients)

    def _cells(self) -> tuple[np.ndarray, float]:
        return self._stored
