"""A reason to distrust a result."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["failed", "unsupported", "leftover", "rival", "range", "mishap", "cut short"]


@dataclass(frozen=True)
class Doubt:
    """It prints as a sentence that says what is wrong, and what to try. `track_transform` makes these.

    Attributes
    ----------
    kind : str
        "unsupported": a source lacks evidence. "leftover": a line or burst is left in the residual.
        "rival": another explanation is nearly as good. "range": a rate is pressed against its range.
        "mishap": a stretch of the recording is damaged. "cut short": the search ran out of trials.
        "failed": the solver met an error in one window of a long signal, and found nothing there.
    start : float
        Where it begins to apply, in seconds from the first sample.
    end : float
        Where it ends.
    text : str
    band : (float, float) or None
        The frequencies that it concerns, in Hz.
    source : int or None
        The index in `sources` of the source that it concerns.

    Examples
    --------
    >>> from tycoon.doubt import Doubt
    >>> print(Doubt("range", 0.0, 10.0, "The rate is pressed against its range: widen it."))
    The rate is pressed against its range: widen it.
    """

    kind: Kind
    start: float
    end: float
    text: str
    band: tuple[float, float] | None = None
    source: int | None = None

    def __str__(self) -> str:
        return self.text
