"""Screening: each proposal of new sources gets a short fit, by which it can be ranked."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.residual import Residual
from tycoon.tracks.search.acceptance import is_better, refit
from tycoon.tracks.search.steps import MAKE_PERIODIC, Birth, When, births


class Candidate(NamedTuple):
    """An explanation with new sources, and where they came from."""

    explanation: Explanation
    change: Change
    step: Birth
    residual: Residual

    @property
    def cost(self) -> float:
        return self.explanation.cost


def screen(current: Explanation, residuals: Sequence[Residual]) -> list[Candidate]:
    """The cheapest first."""
    candidates = [each for residual in residuals for each in _fit_proposals(current, residual)]
    candidates = [
        each._replace(explanation=refit(each.explanation, each.explanation.new_since(current), times=1))
        for each in _without_stragglers(current, candidates)
    ]
    # A source of zero amplitude would be the cheapest way to meet a request.
    sounding = [
        each for each in candidates if all(len(t.orders) for t in each.explanation.new_since(current))
    ]
    return sorted(sounding or candidates, key=lambda each: each.cost)


def add_tracks(current: Explanation, tracks: Sequence[Track], noise: Noise | None) -> Explanation | None:
    """None if none of them survives its first fit."""
    if not tracks:
        return None
    shortfall = current.problem.constants.search.prune_shortfall
    trial = prune(current.replace([], tracks, noise), current, shortfall)
    return trial if len(trial.tracks) > len(current.tracks) else None


def prune(trial: Explanation, before: Explanation, shortfall: float) -> Explanation:
    """Drop the new tracks whose evidence is negative by more than this share of their cost."""
    losers = [
        track
        for track in trial.new_since(before)
        if not track.prior.is_requested
        and track.evidence(trial.problem.penalties) < -shortfall * track.fit.cost
    ]
    return trial.without(losers) if losers else trial


def explains_nearly_all(trial: Explanation, before: Explanation) -> bool:
    return trial.residual_share < before.problem.constants.search.negligible_share * before.residual_share


def explains_most(trial: Explanation, before: Explanation) -> bool:
    return trial.residual_share < before.problem.constants.search.large_share * before.residual_share


def _fit_proposals(current: Explanation, residual: Residual) -> list[Candidate]:
    candidates, noise = list[Candidate](), _noise_for_first_fit(residual)
    for steps in _groups_of_steps(current, residual):
        for step in steps:
            if When.UNLESS_EXPLAINED in step.when and any(_leaves_nothing(c, current) for c in candidates):
                continue
            for change in step.propose(residual):
                change = change._replace(noise=change.noise or noise)
                if trial := add_tracks(current, change.new, change.noise):
                    candidates.append(Candidate(_try_periodic_priors(trial, current), change, step, residual))
                if change.is_conclusive and any(
                    residual.prior.is_requested or _can_lower_cost(c.explanation, current) for c in candidates
                ):
                    return candidates
        best = min((each.explanation for each in candidates), key=lambda each: each.cost, default=current)
        if _needs_no_fallback(best, current):
            break
    return candidates


def _try_periodic_priors(trial: Explanation, before: Explanation) -> Explanation:
    """Without its own prior, a fast vibrato would lose to its sidebands."""
    if MAKE_PERIODIC.name in before.problem.constants.search.without or not explains_most(trial, before):
        return trial
    changes = [next(MAKE_PERIODIC.propose(trial, track), None) for track in trial.new_since(before)]
    old = [change.old[0] for change in changes if change]
    periodic = trial.replace(old, [change.new[0] for change in changes if change]) if old else trial
    return periodic if is_better(periodic, trial) else trial


def _groups_of_steps(current: Explanation, residual: Residual) -> Iterator[list[Birth]]:
    problem = current.problem
    if residual.explanation is not current:
        yield births(When.BEFORE_OTHERS, problem)
    elif not residual.prior.is_requested:
        yield births(When.FIRST_CHOICE, problem)
    else:
        is_only_request = len(problem.source_priors) == 1
        yield [
            s for s in births(When.FIRST_CHOICE, problem) if not (is_only_request and When.FALLBACK in s.when)
        ]
        yield births(When.FALLBACK, problem)


def _leaves_nothing(candidate: Candidate, current: Explanation) -> bool:
    """Then another could only describe the same more cheaply, which is the job of the edits."""
    trial = candidate.explanation
    is_simple = len(new := trial.new_since(current)) <= 2 and all(track.is_sinusoid for track in new)
    return is_simple and trial.residual_share < trial.problem.floor and trial.cost < current.cost


def _needs_no_fallback(best: Explanation, current: Explanation) -> bool:
    # A steady line lowers the cost little, since the noise's spectrum holds it nearly as cheaply.
    problem = current.problem
    is_clear = current.cost - best.cost > problem.constants.search.clear_lead_tolerances * problem.tolerance
    return is_clear and explains_most(best, current) and len(best.tracks[-1].orders) > 2


def _can_lower_cost(trial: Explanation, current: Explanation) -> bool:
    if trial.cost < current.cost:
        return True
    times = current.problem.constants.search.shortlist_refits
    return refit(trial, trial.new_since(current), current.cost, times).cost < current.cost


def _without_stragglers(current: Explanation, candidates: list[Candidate]) -> list[Candidate]:
    """This saves their refit, where the leader is too far ahead to be caught."""
    constants = current.problem.constants.search
    lead = max((current.cost - each.cost for each in candidates), default=0)
    if not lead > constants.runaway_reduction * current.problem.signal.size:
        return candidates
    limit = current.cost - constants.min_relative_reduction * lead
    return [each for each in candidates if each.cost < limit]


def _noise_for_first_fit(residual: Residual) -> Noise:
    """Where the noise is only a guess, not so low that a new track would follow every wiggle."""
    problem, explanation = residual.problem, residual.explanation
    if residual.noise is explanation.noise or problem.variance is not None:
        return residual.noise
    variance = np.mean(problem.equalise_loudness(explanation.residual) ** 2, axis=(1, 2))
    least = problem.constants.search.first_fit_noise_share * variance
    return Noise.white(problem, np.maximum(residual.noise.spectrum[:, 0], least))
