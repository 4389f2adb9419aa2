"""The constants of the model. Costs are in nats."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Priors:
    # The damping ratio ζ of the prior on a curve, whose spectrum is then about flat up to its frequency.
    damping: float = 0.4
    # The degrees of freedom ν of its innovations. Heavy tails let a note change abruptly.
    student_dof: float = 4.0
    # A wave shape has a knot in so many cycles, so that a harmonic cannot stand in for its neighbour.
    shape_cycles: float = 3.0
    # The same for a pulse, and for several channels, whose gains must not follow another source.
    steady_shape_cycles: float = 16.0
    # With more, a phase could bend a sinusoid into any wave, which is the harmonics' job.
    max_phase_dof_per_cycle: float = 3.0
    # Anything slower is trend.
    min_cycles: float = 1.9


@dataclass(frozen=True)
class Penalties:
    # For describing that a source exists, and how smooth it is.
    source: float = 14.0
    # The same for a burst. It is one of few atoms, for which its ends and its frequency already pay.
    burst: float = 3.0
    # For describing that a harmonic is present in a channel, how strong it is and how steady.
    harmonic: float = 5.0
    # Times the square of the number of harmonics missing under the lowest: any two tones lie on some comb.
    missing_harmonics: float = 10.0
    # For a segment of the noise's spectrum or level; for a sample with a variance of its own.
    segment: float = 8.0
    outlier: float = 6.0
    # For each sample of coloured noise. A faint, wandering tone is also a peak of the noise's spectrum, at
    # nearly the same cost. This decides for the tone; noise that is really coloured saves far more.
    colour: float = 0.025
    # A credit for each degree of freedom of a phase in white noise, for the many curves that are nearly as
    # good as the one fitted. It fades for a source that has more than `faint_evidence` for each.
    path_credit: float = 0.75
    faint_evidence: float = 6.0
    # A credit for the stiffest prior on a phase, which is spared the choice of a precision.
    stiffest_credit: float = 4.0
    # The fine floor: no signal is taken to follow the model more closely than this share of its variance.
    model_error: float = 1e-4
