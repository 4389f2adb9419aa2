"""Numbers and timestamps, as people and programs write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

from tycoon.arrays import Real

_MISSING = re.compile(
    r"(?i)|[-–—.?]|--+|n/?a|<na>|nat|null|none|missing|[+-]?(nan|inf|infinity)|#[A-Z/0]+[!?]?"
)
_GROUPING = " \u00a0\u202f\u2009'’"
_NUMBER = {
    mark: re.compile(
        rf"[+\-−]?(([1-9]\d{{0,2}}(?P<group>[{other}{_GROUPING}])\d{{3}}((?P=group)\d{{3}})*|\d+)"
        rf"([{mark}]\d*)?|[{mark}]\d+)([eEdD][+\-−]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN = {
    mark: str.maketrans({mark: ".", "−": "-", "d": "e", "D": "e"} | dict.fromkeys(other + _GROUPING, ""))
    for mark, other in (".,", ",.")
}
_COMPLEX = re.compile(r"\(?[-+\d.,eE ]*\d[.]?[ij]\)?")
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)(?: ?([AP]M))?", re.IGNORECASE)
_DATE = re.compile(r"(\d{4}-\d\d(?:-\d\d)?|\d{1,4}[./-]\d\d?[./-]\d{2,4})(?:[T ]+(\d+:\d\d.*))?")


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def is_complex(cell: str) -> bool:
    return _COMPLEX.fullmatch(cell) is not None


def is_clock(cell: str) -> bool:
    return _CLOCK.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    return _DATE.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    return is_number(cell) or is_clock(cell) or is_date(cell) or is_complex(cell)


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that most cells prove, or None: `1,234` and `12` prove nothing."""
    points = sum(bool(_NUMBER["."].fullmatch(c)) - bool(_NUMBER[","].fullmatch(c)) for c in cells)
    return None if points == 0 else "." if points > 0 else ","


def numbers(cells: np.ndarray, mark: str) -> tuple[Real, int | None]:
    """Return the values, NaN where missing, and the index of the first cell that is not a number."""
    if mark == "." or (np.strings.find(cells, ".") < 0).all():
        with suppress(ValueError):
            return (cells if mark == "." else np.strings.replace(cells, ",", ".")).astype(float), None
    values = np.full(len(cells), np.nan)
    for index, cell in enumerate(cells):
        if _NUMBER[mark].fullmatch(cell):
            values[index] = float(cell.translate(_PLAIN[mark]))
        elif not is_missing(cell):
            return values, index
    return values, None


def timestamps(cells: np.ndarray) -> tuple[Real, int | None]:
    """Return the seconds since the first cell, and the index of the first cell that is not a time."""
    if is_clock(cells[0]):
        values = np.array([_clock(cell) for cell in cells])
        # A time of day starts again at midnight.
        values[1:] += 86400 * np.cumsum(np.diff(values) < -43200)
        readings = [values - values[0]]
    else:
        day_first_matters = not re.match(r"\d{4}", cells[0])
        readings = [_dates(cells, day_first) for day_first in (True, False)[: 1 + day_first_matters]]
    # 01/02/2024 has two readings, and only the right one steps evenly through a series.
    values = min(readings, key=lambda v: (np.isnan(v).sum(), np.abs(np.diff(v)).max(initial=0)))
    return values, int(np.argmax(np.isnan(values))) if np.isnan(values).any() else None


def _clock(cell: str) -> float:
    found = _CLOCK.fullmatch(cell)
    if found is None:
        return np.nan
    hours, minutes, seconds, half = found.groups()
    if hours is None and seconds.isdigit():
        hours, minutes, seconds = minutes, seconds, "0"
    hour = int(hours or 0) if half is None else int(hours or 0) % 12 + 12 * (half.upper() == "PM")
    return 3600 * hour + 60 * int(minutes) + float(seconds.replace(",", "."))


def _dates(cells: np.ndarray, day_first: bool) -> Real:
    values = np.full(len(cells), np.nan)
    first = None
    for index, cell in enumerate(cells):
        with suppress(ValueError):
            day, seconds = _date(cell, day_first)
            first = first or (day, seconds)
            values[index] = (day - first[0]).total_seconds() + seconds - first[1]
    return values.round(9)


def _date(cell: str, day_first: bool) -> tuple[datetime, float]:
    """Return midnight and the seconds since, apart, to keep nanoseconds."""
    found = _DATE.fullmatch(cell)
    if found is None:
        raise ValueError(cell)
    a, b, c = (*re.split("[./-]", found[1]), "1")[:3]
    year, month, day = (a, b, c) if len(a) == 4 else (c, b, a) if day_first else (c, a, b)
    clock, zone = re.split(r" ?(?=Z$|UTC$|[+-]\d\d:?\d*$)|$", found[2] or "0:00")[:2]
    offset = UTC if zone in ("", "Z", "UTC") else datetime.fromisoformat(f"2000-01-01T00:00{zone}").tzinfo
    return datetime(int(year) + 2000 * (len(year) == 2), int(month), int(day), tzinfo=offset), _clock(clock)
