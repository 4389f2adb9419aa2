"""Selection: a shortlist of the screened candidates is fitted in full, and the cheapest is chosen."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.proposals.harmonics import find_resolved_combs
from tycoon.tracks.proposals.residual import Residual
from tycoon.tracks.search import exceptions
from tycoon.tracks.search.acceptance import Alternative, Trials, is_better, refit
from tycoon.tracks.search.screening import Candidate, add_tracks, explains_most, prune, screen
from tycoon.tracks.search.steps import COMBS


def add_best_source(
    current: Explanation, residuals: Sequence[Residual], trials: Trials
) -> Explanation | None:
    """With the best of the proposals for these residuals, whether or not that lowers the cost."""
    candidates = exceptions.exclude_split_voices(current, screen(current, residuals))
    fitted = _fit_shortlist(current, candidates)
    if not fitted:
        return None
    if not any(is_better(each.explanation, current) for each in fitted):
        # Then the edits are the only hope, and they need something that explains much.
        fitted = [each for each in fitted if explains_most(each.explanation, current)] or fitted
    # As in screening, a source of zero amplitude is the last resort.
    winner, *losers = sorted(fitted, key=lambda c: (not len(c.explanation.tracks[-1].orders), c.cost))
    kept, reduction = winner.explanation.new_since(current), current.cost - winner.cost
    for loser in losers:
        rejected = loser.explanation.new_since(current)
        trials.alternatives.append(Alternative(rejected, kept, loser.cost - winner.cost, reduction))
    return _try_two_combs(current, winner.explanation, fitted)


def _fit_shortlist(current: Explanation, candidates: list[Candidate]) -> list[Candidate]:
    """The best of all, and the best of each step, since steps converge at different speeds."""
    constants, fitted = current.problem.constants.search, list[Candidate]()
    for rank, candidate in enumerate(candidates):
        best_cost = min((each.cost for each in fitted), default=np.inf)
        lead, reduction = current.cost - best_cost, current.cost - candidate.cost
        is_far_behind = lead > 0 and reduction < constants.min_relative_reduction * lead
        is_best_of_step = all(each.step is not candidate.step for each in candidates[:rank])
        is_promising = (rank < constants.shortlist or is_best_of_step) and not is_far_behind
        if is_promising:
            trial = _fit_in_full(current, candidate, best_cost)
            if trial.new_since(current):
                fitted.append(candidate._replace(explanation=trial))
    return fitted


def _fit_in_full(current: Explanation, candidate: Candidate, cost_to_beat: float) -> Explanation:
    constants = current.problem.constants.search
    trial = _add_further_tracks(candidate, cost_to_beat)
    trial = refit(trial, trial.new_since(current), cost_to_beat, constants.shortlist_refits)
    return prune(trial, current, constants.final_prune_shortfall)


def _add_further_tracks(candidate: Candidate, cost_to_beat: float) -> Explanation:
    """In batches, while they lower the cost fast enough."""
    trial, change = candidate.explanation, candidate.change
    for size in trial.problem.constants.ridges.later_batches:
        larger = add_tracks(trial, list(islice(change.more or (), size)), change.noise)
        if larger is None or not is_better(larger, trial):
            break
        trial, reduction = larger, trial.cost - larger.cost
        if trial.cost - cost_to_beat > 2 * reduction:
            break
    return trial


def _try_two_combs(current: Explanation, winner: Explanation, candidates: list[Candidate]) -> Explanation:
    """Where the harmonics of two sources cross, their sinusoids are too entangled to be grouped later."""
    comb = next((each for each in candidates if each.step is COMBS), None)
    if comb is None or len(winner.tracks) <= len(comb.explanation.tracks) + 2:
        return winner
    rest = replace(comb.residual, explanation=comb.explanation)
    second = find_resolved_combs(rest, comb.explanation.tracks[-1].sigma)
    if pair := add_tracks(comb.explanation, second, comb.change.noise):
        pair = refit(pair, pair.new_since(current), cost_to_beat=winner.cost)
        return min(winner, pair, key=lambda each: each.cost)
    return winner
