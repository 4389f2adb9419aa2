"""Adding sources: every proposal is fitted briefly, and the best few in full."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.births import births, combs_at
from tycoon.tracks.proposals.vibrato import with_periodic_modulation
from tycoon.tracks.search.editing import Editor
from tycoon.tracks.search.settling import STEPS, settled

# So many of a proposal's tracks are fitted in the heat, and then in each further batch.
_BATCHES = (3, 5, 8)
# So many go on whatever their kind, for so many rounds of refitting: enough to rank them.
_FINALISTS, _FINAL_ROUNDS = 2, 3
# A new track is first fitted as if this share of the residual were noise, or it would follow every wiggle.
_CAUTION = 0.03
# A track that falls short by this share of its cost is given up before its fit has settled.
_HOPELESS = 0.5
# An entrant that has gained less than this share of the leader's gain is out.
_BEHIND = 0.3
# In nats a sample: a lead so large that this holds from the first fit, on which fine knots still cost dear.
_RUNAWAY = 0.25


class _Entrant(NamedTuple):
    explanation: Explanation
    waiting: Iterator[Track]
    kind: str


def extended(now: Explanation, view: Noise, scale: float | None, editor: Editor) -> Explanation | None:
    """With the best of the proposals for its residual, as that looks in the noise `view`."""
    noise = view
    if view is not now.noise and now.problem.variance is None:
        cautious = _CAUTION * np.mean(now.residual**2, axis=(1, 2))
        noise = Noise.white(now.problem, np.maximum(view.spectrum[:, 0], cautious))
    entrants, best, comb = _heat(now, view, noise, scale), None, None
    kinds = [entrant.kind for entrant in entrants]
    for k, entrant in enumerate(entrants):
        rival = np.inf if best is None else best.cost
        # Kinds settle at different paces, so the best of each goes on, beside the best of all.
        qualified = k < _FINALISTS or entrant.kind not in kinds[:k]
        if qualified and not now.cost - entrant.explanation.cost < _BEHIND * (now.cost - rival) > 0:
            found = _final(now, entrant, noise, rival, editor)
            if len(found.tracks) > len(now.tracks):
                best = found if found.cost < rival else best
                comb = comb or (found if entrant.kind == "comb" else None)
    # Where the harmonics of two sources cross, their sinusoids are too entangled to be grouped afterwards.
    if best and comb and len(best.tracks) > len(comb.tracks) + 2:
        whitened = view.whitened(now.problem, comb.residual)
        if pair := _with(comb, combs_at(now.problem, whitened, comb.tracks[-1].scale), noise):
            best = min(best, settled(pair, pair.others(now.tracks), best.cost), key=lambda each: each.cost)
    return best


def _heat(now: Explanation, view: Noise, noise: Noise, scale: float | None) -> list[_Entrant]:
    """The best first."""
    entrants = []
    for kind, proposal in births(now.problem, now.residual, view, scale):
        waiting = proposal if isinstance(proposal, Iterator) else iter(())
        if found := _with(now, list(islice(waiting, _BATCHES[0])) or list(proposal), noise):
            entrants.append(_Entrant(found, waiting, kind))
    lead = max((now.cost - entrant.explanation.cost for entrant in entrants), default=0)
    least = _BEHIND * lead if lead > _RUNAWAY * now.problem.signal.size else -np.inf
    entrants = [
        _Entrant(settled(found, found.others(now.tracks), rounds=1), waiting, kind)
        for found, waiting, kind in entrants
        if now.cost - found.cost > least
    ]
    # With a count, an empty source would be the cheapest way to make up the number.
    entrants = [
        each for each in entrants if all(len(t.orders) for t in each.explanation.others(now.tracks))
    ] or entrants
    return sorted(entrants, key=lambda entrant: entrant.explanation.cost)


def _final(now: Explanation, entrant: _Entrant, noise: Noise, rival: float, editor: Editor) -> Explanation:
    found = entrant.explanation
    for size in _BATCHES[1:]:
        more = _with(found, list(islice(entrant.waiting, size)), noise)
        if more is None or (fall := found.cost - more.cost) < now.problem.tolerance:
            break
        found = more
        if found.cost - rival > 2 * fall:
            break
    found = _pruned(settled(found, found.others(now.tracks), rival, _FINAL_ROUNDS), now, _HOPELESS / 5)
    fresh = found.others(now.tracks)
    # Without its own prior, fast vibrato would lose to its sidebands.
    if len(fresh) == 1 and found.cost - fresh[0].fit.cost < min(rival, now.cost):
        return editor.edited(found, fresh[0], with_periodic_modulation, set()) or found
    return found


def _with(now: Explanation, tracks: list[Track], noise: Noise) -> Explanation | None:
    found = _pruned(now.swapped([], tracks, STEPS, noise), now, _HOPELESS) if tracks else now
    return found if len(found.tracks) > len(now.tracks) else None


def _pruned(found: Explanation, before: Explanation, shortfall: float) -> Explanation:
    losers = [t for t in found.others(before.tracks) if t.evidence < -shortfall * t.fit.cost]
    return found.without(losers) if losers and not found.problem.count else found
