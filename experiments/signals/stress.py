"""A signal whose every realization is another problem. Rates are in cycles a sample until the end."""

from dataclasses import dataclass, replace

import numpy as np

from experiments.signals import noise
from experiments.signals.hard_cases import HARD_CASES
from experiments.signals.synthesis import log_uniform, phase_of
from experiments.signals.truth import Signal, TrueComponent
from tycoon import checks
from tycoon.arrays import Real

# How often each layout is drawn.
LAYOUTS = {
    "apart": 0.45,
    "in turn": 0.05,
    "crossing": 0.1,
    "side by side": 0.1,
    "harmonics": 0.15,
    "pulses": 0.15,
}
# Some methods take only real signals.
_DRAWN_HARD_CASES = [kind for kind in HARD_CASES if kind != "complex chirp"]
_COURSES = ("steady", "chirp", "sweep", "vibrato", "wander", "steps")
_ENVELOPES = ("flat", "drift", "tremolo", "decay", "swell")
_SAMPLING_RATES = (1.0, 10.0, 125.0, 1000.0, 44100.0)
# The noise's power falls as frequency to the minus this.
_COLOURS = {"white": 0.0, "pink": 1.0, "blue": -1.0}
_SNRS = (15, 20, 25, 30, 40, None)
# Ranges of lengths. A long signal takes the track solver two or three windows.
_SHORT, _LONG = (600, 8000), (25_000, 48_000)


@dataclass(frozen=True)
class _Source:
    """`pace` is the number of its cycles in which its rate or its envelope changes once."""

    rate: Real
    envelope: Real
    wave: Real
    course: str
    swell: str
    pace: float


def stress(rng: np.random.Generator, layout: str | None = None, hard: float = 0.0) -> Signal:
    """One to three random sources, with the draw's own noise already in the samples.

    Each true component is a whole source: its fundamental's rate, and its wave with all its harmonics.
    The notes give the draw's properties.

    Parameters
    ----------
    rng : numpy.random.Generator
    layout : {"apart", "in turn", "crossing", "side by side", "harmonics", "pulses"}, optional
        By default it is drawn too. It may also be a hard case: "spindles", "bursts", "breaths", "reeds",
        "modes", "tides", "stiff string", "faint", "complex chirp" or "long vibrato".
    hard : float
        The share of the layouts drawn that are hard cases, all real. Their true components are single lines.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = stress(np.random.default_rng(0), "crossing")
    >>> len(signal.components), signal.notes["layout"]
    (2, 'crossing')
    """
    drawn = str(rng.choice(list(LAYOUTS), p=list(LAYOUTS.values())))
    # From a stream of its own, so that the other draws do not depend on the share.
    if checks.positive("hard", hard, or_zero=True) and (chooser := rng.spawn(1)[0]).random() < hard:
        drawn = str(chooser.choice(_DRAWN_HARD_CASES))
    layout = checks.choice("layout", layout or drawn, (*LAYOUTS, *HARD_CASES))
    if layout in HARD_CASES:
        return _hard_case(rng, layout)
    lengths = _LONG if layout == "in turn" else _SHORT
    length, fs = round(log_uniform(rng, *lengths)), float(rng.choice(_SAMPLING_RATES))
    make = {"apart": _apart, "in turn": _in_turn, "harmonics": _harmonics, "pulses": _pulses}.get(layout)
    sources = make(rng, length) if make else _pair(rng, length, crossing=layout == "crossing")
    gated = layout in ("apart", "harmonics") and rng.random() < 0.25
    if gated:
        sources[-1] = _gated(rng, sources[-1])
    sizes = rng.uniform(0.4, 1, len(sources))
    parts = [
        TrueComponent(fs * each.rate, size * each.envelope, size * each.envelope * each.wave)
        for each, size in zip(sources, sizes, strict=True)
    ]
    clean = Signal.sum_of(parts, fs)
    snr, colour = _SNRS[rng.integers(len(_SNRS))], str(rng.choice(list(_COLOURS), p=[0.7, 0.2, 0.1]))
    added = 0 if snr is None else noise.coloured(clean.samples, rng, snr, _COLOURS[colour])
    fastest = min(sources, key=lambda each: each.pace)
    notes = {
        "layout": layout,
        "length": length,
        "sampling rate": f"{fs:g} Hz",
        "sources": len(sources),
        "fastest course": fastest.course,
        "its envelope": fastest.swell,
        "its pace in cycles": round(fastest.pace, 1),
        "starts or stops": "yes" if gated or layout == "in turn" else "no",
        "SNR": "clean" if snr is None else f"{snr} dB",
        "colour": "none" if snr is None else colour,
    }
    return replace(clean, samples=clean.samples + added, notes=notes)


