"""Every step that the search may take, in the order in which they are tried. A step only proposes."""

from collections.abc import Callable, Iterator
from enum import Flag, auto
from typing import NamedTuple

from tycoon.tracks.edits import crossings, ends, modulation, priors, sidebands
from tycoon.tracks.edits.harmonics import add_harmonics, split_comb
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals import (
    bursts,
    chirps,
    cycles,
    harmonics,
    lines,
    pulses,
    ridges,
    spectral_peaks,
    steady_rate,
    yin,
)
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.residual import Residual


class When(Flag):
    # Tried in the first group of proposals.
    FIRST_CHOICE = auto()
    # But not if one or two sinusoids have explained the window down to the floor.
    UNLESS_EXPLAINED = auto()
    # Only for a requested source, if those proposals leave much unexplained. If just one source is requested,
    # a step of both kinds waits until then.
    FALLBACK = auto()
    # Also in the signal as it was before the other requested sources took their share of it.
    BEFORE_OTHERS = auto()
    # An edit of a source that has just been added. Its outcome is edited in turn.
    AFTER_ADDING = auto()
    # Again at the fine floor, where it may remove a misfit that the coarse one hid.
    FINE_PASS = auto()
    # After those, again and again until it is rejected.
    LAST = auto()


class Birth(NamedTuple):
    """Proposes new sources."""

    propose: Callable[[Residual], Iterator[Change]]
    when: When

    @property
    def name(self) -> str:
        return self.propose.__name__.removeprefix("propose_")


class Edit(NamedTuple):
    """Proposes changes to a source."""

    propose: Callable[[Explanation, Track], Iterator[Change]]
    when: When
    # Whether it may be applied to a requested source, which must last through the whole signal.
    keeps_span: bool

    @property
    def name(self) -> str:
        return self.propose.__name__


_SECOND_CHOICE = When.FIRST_CHOICE | When.UNLESS_EXPLAINED
COMBS = Birth(harmonics.propose_combs, _SECOND_CHOICE | When.BEFORE_OTHERS)
BIRTHS = (
    Birth(pulses.propose_pulses, When.FIRST_CHOICE),
    Birth(pulses.propose_faint_pulses, When.FIRST_CHOICE),
    Birth(steady_rate.propose_steady_rate, When.FIRST_CHOICE),
    Birth(spectral_peaks.propose_spectral_peaks, When.FIRST_CHOICE),
    Birth(ridges.propose_ridges, When.FIRST_CHOICE | When.FALLBACK),
    Birth(lines.propose_lines, When.FIRST_CHOICE),
    Birth(cycles.propose_cycles, When.FIRST_CHOICE),
    Birth(ridges.propose_struck_tones, _SECOND_CHOICE),
    Birth(bursts.propose_bursts, _SECOND_CHOICE),
    Birth(chirps.propose_chirp, _SECOND_CHOICE | When.FALLBACK),
    Birth(yin.propose_yin, _SECOND_CHOICE),
    COMBS,
    Birth(harmonics.propose_orders, When.FIRST_CHOICE),
    Birth(harmonics.propose_rough_rate, When.FIRST_CHOICE),
    Birth(harmonics.propose_moving_harmonics, When.FALLBACK),
)

_BOTH_PASSES = When.AFTER_ADDING | When.FINE_PASS
DROP = Edit(ends.drop, _BOTH_PASSES, keeps_span=False)
MAKE_PERIODIC = Edit(priors.make_periodic, When.LAST, keeps_span=True)
EDITS = (
    Edit(sidebands.split_beats, When.AFTER_ADDING, keeps_span=False),
    DROP,
    Edit(sidebands.merge_sidebands, When.AFTER_ADDING, keeps_span=False),
    Edit(add_harmonics, _BOTH_PASSES, keeps_span=True),
    Edit(split_comb, _BOTH_PASSES, keeps_span=False),
    Edit(crossings.join, When.AFTER_ADDING, keeps_span=False),
    Edit(crossings.swap_at_crossing, _BOTH_PASSES, keeps_span=True),
    Edit(crossings.swap_at_branch, When.AFTER_ADDING, keeps_span=False),
    Edit(ends.trim, When.AFTER_ADDING, keeps_span=False),
    Edit(modulation.absorb_modulation, _BOTH_PASSES, keeps_span=True),
    Edit(ends.move_start, When.LAST, keeps_span=False),
    Edit(ends.move_stop, When.LAST, keeps_span=False),
    MAKE_PERIODIC,
    Edit(priors.change_order, When.LAST, keeps_span=True),
    Edit(priors.respace_knots, When.LAST, keeps_span=True),
)
NAMES = tuple(step.name for step in BIRTHS + EDITS)


def births(when: When, problem: Problem) -> list[Birth]:
    return [
        step for step in BIRTHS if when in step.when and step.name not in problem.constants.search.without
    ]


def edits(when: When) -> list[Edit]:
    return [step for step in EDITS if when in step.when]
