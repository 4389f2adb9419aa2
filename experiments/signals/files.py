"""A user's own signals, with their truth, from a .npz or .mat file."""

import re
from pathlib import Path

import numpy as np

from experiments.signals.truth import Signal, TrueComponent
from tycoon import checks
from tycoon.arrays import Samples

LAYOUT = "it needs s (the samples), fs, and if1, am1, if2, am2... (each component's frequency and amplitude)"


def from_file(
    rng: np.random.Generator, path: str | None = None, fs: float | None = None, realization: int = 0
) -> Signal:
    """Read `s`, `fs` and, for component k, `ifk` (Hz, NaN where absent) and `amk`, in any letter case.

    The waveform `sk` and the chirp rate `cfk` are optional. A matrix holds several signals, with time
    along its longer side; the realizations take them in turn, negative ones from the end.
    `fs` serves a file that has no rate.

    Parameters
    ----------
    rng : numpy.random.Generator
    path : path
        A .npz or .mat file.
    fs : float, optional
    realization : int
        The runner sets it.

    Returns
    -------
    Signal

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     np.savez(f"{folder}/mine.npz", s=np.cos(np.arange(50)), fs=10, if1=1.59, am1=1)
    ...     from_file(np.random.default_rng(0), f"{folder}/mine.npz").length
    50
    """
    from experiments.readers import read_arrays

    if path is None:
        raise ValueError("from_file needs the path of a .npz or .mat file: set the signal's path")
    arrays = {name.lower(): values for name, values in read_arrays(Path(path)).items()}
    try:
        return _signal(arrays, fs, realization)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _signal(arrays: dict[str, np.ndarray], fs: float | None, realization: int) -> Signal:
    numbers = sorted((name[2:] for name in arrays if re.fullmatch(r"if\d+", name)), key=int)
    needed = ["s", *(f"am{number}" for number in numbers)] + ([] if numbers else ["if1"])
    if missing := [name for name in needed if name not in arrays]:
        raise ValueError(f"no {' or '.join(missing)} among {', '.join(arrays) or 'its arrays'}; {LAYOUT}")
    signals = _rows("s", arrays["s"])
    index = realization % len(signals)

    def curve(name: str) -> Samples:
        rows = _rows(name, arrays[name])
        if rows.shape not in (signals.shape, (1, signals.shape[1]), (1, 1)):
            raise ValueError(f"{name} has shape {arrays[name].shape}, but s has {arrays['s'].shape}")
        return np.broadcast_to(rows, signals.shape)[index]

    components = []
    for number in numbers:
        waveform, chirp = (curve(name) if name in arrays else None for name in (f"s{number}", f"cf{number}"))
        components.append(TrueComponent(curve(f"if{number}"), curve(f"am{number}"), waveform, chirp))
    return Signal(signals[index], _rate(arrays, fs), tuple(components), {"index": index})


def _rows(name: str, values: np.ndarray) -> Samples:
    waveform = name.startswith("s")
    if values.dtype.kind not in ("iufc" if waveform else "iuf") or values.ndim > 2 or values.size == 0:
        raise ValueError(
            f"{name} must be a vector or matrix of {'' if waveform else 'real '}numbers, "
            f"not {values.dtype} {values.shape}"
        )
    rows = np.atleast_2d(values).astype(complex if values.dtype.kind == "c" else float, copy=False)
    return rows.T if rows.shape[0] > rows.shape[1] else rows


def _rate(arrays: dict[str, np.ndarray], given: float | None) -> float:
    if "fs" not in arrays:
        if given is None:
            raise ValueError("no sampling rate: store it as fs, or set the signal's fs")
        return given
    stored = checks.positive("fs", arrays["fs"])
    if given is not None and not np.isclose(checks.positive("fs", given), stored, atol=0):
        raise ValueError(f"the file says fs = {stored:g}, not {given:g}: leave the signal's fs unset")
    return stored
