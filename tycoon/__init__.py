"""Time-frequency analysis of signals whose frequency changes fast."""

from tycoon.component import Component
from tycoon.result import TimeFrequency

__all__ = ["Component", "TimeFrequency"]
