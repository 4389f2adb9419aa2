"""What every step of the search proposes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.track import Track


class Change(NamedTuple):
    """Tracks to take out, and tracks to fit in their place."""

    old: Sequence[Track]
    new: Sequence[Track]
    # The noise in which they are first fitted, if not the one that the search would use.
    noise: Noise | None = None
    # Further tracks, the best first, which are worth fitting only if these do well.
    more: Iterator[Track] | None = None
    # Whether its count of cycles is certain, so that no further proposal is screened.
    is_conclusive: bool = False
