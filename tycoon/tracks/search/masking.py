"""Telling whether something loud, such as hum or a wandering baseline, masks a source that is sought."""

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import Track
from tycoon.tracks.prepare.faint_lines import welch_spectrum
from tycoon.tracks.proposals.viterbi import runs

# The floors are not lowered by more than this factor.
_MIN_FLOOR_FACTOR = 1e-4


def may_be_masked(best: Explanation) -> bool:
    """Whether most of the signal is left, or has gone to one harmonic outside the range."""
    problem, constants = best.problem, best.problem.constants.search
    for track in (each for each in best.tracks if each.prior.has_only_range):
        powers = np.sum(np.abs(track.shapes) ** 2, axis=(1, 2))
        loudest = int(np.argmax(powers))
        dominates = powers[loudest] > constants.dominant_harmonic_share * powers.sum()
        if dominates and not track.prior.allows((loudest + 1) * track.rate):
            return True
    is_mostly_left = best.residual_share > constants.failed_share
    return is_mostly_left and best.noise.is_coloured and problem.source_priors[0].has_only_range


def loud_tracks_out_of_range(found: Explanation) -> Explanation | None:
    problem = found.problem
    least = problem.constants.search.masking_share * problem.signal.size

    def is_harmless(track: Track) -> bool:
        return any(prior.allows(track.rate) for prior in problem.source_priors) or track.energy < least

    loud = found.without([track for track in found.tracks if is_harmless(track)])
    return loud if loud.tracks else None


def loud_steady_tracks(best: Explanation) -> Explanation | None:
    """If they are nearly all of the signal, and the rest is largely unexplained but not plain noise."""
    problem = best.problem
    steady = best.without([track for track in best.tracks if not _is_steady(problem, track)])
    are_loud = (
        problem.constants.search.near_floor_ratio * problem.floor
        < steady.residual_share
        < problem.constants.search.masking_share
    )
    rest_is_unexplained = best.residual_share > steady.residual_share / 4
    return steady if steady.tracks and are_loud and rest_is_unexplained and best.noise.has_structure else None


def faint_band(best: Explanation) -> tuple[tuple[float, float], float] | None:
    """The band of a line in the residual, and its share of the signal, if the sources' misfit is elsewhere.

    The floor stands for that misfit, which lies near the sources' own frequencies.
    """
    problem, constants = best.problem, best.problem.constants.preparation
    if problem.has_requests or not best.tracks or problem.length < 256:
        return None
    freqs, left = welch_spectrum(problem.equalise_loudness(best.residual))
    # Above the floor, the usual passes have looked, unless they took the rest for clutter.
    if not (best.noise_reaches_floor or np.sort(left)[-8:].sum() > 0.9 * left.sum()):
        return None
    fitted = welch_spectrum(problem.equalise_loudness(problem.signal - best.residual))[1]
    low, high = problem.source_priors[0].rate_range
    is_free = (left > fitted) & (freqs >= low) & (freqs <= high)
    least = max(constants.line_height * np.quantile(left, 0.25), constants.faintest_line)
    for band in sorted(runs(is_free), key=lambda band: -left[band].max()):
        # A peak, and not the skirt of a source.
        if left[band].max() > max(least, constants.line_height * np.quantile(left[band], 0.25)):
            return (float(freqs[band.start]), float(freqs[band.stop - 1])), float(left[band].sum())
    return None


def floor_factor(interference: Explanation) -> float:
    """Steady tracks add no model error, so beside them the floors are shares of what they leave."""
    if all(_is_steady(interference.problem, track) for track in interference.tracks):
        return max(interference.residual_share, _MIN_FLOOR_FACTOR)
    return 1.0


def _is_steady(problem: Problem, track: Track) -> bool:
    """A sinusoid with few degrees of freedom, as hum is, or with few cycles, as a slow wander has."""
    constants, dof = problem.constants.search, track.phase.dof + track.envelope.dof
    return len(track.orders) == 1 and (
        dof < constants.steady_max_dof or track.cycles < constants.steady_max_cycles
    )
