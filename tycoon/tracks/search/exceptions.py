"""Where the selection of a new source does not go by cost alone. Each stands in for a gap in the model."""

from tycoon.tracks.edits.harmonics import is_on_harmonic
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.track import Track
from tycoon.tracks.search.acceptance import refit
from tycoon.tracks.search.screening import Candidate, explains_most, explains_nearly_all


def exclude_split_voices(current: Explanation, candidates: list[Candidate]) -> list[Candidate]:
    """Sinusoids that move together at whole ratios are one voice, though each may be cheaper on its own."""

    def is_split(candidate: Candidate, voice: Track) -> bool:
        new = candidate.explanation.new_since(current)
        return len(new) > 2 and all(
            t.is_sinusoid and t.phase.penalised_dof > 1 and is_on_harmonic(current.problem, t, voice)
            for t in new
        )

    for candidate in candidates:
        new = candidate.explanation.new_since(current)
        if len(new) == 1 and _is_moving_voice(new[0]) and explains_nearly_all(candidate.explanation, current):
            return [each for each in candidates if not is_split(each, new[0])]
    return candidates


def exclude_empty_answers(current: Explanation, candidates: list[Candidate]) -> list[Candidate]:
    """A few sharp clicks are cheaper as outliers than as a wave. But a request is not met with nothing."""
    if not any(c.residual.prior.is_requested and explains_most(c.explanation, current) for c in candidates):
        return candidates
    nearly_all = (1 - current.problem.constants.search.negligible_share) * current.residual_share

    def is_empty(trial: Explanation) -> bool:
        return trial.tracks[-1].evidence_before_credit <= 0 and trial.residual_share > nearly_all

    return [each for each in candidates if not is_empty(each.explanation)]


def promote_hidden_pulses(current: Explanation, ranked: list[Candidate]) -> list[Candidate]:
    """In loud, slow noise a pulse's evidence lies under the coarse floor. So compare at the fine one."""
    best = ranked[0]
    pulses = next((each for each in ranked if each.explanation.tracks[-1].is_pulse_train), best)
    if pulses is best or explains_most(best.explanation, current) or not best.explanation.noise_reaches_floor:
        return ranked

    def fine_cost(trial: Explanation) -> float:
        fine = trial.at_floor(current.problem.penalties.model_error)
        return refit(fine, trial.new_since(current), times=2).cost

    if fine_cost(pulses.explanation) < fine_cost(best.explanation):
        return [pulses, *(each for each in ranked if each is not pulses)]
    return ranked


def _is_moving_voice(track: Track) -> bool:
    return len(track.orders) > 2 and track.orders[0] <= 2 and track.phase.dof > 3 * track.phase.unpenalised