def _hard_case(rng: np.random.Generator, layout: str) -> Signal:
    case, fs = HARD_CASES[layout](rng), float(rng.choice(_SAMPLING_RATES))
    lines = tuple(map(TrueComponent, fs * case.rates, case.amplitudes))
    notes = {"layout": layout, "length": len(case.samples), "sampling rate": f"{fs:g} Hz"}
    return Signal(case.samples, fs, lines, notes, line_tolerance=case.tolerance)


def _apart(rng: np.random.Generator, length: int) -> list[_Source]:
    """Each keeps to the middle of a lane of its own. The lanes may fill only a small part of the band."""
    count = int(rng.integers(1, 4))
    # The slowest source has at least about 12 cycles.
    width = max(rng.choice([0.46, 0.46, 0.19, 0.075]) / count, 24 / length)
    return [_sinusoid(rng, length, (lane + 0.55) * width, 0.27 * width) for lane in rng.permutation(count)]


def _pair(rng: np.random.Generator, length: int, crossing: bool) -> list[_Source]:
    times, middle = np.linspace(0, 1, length), rng.uniform(0.15, 0.3)
    sway = rng.uniform(0.01, 0.04) * np.sin(2 * np.pi * (rng.uniform(0.3, 2) * times + rng.random()))
    if crossing:
        gap = rng.uniform(0.03, 0.08) * np.sin(np.pi * rng.uniform(0.6, 2) * (times - rng.uniform(0.3, 0.7)))
    else:
        gap = np.full(length, log_uniform(rng, 0.006, 0.02))
    rates = middle + sway + gap, middle + sway * rng.uniform(-1 if crossing else 0.9, 1) - gap
    return [_along(rng, rate, "sweep", length * middle / 2, ("flat", "drift", "swell")) for rate in rates]


def _harmonics(rng: np.random.Generator, length: int) -> list[_Source]:
    """A wave of two to eight harmonics, whose first may be weak; half of the time with a tone above it."""
    count = int(rng.integers(2, 9))
    centre = max(rng.uniform(0.1, 0.28) / count, 24 / length)
    source = _sinusoid(rng, length, centre, rng.uniform(0.02, 0.15) * centre)
    sizes = rng.uniform(0.3, 1, count) / np.arange(1, count + 1) ** rng.uniform(0, 1)
    sizes[0] *= rng.choice([1, 1, 0.3])
    source = _with_harmonics(rng, source, sizes)
    return [_sinusoid(rng, length, 0.43, 0.025), source] if rng.random() < 0.5 else [source]


def _in_turn(rng: np.random.Generator, length: int) -> list[_Source]:
    """Two or three voices. Each starts a little before or after the last one stops, at another pitch."""
    count, samples = int(rng.integers(2, 4)), np.arange(length)
    changes = length * (np.arange(1, count) / count + rng.uniform(-0.05, 0.05, count - 1))
    overlaps = length * rng.uniform(-0.03, 0.1, count - 1)
    starts, stops = np.append(0, changes - overlaps / 2), np.append(changes + overlaps / 2, length)
    low = rng.uniform(0.028, 0.038)
    pitches = rng.permutation([low, low * rng.uniform(1.1, 1.75)])
    voices = []
    for number, (start, stop) in enumerate(zip(starts, stops, strict=True)):
        swings = samples / length * rng.uniform(1, 12) + rng.random()
        rate = pitches[number % 2] * (1 + rng.uniform(0.002, 0.02) * np.sin(2 * np.pi * swings))
        voice = _along(rng, rate, "vibrato", rate.sum() / np.ptp(swings), ("flat", "drift"))
        voice = _with_harmonics(rng, voice, 1 / np.arange(1, rng.integers(5, 8)) ** rng.uniform(0.5, 1))
        voices.append(replace(voice, envelope=voice.envelope * ((samples >= start) & (samples < stop))))
    return voices


def _with_harmonics(rng: np.random.Generator, source: _Source, sizes: Real) -> _Source:
    phase = phase_of(source.rate)
    wave = sum(size * np.cos(h * phase + rng.uniform(0, 2 * np.pi)) for h, size in enumerate(sizes, 1))
    return replace(source, wave=wave / np.linalg.norm(sizes))


