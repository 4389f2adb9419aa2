"""The constants of the search in one window. Costs are in nats, and a share is one of the variance."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Search:
    # The names of steps to leave out.
    without: tuple[str, ...] = ()
    # A pass may add a source so many times, and once more for each request (or once, if there is none).
    rounds: int = 6
    # Of edits, in all. With the rounds, they keep the time linear in the length.
    trials: int = 100
    # The most refits of a trial, and of a candidate on the shortlist. Each takes so many Gauss–Newton steps,
    # and then estimates the noise.
    refits: int = 8
    shortlist_refits: int = 3
    gauss_newton_steps: int = 2
    # So many candidates are fitted in full, beside the best of each step; but none that has lowered the cost
    # by less than this part of what the leader has.
    shortlist: int = 2
    min_relative_reduction: float = 0.3
    # For each value of the window: a smaller reduction of the cost is no progress.
    tolerance: float = 0.0014
    # For each value: a candidate with a larger lead at its first fit cannot be caught.
    runaway_reduction: float = 0.25
    # For each value: an edit whose first fit is costlier by more than this is not refitted.
    hopeless_excess: float = 0.7
    # A candidate that lowers the cost by so many tolerances may need no fallback.
    clear_lead_tolerances: float = 10.0
    # A new track is dropped if its evidence is negative by this part of its cost: at first, and once
    # refitted.
    prune_shortfall: float = 0.5
    final_prune_shortfall: float = 0.1
    # The floor under the noise in the coarse pass.
    coarse_floor: float = 1e-2
    # A new track is first fitted as if at least this share of the residual were noise.
    first_fit_noise_share: float = 0.03
    # Of the residual, for judging how much of it a new source explains.
    negligible_share: float = 0.03
    large_share: float = 0.3
    # Fewer proposals are made for a residual under this share of the signal.
    minor_residual: float = 0.1
    # A residual over this share may hold what was requested.
    failed_share: float = 0.5
    # A variance within this ratio of the floor is at the floor.
    near_floor_ratio: float = 2.0
    # An irregular residual this far above the floor is clutter, in which no more sources are sought.
    clutter_over_floor: float = 10.0
    # A passage is even if its power varies by less than this ratio.
    even_passage_ratio: float = 4.0
    # A sinusoid under either limit is steady.
    steady_max_dof: float = 20.0
    steady_max_cycles: float = 50.0
    # A track out of range may mask a source if it has this share, and steady tracks if they leave less.
    masking_share: float = 0.05
    # A harmonic with this share of its source may be hum.
    dominant_harmonic_share: float = 0.8
    # With more cycles, the usual proposals find a wave's harmonics.
    few_cycles: float = 24.0


@dataclass(frozen=True)
class Edits:
    # A track is tried without a stretch on which its evidence is negative by this much.
    trim_penalty: float = 8.0
    # How far outside an end the true one is sought.
    end_reach_sigmas: float = 8.0

    # A line lies on a comb if it is within this part of the comb's spacing from a tooth.
    mistuning: float = 0.1
    # A subharmonic is tried if it explains this share of the residual.
    subharmonic_share: float = 0.25
    # Two voices may leave this share of the comb that they replace.
    split_leftover_share: float = 0.02
    # A voice sounds where the harmonics that are its alone have this share of their highest power.
    sounding_share: float = 0.1

    # Two tracks meet when their frequencies are within so many cycles a sigma.
    meeting_distance: float = 0.4
    # The worst fitted first.
    meetings_tried: int = 2
    # At this many times the mean misfit, two tracks may have slipped a cycle where they meet.
    cycle_slip_misfit: float = 2.0

    # A carrier has at least so many cycles in one of its modulation. With fewer, the lines are a wave shape.
    min_carrier_cycles: float = 2.5
    # Enough for a deep periodic modulation, which is far from a sine; and for the fastest cycle of any other.
    knots_per_modulation: float = 16.0
    knots_per_sideband_cycle: float = 4.0
    # In units of the noise: power beside a track counts by its excess over the first, and must sum to the
    # second.
    neutral_sideband_snr: float = 2.5
    min_sideband_power: float = 20.0
    # Sidebands have at most this multiple of their carrier's power, by what has taken them.
    max_sidebands_in_tracks: float = 2.0
    max_sidebands_in_noise: float = 1 / 3
    # A modulation is periodic if one peak holds this share of its power, and it repeats so many times.
    periodic_share: float = 0.4
    min_modulation_periods: float = 3.0

    # A spline's degrees of freedom for each coefficient.
    too_few_knots: float = 0.5
    too_many_knots: float = 0.03
    # Closer knots could only bend the wave.
    min_knot_cycles: float = 0.15
