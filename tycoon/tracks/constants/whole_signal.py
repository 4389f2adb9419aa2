"""The constants of the stages before and after the search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Preparation:
    # Decimation may lose the first share of the energy, if no one band of that holds more than the second.
    lost_share: float = 1e-3
    faint_band_share: float = 1e-4
    # But a line stays if it is so many times the spectrum's level, and has this share in one bin.
    line_height: float = 8.0
    faintest_line: float = 2e-8
    # A window has about so many samples, or more, up to the limit, to hold so many cycles.
    window_samples: int = 2**14
    max_window_samples: int = 2**18
    window_cycles: float = 32.0
    # A voice is searched at a rate that holds so many of its harmonics, and this share of the energy.
    voice_harmonics: float = 8.0
    voice_share: float = 0.85
    # A line with less than this share may be lost above that rate's band, or left in the residual unremarked.
    lost_line_share: float = 3e-7
    # A loud or quiet passage lasts so many of the slowest cycles; if no range is given, so many samples.
    passage_cycles: float = 3.0
    passage_samples: float = 1000.0
    # Smaller ratios of variance between passages are left to the noise's level.
    min_loudness_ratio: float = 100.0
    # In nats for each value: a change of loudness must be large and lasting.
    loudness_penalty: float = 0.15
    # A source far slower than another has only so many, or its comb would take the other's misfit.
    slow_source_harmonics: int = 3


@dataclass(frozen=True)
class Checks:
    # Presence is judged over so many cycles, or over as long as it takes to gather so many nats.
    presence_cycles: float = 2.0
    presence_evidence: float = 30.0
    # Of a source's power where it is loud: anything fainter is an echo of it, or hum.
    presence_power_share: float = 0.01
    # In nats: a smaller lead decides nothing. Nor does one under this part of the winner's reduction of the
    # cost.
    decisive_margin: float = 10.0
    close_share: float = 0.25
    # In nats: a pulse train needs so much evidence for each pulse.
    pulse_evidence: float = 12.0
    # Two rates are the same if they are this near. A rate with a wider error bar is vague.
    same_rate: float = 0.05
    # Of the time: for longer, a source may not lack evidence, nor may two rates that are the same differ.
    good_part: float = 0.3
    # A rate is at a limit of its range if it is this near, as a share of the range, for this share of the
    # time.
    at_limit: float = 0.01
    at_limit_time_share: float = 0.1
    # A ridge in the residual has a decisive surprise, and this share of the residual's energy or of the
    # strongest source's.
    leftover_share: float = 0.2


@dataclass(frozen=True)
class Joining:
    # Tracks of two windows are one source if their rates differ by less than this share.
    max_rate_difference: float = 0.1
    # Only a wave of so many harmonics is linked across a pause. Plain tones that follow one another stay
    # apart.
    voice_harmonics: int = 4
    # It goes on within this factor of its rate, after a pause of at most this share of the phrase round it.
    max_leap: float = 1.8
    max_pause_share: float = 0.25
