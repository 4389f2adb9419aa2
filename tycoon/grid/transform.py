"""The paper's algorithm on a signal in its own units."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Real
from tycoon.band import Baseband, with_skirts
from tycoon.deferred import DEFAULT_ROWS, check_size
from tycoon.grid.canvas import OVERLAP, Canvas
from tycoon.grid.difference import Difference
from tycoon.grid.fourier import Fourier
from tycoon.grid.problem import REFERENCE_STD, Discretisation
from tycoon.grid.result import GridResult
from tycoon.grid.solver import History, Options, path_to, solve
from tycoon.noise import estimate_noise
from tycoon.windows import overlapping, solve_each

MAX_ROWS = 10_000
# Samples (after narrowing to the band) times rows: some minutes of work.
MAX_WORK = {"difference": 2 * 10**8, "fourier": 5 * 10**6}
_FORMS: dict[str, Callable[[Real, int], Discretisation]] = {"difference": Difference, "fourier": Fourier}
_WINDOW = 1280
# A band that holds less than this share of the signal's deviation is not magnified any further.
_FAINTEST_BAND = 1e-3


def transform(
    x: ArrayLike,
    fs: float,
    *,
    noise: float | None = None,
    band: ArrayLike | None = None,
    rows: int | None = None,
    hop: int = 1,
    chirp: Literal["shared", "local"] = "shared",
    derivatives: Literal["difference", "fourier"] = "difference",
    mu: float | Sequence[float] | None = None,
    lam: float = 0.99,
    gamma: float = 1e-3,
    tolerance: float = 5e-4,
    chirp_tolerance: float = 5e-4,
    iterations: int = 5000,
    alternations: int = 2,
    progress: Callable[[float], None] | None = None,
) -> GridResult:
    """The time-frequency picture of x, sampled at fs Hz, that minimises the paper's functional.

    Args:
        noise: the white noise's standard deviation, in the unit of x. Estimated if None.
        band: (low, high) in Hz. The signal is narrowed to it first, which saves work.
        rows: how many frequencies span the band; 401 if None.
        hop: keep one column in this many samples.
        chirp: "shared" fits one rate α(t), "local" a rate G(t, ω) for every frequency.
        derivatives: "fourier" is the paper's discretisation, and much slower.
        mu: μ̃. One value is used as it is. A decreasing list, or the automatic one if None, is
            followed until the residual falls to the noise level.
        lam, gamma: the paper's λ̃ and γ.
        tolerance, chirp_tolerance: the paper's ε₁ and ε₂.
        iterations, alternations: the most FISTA iterations in one run, and runs at one μ̃.
        progress: called with the fraction done.
    """
    samples, fs = checks.signal(x, fs)
    low, high = checks.band(band, fs)
    rows = DEFAULT_ROWS if rows is None else checks.count("rows", rows, 4)
    hop = checks.count("hop", hop)
    checks.choice("derivatives", derivatives, tuple(_FORMS))
    options = Options(
        lam=_fraction("lam", lam),
        gamma=checks.positive("gamma", gamma),
        local=checks.choice("chirp", chirp, ("shared", "local")) == "local",
        tolerance=checks.positive("tolerance", tolerance, or_zero=True),
        chirp_tolerance=checks.positive("chirp_tolerance", chirp_tolerance, or_zero=True),
        iterations=checks.count("iterations", iterations),
        alternations=checks.count("alternations", alternations),
    )
    path = _path(mu)
    level = None if noise is None else checks.positive("noise", noise, or_zero=True)
    cycles = low / fs, high / fs
    _check_work(len(samples), cycles, rows, derivatives)
    check_size(rows, -(-len(samples) // hop))
    report = progress or (lambda fraction: None)

    standard, mean, spread = checks.standardise(samples)
    base = Baseband.of(standard, cycles)
    gain = REFERENCE_STD / max(float(base.samples.std()), _FAINTEST_BAND)
    signal, unit = base.samples * gain, spread / gain
    if level is None:
        level = estimate_noise(base.samples) * spread / np.sqrt(base.rate)
    target = 0.0 if mu is not None and np.ndim(mu) == 0 else level * np.sqrt(base.rate) / (unit or 1)

    all_rows = round((rows - 1) * base.rate / 2 / (cycles[1] - cycles[0])) + 1
    freqs = fs * (base.shift + np.linspace(0, base.rate / 2, all_rows))
    first = min(int(np.argmin(np.abs(freqs - low))), all_rows - rows)
    kept = slice(first, first + rows)
    windows = overlapping(len(signal), _WINDOW, OVERLAP)

    def solve_window(window: slice) -> tuple[np.ndarray, Real, History]:
        tick = report if len(windows) == 1 else lambda fraction: None
        return solve(_FORMS[derivatives], signal[window], all_rows, target, path, options, tick)

    canvas = Canvas(base, len(samples), hop, all_rows, kept, options.local)
    histories = []
    for window, (cells, rates, history) in zip(windows, solve_each(solve_window, windows), strict=True):
        canvas.add(window, cells, rates)
        histories.append(history)
        report(len(histories) / len(windows))

    rates = canvas.chirp.T * (freqs[1] - freqs[0]) * fs * base.rate
    fitted = canvas.fitted() * unit + mean
    return GridResult(
        times=canvas.columns / fs,
        freqs=freqs[kept],
        cells=canvas.cells.T,
        unit=unit,
        chirp=rates if options.local else rates[0],
        fitted=fitted,
        residual=samples - fitted,
        history=histories,
        settings={
            "noise": float(level),
            "band": (low, high),
            "mu": float(np.median([h.mu for h in histories])),
        },
    )


def _fraction(name: str, value: float) -> float:
    if checks.positive(name, value) > 1:
        raise ValueError(f"{name} must be above 0 and at most 1, not {value!r}")
    return float(value)


def _path(mu: float | Sequence[float] | None) -> list[float] | None:
    if mu is None:
        return None
    if np.ndim(mu) == 0:
        return path_to(checks.positive("mu", mu))
    path = [checks.positive("every mu", value) for value in np.ravel(mu)]
    if not path or (np.diff(path) >= 0).any():
        raise ValueError(f"mu must be one value or a decreasing list, not {mu!r}")
    return path


def _check_work(length: int, band: tuple[float, float], rows: int, derivatives: str) -> None:
    low, high = with_skirts(band)
    narrowed = int(2 * (high - low) * length)
    if narrowed < checks.MIN_SAMPLES:
        raise ValueError(f"the band is too narrow for {length} samples: widen it, or give a longer signal")
    if rows > MAX_ROWS:
        raise ValueError(f"rows must be at most {MAX_ROWS:,}, not {rows:,}: narrow the band for finer rows")
    if narrowed * rows > MAX_WORK[derivatives]:
        raise ValueError(
            f"{narrowed:,} samples × {rows:,} rows is over the grid solver's limit of "
            f"{MAX_WORK[derivatives]:,} cells: crop the signal, narrow the band, or use the track solver"
        )
