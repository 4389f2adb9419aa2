"""Changes to which way each of two tracks goes where they meet."""

from collections.abc import Iterator

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.edits.cutting import BLURRED_END, recut, splice
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.viterbi import runs


def join(current: Explanation, track: Track) -> Iterator[Change]:
    """Join it to a track that goes on where it stops, or that stops where it starts."""
    for early, late in _ordered_pairs(current, track):
        sigma, middle = max(early.sigma, late.sigma), (early.stop + late.start) / 2
        last, first = min(early.stop, middle) - sigma, max(late.start, middle) + sigma
        if (
            abs(late.start - early.stop) < 2 * BLURRED_END * sigma
            and early.start < last
            and first < late.stop
        ):
            jump = early.rate_at(np.array([last])) - late.rate_at(np.array([first]))
            if (
                abs(jump[0]) * min(early.sigma, late.sigma)
                < 2 * current.problem.constants.edits.meeting_distance
            ):
                yield Change([early, late], [splice(current.problem, early, late, last, first)])


def swap_at_crossing(current: Explanation, track: Track) -> Iterator[Change]:
    """Where two sinusoids meet, each goes on as the other did, or they slip a cycle against each other."""
    if len(track.shapes) > 1:
        return
    problem, constants = current.problem, current.problem.constants.edits
    misfit, coarse_floor = np.sum(current.residual**2, axis=(0, 1)), problem.constants.search.coarse_floor
    # The likeliest noise has taken the misfit at a wrong turn for a burst, and would not let a fit see it.
    noise = Noise.white(problem, np.mean(problem.equalise_loudness(current.residual) ** 2, axis=(1, 2)))
    for other in (each for each in current.tracks_except([track]) if len(each.shapes) == 1):
        found = _find_meetings(track, other, constants.meeting_distance)
        meetings = [(misfit[int(start) : int(stop)].mean(), start, stop) for start, stop in found]
        # In the fine pass, only what the coarse floor hid is tried.
        if max(problem.floor, current.residual_share) < coarse_floor:
            meetings = [each for each in meetings if each[0] > max(misfit.mean(), problem.floor)]

        crossings = [ends for _, *ends in meetings if np.prod(_sides(track, other, ends)) < 0]
        if len(crossings) > 1:
            one, two = track, other
            for ends in crossings:
                one, two = splice(problem, one, two, *ends), splice(problem, two, one, *ends)
            yield Change([track, other], [one, two], noise)

        for energy, start, stop in sorted(meetings, reverse=True)[: constants.meetings_tried]:
            before, after = _sides(track, other, [start, stop])
            # What each of the two goes on as, and the cycles that they slip.
            options = [(other, track, 0.0)]
            if energy > max(constants.cycle_slip_misfit * misfit.mean(), problem.floor):
                options.append((track, other, before) if before == after else (other, track, before))
                options.append((track, other, 0.0))
            for one, two, turns in options:
                first = splice(problem, track, one, start, stop, turns)
                second = splice(problem, other, two, start, stop, -turns)
                yield Change([track, other], [first, second], noise)


def swap_at_branch(current: Explanation, track: Track) -> Iterator[Change]:
    """Where one track starts or stops on another's curve, let it be the other that starts or stops."""
    problem = current.problem
    for trunk, branch in _ordered_pairs(current, track):
        sigma = max(trunk.sigma, branch.sigma)
        for outward, end in ((-1, branch.start), (1, branch.stop - 1)):
            if min(end - trunk.start, trunk.stop - 1 - end, len(branch) / 2) < BLURRED_END * sigma:
                continue
            inner, outer = end - outward * sigma, end + outward * 2 * sigma
            beyond = trunk.rate_at(end + outward * sigma * np.arange(0, BLURRED_END + 0.1, 0.5))
            distance = np.abs(beyond - branch.rate_at(np.array([inner]))).min() * sigma
            if distance >= problem.constants.edits.meeting_distance:
                continue
            if outward < 0:
                new = [splice(problem, trunk, branch, outer, inner), recut(trunk, int(inner), trunk.stop)]
            else:
                new = [splice(problem, branch, trunk, inner, outer), recut(trunk, trunk.start, int(inner))]
            yield Change([trunk, branch], new)


def _ordered_pairs(current: Explanation, track: Track) -> Iterator[tuple[Track, Track]]:
    for other in current.tracks_except([track]):
        yield track, other
        yield other, track


def _sides(track: Track, other: Track, samples: list[float]) -> Real:
    return np.sign(track.rate_at(np.array(samples)) - other.rate_at(np.array(samples)))


def _find_meetings(track: Track, other: Track, limit: float) -> Iterator[tuple[float, float]]:
    """The samples just before and after each closest approach, if within `limit` cycles a sigma."""
    sigma = min(track.sigma, other.sigma)
    samples = np.arange(max(track.start, other.start), min(track.stop, other.stop), sigma / 2)
    distance = np.abs(track.rate_at(samples) - other.rate_at(samples)) * sigma
    for near in runs(distance < limit):
        closest = near.start + np.flatnonzero(distance[near] < (distance[near].min() + limit) / 2)
        if closest[0] > 0 and closest[-1] + 1 < len(samples):
            yield samples[closest[0] - 1], samples[closest[-1] + 1]
