"""The public estimate of a signal's noise level."""

from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.noise_floor import white_level


def estimate_noise(x: ArrayLike) -> float:
    """The level of the white noise under a signal.

    Parameters
    ----------
    x : array_like
        Real or complex samples of one channel.

    Returns
    -------
    float
        The noise's standard deviation, in the unit of `x`. For complex noise it is the root mean square
        of the modulus. Under a dense signal it tends to be about a tenth too high.

    Examples
    --------
    >>> import numpy as np
    >>> x = 10 * np.cos(np.arange(20_000)) + np.random.default_rng(0).normal(0, 2, 20_000)
    >>> round(estimate_noise(x))
    2
    """
    return white_level(checks.signal(x, 1.0, allow_complex=True)[0])
