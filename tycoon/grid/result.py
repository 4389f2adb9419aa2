"""What the paper's algorithm returns."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Real, Samples
from tycoon.deferred import Deferred
from tycoon.grid.solver import History
from tycoon.result import TimeFrequency


class GridResult(Deferred):
    """The `tycoon.TimeFrequency` that `tycoon.transform` returns.

    Attributes
    ----------
    chirp : numpy.ndarray
        In Hz/s: α by time, or G by row and time. It has the true rate's sign and shape, not its size.
    residual : numpy.ndarray
        What the fit leaves of the signal.
    settings : dict
        `noise`, `band` and the final `mu`, as given or chosen.
    history : list
        For each window of the signal, the objective at every step and why the solver stopped.

    Examples
    --------
    >>> import numpy as np
    >>> import tycoon
    >>> tfr = tycoon.transform(np.cos(np.arange(100)), fs=1, mu=0.01)
    >>> tfr.settings["mu"], tfr.history[0].stopped
    (0.01, 'last mu')
    """

    def __init__(
        self,
        times: Real,
        freqs: Real,
        cells: np.ndarray,
        unit: float,
        chirp: Real,
        fitted: Samples,
        residual: Samples,
        history: list[History],
        settings: dict[str, Any],
    ) -> None:
        super().__init__(times, freqs, fitted, residual, settings)
        self.chirp, self.history = chirp, history
        self._stored = cells, unit

    def render(self, *, hop: int = 1, band: ArrayLike | None = None) -> TimeFrequency:
        """A part of the picture.

        Parameters
        ----------
        hop : int
            Keep one column in this many.
        band : (float, float), optional
            Keep the rows in this range, in Hz.

        Returns
        -------
        tycoon.TimeFrequency

        Examples
        --------
        >>> import numpy as np
        >>> import tycoon
        >>> tycoon.transform(np.cos(np.arange(100)), fs=8, rows=5).render(hop=10, band=(1, 3)).shape
        (3, 10)
        """
        low, high = checks.band(band, np.inf, signed=not self.real)
        rows = (low <= self.freqs) & (self.freqs <= high)
        if not rows.any():
            raise ValueError(f"band holds none of the rows, {self.freqs[0]:g} to {self.freqs[-1]:g} Hz")
        columns = slice(None, None, checks.count("hop", hop))
        cells, unit = self._stored
        coefficients = np.multiply(cells[rows, columns], unit, dtype=complex)
        return TimeFrequency(
            self.times[columns], self.freqs[rows], np.abs(coefficients) ** 2, coefficients, real=self.real
        )

    def _cells(self) -> tuple[np.ndarray, float]:
        return self._stored
