"""The shape of a window: the Gaussian, or one of SciPy's stretched to the Gaussian's width."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from baselines.window import REACH
from tycoon.arrays import Real

Window = str | Sequence[Any]

# A shape is drawn on this many points and interpolated, since whole lengths would miss a short width.
POINTS = 4097
# A shape that is wider than this many standard deviations each way has a parameter in samples.
MAX_REACH = 12


class Taper:
    """Its height is 1 at its centre, and its energy has the spread of exp(-u²/2)'s. It ends at ±`reach`."""

    def __init__(self, window: Window) -> None:
        self.reach: float = REACH
        self._shape = None if isinstance(window, str) and window == "gaussian" else _drawn(window)
        if self._shape is not None:
            variance = np.average(np.linspace(-1, 1, POINTS) ** 2, weights=self._shape**2)
            if 2 * variance * MAX_REACH**2 < 1:
                raise ValueError(
                    f"the window {window!r} is nearly all tails: name a broader shape, and size it by sigma"
                )
            self.reach = float(1 / np.sqrt(2 * variance))

    def at(self, offsets: Real) -> Real:
        """The heights at these distances from the centre, in the Gaussian's standard deviations."""
        if self._shape is None:
            return np.exp(-(offsets**2) / 2)
        return np.interp(offsets, np.linspace(-self.reach, self.reach, POINTS), self._shape, left=0, right=0)


def _drawn(window: Window) -> Real:
    from scipy.signal import get_window

    try:
        with np.errstate(all="ignore"):
            # A config gives a list where SciPy wants a tuple.
            shape = get_window(window if isinstance(window, str) else tuple(window), POINTS, fftbins=False)
            shape = shape / shape[POINTS // 2]
        if np.isfinite(shape).all():
            return shape
    except (ValueError, TypeError, IndexError):
        pass
    raise ValueError(
        f"window must be one that SciPy's get_window knows, such as 'hann' or ['kaiser', 8], not {window!r}"
    )
