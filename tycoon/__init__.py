"""Time-frequency analysis of signals whose frequency changes fast."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tycoon.component import Component
from tycoon.curve import FrequencyCurve
from tycoon.result import TimeFrequency

if TYPE_CHECKING:
    from tycoon.grid.transform import transform
    from tycoon.source import Source
    from tycoon.tracks.transform import track_transform

__version__ = "0.2.0"
__all__ = ["Component", "FrequencyCurve", "Source", "TimeFrequency", "track_transform", "transform"]

# The solvers load Numba and SciPy, which a method that only returns a TimeFrequency should not wait for.
_LAZY = {
    "Source": "tycoon.source",
    "transform": "tycoon.grid.transform",
    "track_transform": "tycoon.tracks.transform",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'tycoon' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY})
