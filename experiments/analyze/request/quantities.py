"""Numbers with units, as the options take them."""

import math
from argparse import ArgumentTypeError

HERTZ = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "bpm": 1 / 60, "rpm": 1 / 60}


def rate_units() -> dict[str, float]:
    from tycoon.io.names import SECONDS

    return {f"/{unit}": 1 / seconds for unit, seconds in SECONDS.items()} | HERTZ


def frequencies(*texts: str) -> list[float]:
    """A unit after one holds for the others too. With a unit, each is an `InSeconds`."""
    from tycoon.io.request import InSeconds

    units = rate_units()
    numbers, sizes = zip(*(_split_unit(text, units) for text in texts), strict=True)
    shared = next(filter(None, sizes), None)
    try:
        return [
            InSeconds(finite(number) * (size or shared)) if shared else finite(number)
            for number, size in zip(numbers, sizes, strict=True)
        ]
    except ArgumentTypeError as error:
        raise ArgumentTypeError(f"{error}, with or without a unit ({', '.join(units)})") from None


def interval(texts: list[str]) -> list[float]:
    limits = frequencies(*texts)
    if limits[0] >= limits[1]:
        raise ArgumentTypeError("it needs LOW < HIGH")
    return limits


def interval_to_hertz(limits: list[float] | None, unit_seconds: float) -> tuple[float, float] | None:
    """Bare numbers are in cycles of the file's unit of time, which lasts `unit_seconds`."""
    return None if limits is None else (to_hertz(limits[0], unit_seconds), to_hertz(limits[1], unit_seconds))


def to_hertz(frequency: float, unit_seconds: float) -> float:
    from tycoon.io.request import InSeconds

    return frequency / (1 if isinstance(frequency, InSeconds) else unit_seconds)


def time(text: str) -> float:
    from tycoon.io.names import SECONDS
    from tycoon.io.request import InSeconds

    number, unit = _split_unit(text.replace("µ", "u"), SECONDS)
    return InSeconds(finite(number) * unit) if unit else finite(number)


def _split_unit(text: str, sizes: dict[str, float]) -> tuple[str, float | None]:
    unit = max((unit for unit in sizes if text.endswith(unit)), key=len, default="")
    return text.removesuffix(unit), sizes.get(unit)


def missing_code(text: str) -> float | None:
    return None if text.lower() == "none" else finite(text)


def finite(text: str) -> float:
    above, slash, below = text.partition("/")
    try:
        number = float(above) / (float(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        number = math.nan
    if not math.isfinite(number):
        raise ArgumentTypeError(f"{text!r} is not a finite number")
    return number


def positive(text: str) -> float:
    if (number := finite(text)) <= 0:
        raise ArgumentTypeError(f"{text!r} is not above zero")
    return number


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"it must be a whole number of at least 1, not {text!r}")
    return int(text)