def _pulses(rng: np.random.Generator, length: int) -> list[_Source]:
    """Pulses of one width and of no area. The rate is one over the time from each to the next."""
    period, rhythm = (
        log_uniform(rng, 24, min(length / 24, 200)),
        str(rng.choice(["regular", "irregular", "alternating"])),
    )
    beats = np.arange(int(2 * length / period) + 4)
    spread = rng.uniform(0.06, 0.18) if rhythm == "irregular" else 0.01
    turn = (rhythm == "alternating") * (-1) ** beats
    lengths = np.exp(spread * np.clip(rng.standard_normal(len(beats)), -2, 2) + 0.05 * np.sin(beats / 3))
    lengths *= 1 + rng.uniform(0.1, 0.3) * turn
    centres = period * (np.cumsum(lengths) - lengths[0] - rng.uniform(0.2, 0.5))
    heights, samples = 1 + rng.uniform(0, 0.25) * turn, np.arange(length)
    nearest = np.searchsorted((centres[1:] + centres[:-1]) / 2, samples)
    age = (samples - centres[nearest]) / max(rng.uniform(0.015, 0.05) * period, 1.3)
    skew = rng.uniform(0, np.pi)
    wave = (np.cos(skew) * (1 - age**2) + 1.5 * np.sin(skew) * age) * np.exp(-(age**2) / 2)
    rate = np.diff(np.interp(np.arange(length + 1), centres, beats))
    envelope, swell, _ = _envelope(rng, length, period, ("flat", "drift"))
    return [_Source(rate, envelope, heights[nearest] * wave, f"{rhythm} pulses", swell, 1.0)]


def _sinusoid(rng: np.random.Generator, length: int, centre: float, reach: float) -> _Source:
    """Its rate stays within `reach` of `centre`, and so do the sidebands of its modulation, mostly."""
    course, times = str(rng.choice(_COURSES)), np.linspace(0, 1, length)
    reach *= rng.uniform(0.4, 1) * rng.choice([-1, 1])
    period = min(max(log_uniform(rng, 6, 60) / centre, 0.8 / abs(reach)), length / 2)
    match course:
        case "steady":
            swing = np.full(length, rng.random())
        case "chirp":
            swing = 2 * times - 1
        case "sweep":
            swing = 2 * np.exp(-rng.uniform(2, 6) * times[:: rng.choice([-1, 1])]) - 1
        case "vibrato":
            swing = rng.uniform(0.4, 1) * np.sin(2 * np.pi * (np.arange(length) / period + rng.random()))
        case "wander":
            swing = _wander(rng, length, period / 4)
        case _:
            notes = rng.uniform(-1, 1, rng.integers(2, 6))
            swing = _smoothed(notes[(times * (len(notes) - 1e-9)).astype(int)], rng.uniform(0.5, 3) / centre)
    pace = centre * (period if course in ("vibrato", "wander") else length)
    return _along(rng, centre + reach * swing, course, pace, _ENVELOPES)


def _along(
    rng: np.random.Generator, rate: Real, course: str, pace: float, swells: tuple[str, ...]
) -> _Source:
    envelope, swell, period = _envelope(rng, len(rate), 1 / rate.mean(), swells)
    wave = np.cos(phase_of(rate) + rng.uniform(0, 2 * np.pi))
    return _Source(rate, envelope, wave, course, swell, float(min(pace, period * rate.mean())))


def _envelope(
    rng: np.random.Generator, length: int, cycle: float, swells: tuple[str, ...]
) -> tuple[Real, str, float]:
    """With its name, and the samples in which it changes once."""
    swell, times = str(rng.choice(swells)), np.linspace(0, 1, length)
    period = min(log_uniform(rng, 10, 80) * cycle, length / 2)
    match swell:
        case "drift":
            return 1 + 0.4 * _wander(rng, length, length / 10), swell, length
        case "tremolo":
            turns = np.arange(length) / period + rng.random()
            return 1 + rng.uniform(0.2, 0.6) * np.sin(2 * np.pi * turns), swell, period
        case "decay":
            return 1.6 * np.exp(-rng.uniform(0.5, 2) * times), swell, length
        case "swell":
            return 0.3 + np.sin(np.pi * times) ** 2, swell, length
    return np.ones(length), swell, length


def _gated(rng: np.random.Generator, source: _Source) -> _Source:
    times = np.linspace(0, 1, len(source.rate))
    start, stop = rng.uniform(0.05, 0.25), rng.uniform(0.75, 0.95)
    start, stop = [(2 * start, 1), (0, 2 * stop - 1), (start, stop)][rng.integers(3)]
    return replace(source, envelope=source.envelope * ((times >= start) & (times <= stop)))


def _wander(rng: np.random.Generator, length: int, width: float) -> Real:
    path = _smoothed(rng.standard_normal(length + 2 * int(3 * width)), width)[int(3 * width) :][:length]
    return (path - path.mean()) / np.abs(path - path.mean()).max()


def _smoothed(values: Real, width: float) -> Real:
    from scipy.ndimage import gaussian_filter1d

    return gaussian_filter1d(values, width, mode="nearest")
