"""Adding sources: every proposal is fitted briefly, and the best few in full."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.births import births
from tycoon.tracks.proposals.vibrato import with_periodic_modulation
from tycoon.tracks.search.editing import Editor
from tycoon.tracks.search.settling import STEPS, settled

# So many of a proposal's tracks are fitted in the heat, and then in each further batch.
_BATCHES = (3, 5, 8)
_FINALISTS, _FINAL_ROUNDS = 2, 3
# A new track is first fitted as if this share of the residual were noise, or it would follow every wiggle.
_CAUTION = 0.03
# A track that falls short by this share of its cost is given up before its fit has settled.
_HOPELESS = 0.5
# An entrant that has gained less than this share of the leader's gain is out.
_BEHIND = 0.3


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
    entrants = []
    for kind, proposal in births(now.problem, now.residual, view, scale, bool(now.tracks)):
        waiting = proposal if isinstance(proposal, Iterator) else iter(())
        if found := _with(now, list(islice(waiting, _BATCHES[0])) or list(proposal), noise):
            entrants.append(_Entrant(settled(found, found.others(now.tracks), rounds=1), waiting, kind))
    entrants.sort(key=lambda entrant: entrant.explanation.cost)
    kinds, best = [entrant.kind for entrant in entrants], None
    # Kinds settle at different paces, so the best of each goes on, beside the best of all.
    for found, waiting, _ in (e for k, e in enumerate(entrants) if k < _FINALISTS or e.kind not in kinds[:k]):
        rival = np.inf if best is None else best.cost
        if best is not None and now.cost - found.cost < _BEHIND * (now.cost - rival) > 0:
            continue
        for size in _BATCHES[1:]:
            more = _with(found, list(islice(waiting, size)), noise)
            if more is None or (fall := found.cost - more.cost) < now.problem.tolerance:
                break
            found = more
            if found.cost - rival > 2 * fall:
                break
        found = settled(found, found.others(now.tracks), rival, _FINAL_ROUNDS)
        found = _pruned(found, now, _HOPELESS / 5)
        # Without its own prior, fast vibrato would lose to its sidebands.
        for track in found.others(now.tracks)[:1] if len(found.tracks) == len(now.tracks) + 1 else ():
            if found.cost - track.fit.cost < min(rival, now.cost):
                found = editor.edited(found, track, with_periodic_modulation, set()) or found
        if len(found.tracks) > len(now.tracks) and found.cost < rival:
            best = found
    return best


def _with(now: Explanation, tracks: list[Track], noise: Noise) -> Explanation | None:
    found = _pruned(now.swapped([], tracks, STEPS, noise), now, _HOPELESS) if tracks else now
    return found if len(found.tracks) > len(now.tracks) else None


def _pruned(found: Explanation, before: Explanation, shortfall: float) -> Explanation:
    losers = [t for t in found.others(before.tracks) if t.evidence < -shortfall * t.fit.cost]
    return found.without(losers) if losers and not found.problem.count else found
