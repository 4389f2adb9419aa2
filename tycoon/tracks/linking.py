"""Joining sources that follow one another, as the notes of a phrase do, or a heart's beats round a gap."""

import numpy as np

from tycoon.tracks.constants import Joining
from tycoon.tracks.stitch import Section, bridge_gap


def link_voices(chains: list[list[Section]], constants: Joining) -> list[list[Section]]:
    """The shortest gaps are bridged first, each by a silent section."""
    voices = sorted(
        (chain for chain in chains if _is_voice(chain, constants)), key=lambda chain: chain[0].start
    )
    while True:
        gaps = [
            (late[0].start - early[-1].stop, i, i + j)
            for i, early in enumerate(voices)
            for j, late in enumerate(voices[i + 1 : i + 4], 1)
            if _follows(early, late, voices[max(i - 2, 0) : i + j + 3], constants)
        ]
        if not gaps:
            return voices + [chain for chain in chains if not _is_voice(chain, constants)]
        _, i, j = min(gaps)
        voices[i] = bridge_gap(voices[i], voices.pop(j))


def _is_voice(chain: list[Section], constants: Joining) -> bool:
    harmonics = max(len(section.track.orders) for section in chain)
    return harmonics >= constants.voice_harmonics and not chain[0].track.prior.is_requested


def _follows(
    early: list[Section], late: list[Section], phrase: list[list[Section]], constants: Joining
) -> bool:
    """Two that sound at once are two voices, however briefly: one source has one phase at a time."""
    lengths = [chain[-1].stop - chain[0].start for chain in phrase]
    gap, ratio = late[0].start - early[-1].stop, late[0].track.rate / (early[-1].track.rate or np.inf)
    is_short_pause = 0 <= gap < constants.max_pause_share * sum(lengths)
    return is_short_pause and 1 / constants.max_leap < ratio < constants.max_leap
