"""The search in one window: make proposals, and keep whichever lowers the cost."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals import edits, regrouping
from tycoon.tracks.proposals.combs import RESOLVING, combs
from tycoon.tracks.proposals.pulses import pulse_rate, pulses
from tycoon.tracks.proposals.ridges import ridges
from tycoon.tracks.proposals.spectrogram import octave_scales, sampled_power

EDITS = (
    edits.dropped,
    regrouping.merged,
    edits.with_harmonics,
    regrouping.joined,
    regrouping.exchanged,
    regrouping.forked,
    edits.trimmed,
    edits.with_other_ends,
    edits.with_periodic_modulation,
    edits.refined,
)
_RIDGES, _ROUNDS, _MOST_EDITS = 16, 6, 16
# In nats: a smaller fall of the cost is no progress.
_TOLERANCE = 1.0


def search(problem: Problem, scale: float | None) -> Explanation:
    rough = replace(problem, floor=1e-2)
    best = _grown(Explanation.of(rough, [], problem.signal).without([]), scale)
    best = _redone(best, scale)
    quiet = (best.noise.spectrum.min(axis=1) * best.noise.level.min(axis=1)).min() < 2 * rough.floor
    if quiet:
        for floor in np.geomspace(rough.floor, problem.floor, 3)[1:]:
            best = Explanation.of(
                replace(problem, floor=floor), best.tracks, best.residual, best.noise.trend_weights
            )
            best = _improved(best, best.tracks)
        best = _grown(best, scale)
    else:
        best = Explanation.of(problem, best.tracks, best.residual, best.noise.trend_weights)
    return _settled(best, best.tracks)


def _grown(best: Explanation, scale: float | None) -> Explanation:
    problem = best.problem
    if problem.count == len(best.tracks):
        return best
    floor = _floor(problem)
    for turn in range(problem.count or _ROUNDS):
        for noise in [floor, best.noise][: 1 + (best.noise.coloured or best.noise.unsteady)]:
            found = _extended(best, noise, scale)
            if found is not None and (
                problem.count or found.cost - best.cost < 0.4 * sum(t.fit.cost for t in found.others(best.tracks))
            ):
                found = _improved(found, found.others(best.tracks))
            if found is not None and (problem.count or found.cost < best.cost - _TOLERANCE):
                best = found
                break
        else:
            break
    return best


def _redone(best: Explanation, scale: float | None) -> Explanation:
    for track in best.tracks if len(best.tracks) > 1 else ():
        if track in best.tracks:
            rest = best.without([track])
            rest = replace(rest, noise=best.noise)
            found = _extended(rest, best.noise, scale)
            if found is not None:
                found = _improved(found, found.others(best.tracks))
                if found.cost < best.cost:
                    best = found
    return best


def _floor(problem: Problem) -> Noise:
    """White noise at the level of the emptiest cells."""
    if problem.variance is not None:
        return Noise.white(problem, problem.variance)
    levels = []
    for x in problem.signal[:, None]:
        quartiles = [
            np.quantile(sampled_power(x, scale), 0.25) for scale in octave_scales(problem.length)[::2]
        ]
        levels.append(min(quartiles) / np.log(4 / 3))
    return Noise.white(problem, np.array(levels, float))


def _sparse_scales(whitened: Real) -> list[float]:
    """The windows under which the spectrogram takes fewer nats to write down than under their neighbours."""
    scales = octave_scales(whitened.shape[2])
    nats = np.array(
        [np.inf, *(np.log1p(sampled_power(whitened, scale) / 2).mean() for scale in scales), np.inf]
    )
    dips = sorted(
        np.flatnonzero((nats[1:-1] <= nats[:-2]) & (nats[1:-1] < nats[2:])), key=lambda k: nats[k + 1]
    )
    chosen = [k + step for step in (0, -1) for k in dips[:2] if k + step >= 0] + [dips[0] + 1]
    return [float(scales[k]) for k in dict.fromkeys(chosen) if k < len(scales)]


def _proposals(now: Explanation, noise: Noise, scale: float | None) -> Iterator[tuple[str, list[Track]]]:
    problem = now.problem
    whitened = noise.whitened(problem, now.residual)
    low, high = sorted(np.abs(problem.rates))
    low = max(0 if problem.rates[0] < 0 < problem.rates[1] else low, 2 / problem.length)
    scales = [scale] if scale else _sparse_scales(whitened)
    for each in scales:
        yield f"ridge {each}", ridges(problem, whitened, each, 1 if problem.count else _RIDGES)
    if low >= high:
        return
    if problem.rates_given:
        for cycles in (0.8, 1.2, 3.0):
            yield f"comb {cycles}", combs(problem, whitened, low, high, lambda rate: cycles / rate)
        yield "pulses", pulses(problem, now.residual, low, high)
    else:
        for each in scales[:2]:
            if RESOLVING / each < high / 2:
                yield (
                    f"comb {each}",
                    combs(problem, whitened, RESOLVING / each, min(high / 2, 10 / each), lambda _: each),
                )
        if rate := pulse_rate(now.residual):
            yield "pulses", pulses(problem, now.residual, rate / 2.6, rate * 2.6)


def _extended(now: Explanation, noise: Noise, scale: float | None) -> Explanation | None:
    """With the best of the proposals for its residual, as that looks in this noise."""
    best = None
    for _, tracks in _proposals(now, noise, scale):
        if tracks:
            start = noise
            if noise is not now.noise and now.problem.variance is None:
                start = Noise.white(
                    now.problem,
                    np.maximum(noise.spectrum[:, 0], 0.03 * np.mean(now.residual**2, axis=(1, 2))),
                )
            found = now.swapped([], tracks, 2, start)
            found = _pruned(found, found.others(now.tracks), 0.5)
            found = _settled(found, found.others(now.tracks), np.inf if best is None else best.cost, 3)
            found = _pruned(found, found.others(now.tracks), 0.1)
            if len(found.tracks) > len(now.tracks) and (best is None or found.cost < best.cost):
                best = found
    return best


def _pruned(now: Explanation, tracks: Sequence[Track], share: float) -> Explanation:
    losers = [
        track
        for track in tracks
        if track.evidence < -share * track.fit.cost and not now.problem.count
    ]
    return now.without(losers) if losers else now


def _settled(
    now: Explanation, tracks: Sequence[Track], rival: float = np.inf, rounds: int = 8
) -> Explanation:
    """Refit the tracks and the noise in turn, until the cost stops falling or cannot reach the rival's."""
    for left in range(rounds if tracks else 0, 0, -1):
        better = now.refitted(tracks, 2)
        fall = now.cost - better.cost
        if fall > 0:
            now, tracks = better, better.others(now.tracks)
        if not fall >= _TOLERANCE or now.cost - rival > left * fall:
            break
    return now


def _improved(now: Explanation, fresh: Sequence[Track]) -> Explanation:
    """Try every edit on each fresh track. What an edit makes is fresh again."""
    kept = now.others(fresh)
    now = _settled(now, fresh)
    queue = sorted(now.others(kept), key=lambda track: track.energy)
    budget = _MOST_EDITS * len(queue)
    while queue and budget:
        track = queue.pop()
        for edit, (old, new) in (
            (edit, change) for edit in EDITS if track in now.tracks for change in edit(now, track)
        ):
            trial = now.swapped(old, new, 2)
            trial = _settled(trial, trial.others(now.tracks), now.cost, 8)
            if trial.cost < now.cost - _TOLERANCE:
                queue += trial.others(now.tracks)
                now, budget = trial, budget - 1
                break
    return now
