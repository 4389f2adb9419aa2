"""Sources with one pulse a cycle, too irregular to show harmonics: a heart, or a knocking machine."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from tycoon.arrays import Real
from tycoon.tracks.constants import Pulses
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.pulse_times import phase_through_pulses
from tycoon.tracks.model.source_prior import SourcePrior
from tycoon.tracks.model.track import Track
from tycoon.tracks.model.waveform import MAX_HARMONICS
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.pulse_energy import MIN_RESOLVED_PERIOD, detect_by_energy
from tycoon.tracks.proposals.pulse_rate import EXCERPT_CYCLES, pulse_rate_range
from tycoon.tracks.proposals.pulse_template import MEDIAN_SIZE, detect_by_template
from tycoon.tracks.proposals.residual import Residual


def propose_pulses(residual: Residual) -> Iterator[Change]:
    """A cycle for every pulse. Where they stand out, no source may count two of them as one."""
    current, problem, is_requested = residual.explanation, residual.problem, residual.prior.is_requested
    # What a voice leaves comes in pulses too, but they are its own.
    if residual.is_minor and any(track.is_comb for track in current.tracks):
        return
    x, noise, constants = (
        _suppress_hum(current),
        current.noise.as_stationary(problem),
        problem.constants.pulses,
    )
    rates = pulse_rate_range(residual, x)
    if not rates or (is_requested and _excerpt_rules_out_pulses(x, rates, constants)):
        return
    times, clarity = detect_by_energy(x, *rates, constants)
    if not is_requested and _belong_to_known_source(current, x, times):
        return
    if clarity > constants.conclusive_clarity:
        # White noise is what lies between them, and not the pulses' own variance.
        if not noise.is_coloured and problem.variance is None:
            least = problem.constants.search.first_fit_noise_share * np.mean(x**2, axis=(1, 2))
            noise = Noise.white(problem, np.maximum(np.median(x**2, axis=(1, 2)) / MEDIAN_SIZE**2, least))
        if clarity < constants.perfect_clarity:
            yield _pulse_train(residual, detect_by_template(x, *rates, times, constants).times, noise)
        # A regular rhythm has lines, and if the noise's spectrum has taken them it would mislead the fit.
        if noise.is_coloured:
            yield _pulse_train(residual, times, noise.without_peaks(problem))
        is_conclusive = not _shapes_alternate(x, times, constants)
        yield _pulse_train(residual, times, noise)._replace(is_conclusive=is_conclusive)
    elif clarity or not is_requested:
        yield _pulse_train(residual, times, noise)


def propose_faint_pulses(residual: Residual) -> Iterator[Change]:
    """By a matched filter, where their energy does not stand out."""
    current, problem = residual.explanation, residual.problem
    if residual.prior.is_interference or (current.tracks and not residual.prior.is_requested):
        return
    x, noise, constants = (
        _suppress_hum(current),
        current.noise.as_stationary(problem),
        problem.constants.pulses,
    )
    rates = pulse_rate_range(residual, x)
    if not rates or _has_short_cycles(rates):
        return
    times, clarity = detect_by_energy(x, *rates, constants)
    if not clarity:
        if not residual.prior.is_requested:
            return
        yield _pulse_train(residual, times, noise)
    unfiltered = problem.equalise_loudness(current.residual)
    times, clarity = detect_by_template(unfiltered, *rates, times, constants)
    stand_out = clarity > constants.conclusive_matches and not _whole_cycles_repeat(unfiltered, times)
    if residual.prior.is_requested or stand_out:
        yield _pulse_train(residual, times, noise)._replace(is_conclusive=stand_out)


def track_through_pulses(problem: Problem, prior: SourcePrior, times: Real) -> Track:
    constants, period = problem.constants.pulses, np.median(np.diff(times))
    curve, spacing = partial(phase_through_pulses, times), period / constants.knots_per_cycle
    track = Track.from_phase(problem, prior, curve, slice(0, problem.length), spacing, spacing, MAX_HARMONICS)
    shape_spacing = max(
        round(problem.constants.priors.steady_shape_cycles * period), track.model.shape_spacing
    )
    return track.with_model(
        shapes=track.shapes[..., : (len(track) - 1) // shape_spacing + 2].copy(),
        shape_spacing=shape_spacing,
        pulse_times=times,
        # Never better than a tenth of a sample.
        pulse_phase_sd=2 * np.pi * max(constants.timing_sd_cycles, 0.1 / period),
    )


def _pulse_train(residual: Residual, times: Real, noise: Noise) -> Change:
    present = residual.problem.present.max(axis=0) > 0
    times = times[present[times.astype(int).clip(0, len(present) - 1)]]
    if len(times) <= 2:
        return Change([], [], noise)
    return Change(
        [], [track_through_pulses(residual.problem, residual.prior, _fill_gaps(times, present))], noise
    )


def _fill_gaps(times: Real, present: np.ndarray) -> Real:
    """A rhythm goes on where samples are missing."""
    intervals = np.diff(times)
    missing = np.diff(np.interp(times, np.arange(len(present)), np.cumsum(~present)))
    cycles = np.where(missing > intervals / 4, np.maximum(np.rint(intervals / np.median(intervals)), 1), 1)
    return np.interp(np.arange(cycles.sum() + 1), np.append(0, np.cumsum(cycles)), times)


def _suppress_hum(current: Explanation) -> Real:
    """The residual, with each band that is far above its neighbours brought down to them."""
    problem, spectrum, constants = current.problem, current.noise.spectrum, current.problem.constants.pulses
    x = problem.equalise_loudness(current.residual)
    if not current.noise.is_coloured or problem.is_complex:
        return x
    usual = median_filter(spectrum, (1, 21), mode="nearest")
    is_usual = spectrum < constants.hum_ratio * usual
    # A signal that is spiky as it stands is not drowned in hum: its lines are its own rhythm's.
    if is_usual.all() or np.std(x**2) > constants.very_spiky * np.mean(x**2):
        return x
    gains = np.repeat(np.where(is_usual, 1, np.sqrt(usual / spectrum)), problem.band_sizes, axis=1)
    return np.array(
        [problem.inverse_spectrum(problem.spectrum(row) * gain) for row, gain in zip(x, gains, strict=True)]
    )


def _whole_cycles_repeat(x: Real, times: Real) -> bool:
    """Whether half of each cycle's variance recurs in the next, as a voice's does. A comb may suit that."""
    period = int(np.median(np.diff(times)))
    cycles = x[:, 0, np.minimum(times.astype(int)[:, None] + np.arange(period), x.shape[2] - 1)]
    cycles = cycles - cycles.mean(axis=2, keepdims=True)
    return bool(np.sum(cycles[:, 1:] * cycles[:, :-1]) > np.sum(cycles**2) / 2)


def _has_short_cycles(rates: tuple[float, float]) -> bool:
    return rates[0] * rates[1] * MIN_RESOLVED_PERIOD**2 >= 1


def _excerpt_rules_out_pulses(x: Real, rates: tuple[float, float], constants: Pulses) -> bool:
    """This saves time on a voice, which has many short cycles."""
    length = EXCERPT_CYCLES * MIN_RESOLVED_PERIOD
    if not _has_short_cycles(rates) or x.shape[2] <= 3 * length:
        return False
    return detect_by_energy(x[..., length : 2 * length], *rates, constants).clarity < constants.min_clarity


def _belong_to_known_source(current: Explanation, x: Real, times: Real) -> bool:
    """Whether they are mostly another source's pulses that have a shape of their own, as ectopic beats do."""
    energy = np.sum(x**2, axis=(0, 1))
    for track in current.tracks:
        known = track.start + track.model.pulse_times
        if min(len(known), len(times)) <= 2:
            continue
        reach = np.median(np.diff(known)) / 8
        sizes = uniform_filter1d(energy, int(2 * reach) + 1)[times.astype(int).clip(0, len(energy) - 1)]
        nearest = known[np.searchsorted((known[1:] + known[:-1]) / 2, times)]
        if (
            sizes[np.abs(nearest - times) < reach].sum()
            > current.problem.constants.pulses.known_source_share * sizes.sum()
        ):
            return True
    return False


def _shapes_alternate(x: Real, times: Real, constants: Pulses) -> bool:
    """Whether two shapes take turns throughout, as a heart's two sounds do. Then both may be one cycle."""
    half = max(1, int(np.median(np.diff(times)) / 8))
    samples = np.clip(np.rint(times).astype(int)[:, None] + np.arange(-half, half + 1), 0, x.shape[2] - 1)
    pulses = x[:, 0, samples]
    pulses = pulses - pulses.mean(axis=2, keepdims=True)
    pulses /= np.sqrt(np.sum(pulses**2, axis=(0, 2), keepdims=True)) + 1e-30
    with_next = np.sum(pulses[:, :-2] * pulses[:, 1:-1], axis=(0, 2))
    with_second = np.sum(pulses[:, :-2] * pulses[:, 2:], axis=(0, 2))
    return bool(
        np.mean(with_next < np.minimum(with_second, constants.alternation_correlation))
        > constants.alternating_share
    )
