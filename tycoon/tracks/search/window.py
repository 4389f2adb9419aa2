"""The order of the search: a coarse and a fine pass, both again beside any interference, and a faint one.

The coarse pass has a high floor under the noise. With a low one, small misfits would decide the cost, and
would favour many sources over the right few. For requested sources in a signal of uneven loudness, all this
is first tried as if the loudness were even.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.source_prior import SourcePrior
from tycoon.tracks.proposals.residual import Residual, estimate_white_background
from tycoon.tracks.proposals.yin import propose_yin
from tycoon.tracks.search import masking
from tycoon.tracks.search.acceptance import Alternative, Trials, is_better, refit, refit_in_white_noise
from tycoon.tracks.search.editing import edit_tracks
from tycoon.tracks.search.selection import add_best_source
from tycoon.tracks.search.steps import When, edits


class Outcome(NamedTuple):
    best: Explanation
    alternatives: list[Alternative]
    # Whether the search ran out of improvements, and not out of trials or rounds.
    converged: bool


def search_window(problem: Problem, sigma: float | None) -> Outcome:
    # A voice has pauses, and a source that lasts through them must not turn to the hum that they hold.
    if problem.has_requests and not problem.is_equally_loud and not _has_gain_changes(problem):
        outcome = _Search(replace(problem, loudness=np.ones_like(problem.loudness)), sigma).run()
        if outcome.best.residual_share < problem.constants.search.failed_share:
            return outcome
    return _Search(problem, sigma).run()


class _Search:
    def __init__(self, problem: Problem, sigma: float | None) -> None:
        self.problem, self.sigma, self.constants = problem, sigma, problem.constants.search
        self.trials = Trials(self.constants.trials)
        # Whether the latest call of `_add_sources` still added one in its last round.
        self.out_of_rounds = False

    def run(self) -> Outcome:
        best, converged = self._run_both_passes(Explanation.empty(self.problem), 1.0)
        if interference := self._find_interference(best):
            beside, converged_beside = self._run_both_passes(interference, masking.floor_factor(interference))
            if is_better(beside, best.at_floor(beside.problem.floor)):
                best, converged = beside, converged_beside
        if faint := masking.faint_band(best):
            best = self._faint_pass(best, *faint)
        return Outcome(refit(best, best.tracks), self.trials.alternatives, converged)

    def _run_both_passes(self, start: Explanation, floor_factor: float) -> tuple[Explanation, bool]:
        """The best explanation, and whether it converged."""
        start = start.at_floor(floor_factor * self.constants.coarse_floor)
        coarse = self._coarse_pass(start, self.problem.source_priors)
        best = self._fine_pass(coarse, floor_factor * self.problem.floor)
        return best, not (self.out_of_rounds or self.trials.are_spent)

    def _coarse_pass(self, start: Explanation, priors: Sequence[SourcePrior], rounds: int = 0) -> Explanation:
        white = estimate_white_background(start.problem, start.residual)
        return self._add_sources(start, priors, white, is_coarse=True, rounds=rounds)

    def _fine_pass(self, coarse: Explanation, floor: float) -> Explanation:
        problem, best = self.problem, coarse.at_floor(floor)
        if not (_is_explained(coarse) or coarse.noise_reaches_floor):
            return best
        best = refit_in_white_noise(best)
        has_few_cycles = all(track.cycles < self.constants.few_cycles for track in best.tracks)
        if has_few_cycles and not problem.has_requests and "yin" not in self.constants.without:
            best = min(best, self._fit_one_steady_wave(best.problem), key=lambda each: each.cost)
        best = edit_tracks(best, best.tracks, edits(When.FINE_PASS), self.trials)
        if not problem.has_requests and _residual_is_clutter(best):
            return best
        white = estimate_white_background(best.problem, problem.signal) if _is_explained(coarse) else None
        return self._add_sources(best, problem.source_priors, white, is_coarse=False)

    def _faint_pass(self, best: Explanation, band: tuple[float, float], share: float) -> Explanation:
        """In a band that is clear of the sources found, with a floor under what it holds."""
        start = refit_in_white_noise(best.at_floor(min(share / 10, best.problem.floor)))
        prior = replace(self.problem.source_priors[0], rate_range=band)
        white = estimate_white_background(start.problem, start.residual)
        found = self._add_sources(start, [prior], white, is_coarse=False)
        return best if found is start else found

    def _add_sources(
        self,
        start: Explanation,
        priors: Sequence[SourcePrior],
        white: Noise | None,
        is_coarse: bool,
        rounds: int = 0,
    ) -> Explanation:
        """Add sources while they lower the cost.

        Sources that are not yet found pass for coloured or nonstationary noise. So they are sought first in
        the noise `white`, if that is given, and then in the likeliest noise.
        """
        best, self.out_of_rounds = start, False
        for _ in range(rounds or self.constants.rounds + len(priors)):
            unmet = _unmet_priors(best, priors)
            is_done = _is_explained(best) if is_coarse else _is_too_small_for_a_source(best)
            if not unmet or (is_done and not priors[0].is_requested):
                return best
            trial = self._select_source(best, start, unmet, white)
            # What explains much may only begin to lower the cost once it has been edited.
            if trial and (
                is_better(trial, best) or (is_coarse and trial.residual_share < best.residual_share / 2)
            ):
                trial = edit_tracks(trial, trial.new_since(best), edits(When.AFTER_ADDING), self.trials)
            if trial and is_better(trial, best):
                best = trial
            elif white and is_coarse and best.noise.has_structure and not best.noise_reaches_floor:
                white = None
            else:
                return best
        self.out_of_rounds = True
        return best

    def _select_source(
        self, current: Explanation, start: Explanation, priors: list[SourcePrior], white: Noise | None
    ) -> Explanation | None:
        def residuals_of(explanation: Explanation) -> list[Residual]:
            return [Residual(explanation, white or explanation.noise, prior, self.sigma) for prior in priors]

        residuals = residuals_of(current)
        before_others = residuals_of(start) if current.requests_met else []
        trial = add_best_source(current, residuals + before_others, self.trials)
        # A slow comb can imitate a faster source, and not the other way round. So the fastest goes first.
        fastest = max(residuals, key=lambda each: each.unsigned_range[1])
        if trial and trial.tracks[-1].is_comb and trial.tracks[-1].prior is not fastest.prior:
            faster = add_best_source(current, [fastest], self.trials)
            if faster and faster.cost < current.cost:
                return faster
        return trial

    def _find_interference(self, best: Explanation) -> Explanation | None:
        """Tracks that may mask what is sought."""
        problem = self.problem
        if not problem.source_priors[0].range_given:
            return masking.loud_steady_tracks(best)
        if not masking.may_be_masked(best):
            return None
        start = Explanation.empty(problem.with_floor(self.constants.coarse_floor))
        anything = SourcePrior(problem.band, is_interference=True)
        return masking.loud_tracks_out_of_range(self._coarse_pass(start, [anything], rounds=1))

    def _fit_one_steady_wave(self, problem: Problem) -> Explanation:
        """In a few cycles, the harmonics that prove a wave to be one source lie below the coarse floor."""
        best = Explanation.empty(problem)
        white = Noise.white(problem, np.full(len(problem.signal), self.constants.coarse_floor))
        for change in propose_yin(Residual(best, white, problem.source_priors[0], self.sigma)):
            best = best.replace([], change.new, white)
        for _ in range(self.constants.refits if best.tracks else 0):
            before, best = best, refit_in_white_noise(best)
            if not is_better(best, before):
                break
        return best


def _unmet_priors(current: Explanation, priors: Sequence[SourcePrior]) -> list[SourcePrior]:
    """Of those that are interchangeable, only the first."""
    unmet = [prior for prior in priors if prior.request not in current.requests_met]
    return [prior for k, prior in enumerate(unmet) if not any(map(prior.is_interchangeable, unmet[:k]))]


def _is_explained(current: Explanation) -> bool:
    return current.residual_share < current.problem.floor


def _is_too_small_for_a_source(current: Explanation) -> bool:
    """Whether removing the whole residual would save less than any source costs."""
    problem = current.problem
    saving = problem.signal.size / 2 * current.residual_share / problem.floor
    return saving < 3 * problem.penalties.source


def _residual_is_clutter(current: Explanation) -> bool:
    """Whether it is breath, echo or movement, which faint false sources would patch without end."""
    only_sinusoids = current.tracks and all(len(track.orders) == 1 for track in current.tracks)
    is_irregular = current.noise.is_coloured and current.noise.is_nonstationary
    least = current.problem.constants.search.clutter_over_floor * current.problem.floor
    return is_irregular and not only_sinusoids and current.residual_share > least


def _has_gain_changes(problem: Problem) -> bool:
    """Whether its loudness is in long passages that are each even, unlike the syllables of a voice."""
    passages = np.diff(np.r_[0, 1 + np.flatnonzero(np.diff(problem.loudness[0])), problem.length])
    parts = np.array_split(problem.equalise_loudness(problem.signal)[0] ** 2, 16, axis=1)
    low, high = np.quantile([part.mean() for part in parts], (0.07, 0.93))
    return bool(
        passages.min() > problem.length / 10 and high < problem.constants.search.even_passage_ratio * low
    )
