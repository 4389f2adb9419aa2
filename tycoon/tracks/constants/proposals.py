"""The constants of the proposals of new sources. A sigma is the standard deviation of a Gaussian window."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Ridges:
    # The best path through noise alone averages about the first SNR, so a ridge scores by its excess over
    # that.
    # Without the cap, a path would hop to whichever ridge is louder.
    neutral_snr: float = 2.0
    max_snr: float = 10.0
    # Cells this far below the strongest of their frame may be its leakage: they wait until it is removed.
    dynamic_range: float = 3e-3
    # In units of the score: for a step, times its square in bins; and for a start.
    step_penalty: float = 0.4
    birth_penalty: float = 25.0
    # Over a ridge's mean score, this is the loss that counts as a silence: a faint ridge fades by chance.
    silence_loss: float = 70.0
    # Anything slower cannot be told from its mirror image or from drift.
    min_cycles_per_sigma: float = 0.2
    # So many ridges are screened. If they reach the shortlist, more are added.
    first_batch: int = 3
    later_batches: tuple[int, ...] = (5, 8)
    # A requested source with fewer cycles is also sought as a steady one, in a window of this sigma.
    steady_max_cycles: float = 100.0
    steady_sigma_cycles: float = 2.0


@dataclass(frozen=True)
class SpectralPeaks:
    # In cycles a sample. The spectrum is smoothed by each, since sidebands are peaks of their own.
    smoothings: tuple[float, ...] = (1 / 24, 1 / 64, 1 / 160, 1 / 400, 1 / 1000)
    prominence_db: float = 8.0
    max_peaks: int = 6
    knots_per_bandwidth: float = 1.5


@dataclass(frozen=True)
class Lines:
    # A peak is so many times the lower quartile of the spectrum round it. Noise averages 3.5 times that.
    min_height: float = 60.0
    # Weaker peaks and lines, against the strongest, wait until it is removed.
    dynamic_range: float = 1e-4
    max_peaks: int = 12
    max_lines_in_peak: int = 5
    # A line's singular value, over the median one.
    min_singular_ratio: float = 6.0
    # In nepers over the span. A faster change is an onset, and no line.
    max_decay: float = 12.0


@dataclass(frozen=True)
class Bursts:
    # Noise passes this in about one cell of a million.
    min_snr: float = 14.0
    # With fewer, it is a pulse.
    min_cycles_per_sigma: float = 0.7
    max_bursts: int = 8


@dataclass(frozen=True)
class Cycles:
    # The width of the band that holds the middle 60% of the energy, over its median frequency.
    spread: tuple[float, ...] = (0.1, 1.2)
    # In cycles a sample: a faster wave has no room for harmonics.
    max_rate: float = 0.125
    # The envelope's coefficient of variation. That of Gaussian noise is 0.52.
    max_variation: float = 0.45
    knots_per_cycle: float = 3.5
    harmonics: int = 4


@dataclass(frozen=True)
class Harmonics:
    # A shorter window does not resolve harmonics, and a faster comb is left to a shorter window.
    min_cycles_per_sigma: float = 0.6
    max_cycles_per_sigma: float = 10.0
    # The sigmas for a given range, from one that follows speech to one that finds a hum.
    sigma_cycles: tuple[float, ...] = (0.8, 1.2, 3.0)
    # Peaks this far below the strongest of their frame count as absent.
    dynamic_range: float = 1e-3
    # In nats: for a leap to another note, or a start.
    leap_penalty: float = 14.0
    # The usual change of a comb's rate from one frame to the next, in 48ths of an octave.
    step_sd: float = 3.0
    # An order counts by the logarithm of its height above the floor, up to a cap, less what noise averages.
    max_height: float = 4.0
    neutral_height: float = 0.7
    # A line that never moves is in the way if it holds this share of the energy.
    steady_line_share: float = 0.1
    # On YIN's normalised difference function.
    yin_threshold: float = 0.2


@dataclass(frozen=True)
class Pulses:
    # A given range is searched as it is if its ends are within this ratio. Otherwise the rate is guessed.
    max_range_ratio: float = 20.0
    # Pulses are sought within this factor of a guessed rate.
    range_factor: float = 2.6
    # Coefficients of variation of the energy. That of Gaussian noise is √2.
    spiky: float = 1.6
    very_spiky: float = 2.0
    # A band this many times above its neighbours is hum.
    hum_ratio: float = 30.0

    # The sigmas of the energy detector's two filters, and a template's extent on either side of its pulse.
    high_pass_cycles: float = 1 / 18
    smoothing_cycles: float = 1 / 33
    template_cycles: float = 0.12
    # A peak scores by its height, as a share of the pulses' nearby, less this.
    neutral_height: float = 0.28
    # On a change of the interval, as in `best_sequence`: for the energy detector, and for the matched filter.
    any_rhythm_penalty: tuple[float, float, float] = (0.1, 1.0, 0.0)
    regular_rhythm_penalty: tuple[float, float, float] = (200.0, 1.5, 4.0)
    # Shares of the pulses that stand out: enough to be pulses, to be certain, and to need no matched filter.
    min_clarity: float = 0.5
    conclusive_clarity: float = 0.9
    perfect_clarity: float = 0.985
    # For a pulse to be like the template.
    min_squared_correlation: float = 0.7
    # Two shapes alternate if this share of neighbours correlate less than this.
    alternating_share: float = 0.9
    alternation_correlation: float = 0.7
    # Pulses belong to a source already found if this share of their energy lies on its own.
    known_source_share: float = 2 / 3

    # A pulse's absence counts no more than this against a sequence.
    hidden_log_odds: float = 8.0
    # For a pulse of any shape: times the logarithm of its size over the noise's peaks.
    size_log_odds: float = 12.0
    # A pulse stands out if it has this much more than anything before the next. This share is conclusive.
    clear_log_odds: float = 3.0
    conclusive_matches: float = 0.8
    # The energy detector times the pulses if it finds this share of them.
    agreeing_share: float = 0.92
    # A pulse is of another kind if it has under this part of the usual log odds.
    poor_match: float = 0.3
    # A longer gap may hold a pulse of another kind, at least so far from its ends.
    long_gap_cycles: float = 1.45
    refractory_cycles: float = 0.42

    # Of the track that is made: the error of a detected time, and the knots of the phase.
    timing_sd_cycles: float = 0.0012
    knots_per_cycle: float = 5.0
