"""Where a signal stands in the paper's adaptive harmonic model."""

from itertools import combinations

import numpy as np

from experiments.signals.truth import Signal, TrueComponent


def model_constants(signal: Signal) -> dict[str, float | None]:
    """The tightest constants that the components meet where they are present, in seconds and Hz.

    With amplitude A and frequency φ′: `c1 ≤ A, φ′ ≤ c2`; `|φ″| ≤ c3`; `|A′|, |φ‴| ≤ epsilon φ′`; and two
    components are at least d apart. A switch on or off is not counted as a change of A. A constant
    that nothing bounds, such as d for one component, is None.

    Parameters
    ----------
    signal : Signal

    Returns
    -------
    dict
        With the keys epsilon, c1, c2, c3 and d.

    Examples
    --------
    >>> import numpy as np
    >>> from experiments.signals import Signal, TrueComponent, model_constants
    >>> tones = [TrueComponent(np.full(50, frequency), 1) for frequency in (2, 3.5)]
    >>> model_constants(Signal(np.zeros(50), 10, tones))["d"]
    1.5
    """
    levels, chirps, growths = [], [], []
    for component in signal.components:
        frequency = component.frequency
        amplitude = np.where(np.isnan(frequency), np.nan, component.amplitude)
        levels += [np.abs(frequency), amplitude]
        chirp = np.gradient(frequency) * signal.fs if component.chirp is None else component.chirp
        chirps.append(np.abs(chirp))
        midway = np.abs(frequency[1:] + frequency[:-1]) / 2
        midway[midway == 0] = np.nan
        growths += [np.abs(np.diff(values)) * signal.fs / midway for values in (amplitude, chirp)]
    gaps = [_gap(*pair) for pair in combinations(signal.components, 2)]
    return {
        "epsilon": _extreme(np.fmax, growths),
        "c1": _extreme(np.fmin, levels),
        "c2": _extreme(np.fmax, levels),
        "c3": _extreme(np.fmax, chirps),
        "d": _extreme(np.fmin, gaps),
    }


def _gap(one: TrueComponent, other: TrueComponent) -> np.ndarray:
    difference = one.frequency - other.frequency
    crosses = (difference[1:] * difference[:-1] < 0).any()
    return np.zeros(1) if crosses else np.abs(difference)


def _extreme(pick: np.ufunc, arrays: list[np.ndarray]) -> float | None:
    value = pick.reduce(np.concatenate([[np.nan], *arrays]))
    return None if np.isnan(value) else float(value)
