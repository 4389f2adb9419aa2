"""How much of the time a result follows the truth: the measure that a blunder is a threshold on."""

from experiments.metrics import Result, rates
from experiments.metrics.blunder import shares_held
from experiments.signals import Signal
from tycoon import FrequencyCurve, TimeFrequency, checks


def time_followed(tfr: Result, truth: Signal, tolerance: float = 0.03) -> float | None:
    """The share of its time for which the worst-followed true rate is matched, as `blunder` matches it.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal
    tolerance : float
        0.03 is 3% of the rate.

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> import numpy as np
    >>> from experiments.signals import TrueComponent
    >>> truth = Signal(np.zeros(100), 10, [TrueComponent(np.repeat([2.0, 4.0], [75, 25]), 1)])
    >>> time_followed(FrequencyCurve(truth.times, np.full(100, 2.0)), truth)
    0.75
    """
    checks.positive("tolerance", tolerance)
    if not truth.components:
        return rates.hits(tfr, truth, tolerance)
    return (
        min(shares_held(tfr, truth, tolerance)) if isinstance(tfr, TimeFrequency | FrequencyCurve) else None
    )
