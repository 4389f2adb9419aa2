"""The width and the file formats of a report's figures."""

import re
from dataclasses import dataclass

from experiments.errors import UserError, unknown

FORMATS = ("png", "pdf", "svg")
# Written into each figure, so that old ones can be removed without touching a user's own.
MARK = "tycoon report"
_INCHES_IN = {"in": 1, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / 72.27}
_NARROWEST, _WIDEST = 2.5, 30


@dataclass(frozen=True)
class FigureFormat:
    formats: tuple[str, ...]
    inches: float

    @classmethod
    def parse(cls, formats: object, width: object) -> "FigureFormat":
        """`width` is a number with its unit, such as 8.5cm; a bare number is in inches."""
        names = tuple(map(str, formats if isinstance(formats, list | tuple) else [formats]))
        for name in names:
            if name not in FORMATS:
                raise unknown("figure format", name, FORMATS)
        given = re.fullmatch(r"(\d+\.?\d*) ?(in|cm|mm|pt)?", str(width))
        inches = float(given[1]) * _INCHES_IN[given[2] or "in"] if given else 0
        if not _NARROWEST <= inches <= _WIDEST:
            raise UserError(
                f"a figure's width must be from {_NARROWEST}in to {_WIDEST}in, "
                f"written as 8.5cm, 85mm, 3.4in or 246pt, not {width!r}"
            )
        return cls(names, inches)


def check_inset(box: object) -> None:
    from tycoon import checks

    try:
        checks.box("inset", box)
    except ValueError as error:
        raise UserError(str(error)) from None
