"""The command line of `analyze`."""

import argparse
import math
from pathlib import Path

DEFAULT_METHOD = "tycoon_tracks"
_TIME_UNITS = ("ns", "us", "ms", "s", "min", "h", "day", "year", "samples")
_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tycoon analyze",
        description="Analyse one channel of a recording. Writes figure.png, components.csv and tfr.npz.",
        epilog="example: tycoon analyze song.wav --end 2.5 --band 0 8000 --method stft tycoon_tracks",
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        type=Path,
        help="CSV, TSV or other text, xlsx, WAV, FLAC, EDF, .npy, .npz or .mat",
    )
    _add_reading(parser)
    _add_analysis(parser)
    add = parser.add_argument_group("output").add_argument
    add("--out", metavar="DIR", type=Path, help="default: outputs/analyze/ and the file's name")
    add("--overwrite", "--force", action="store_true", help="replace earlier output")
    add(
        "--range",
        metavar="DB",
        type=_positive,
        help="dynamic range of the figure (default: down to the noise)",
    )

    options = parser.parse_args(argv)
    names = [name for given in options.method or [DEFAULT_METHOD] for name in given.split(",") if name]
    options.default_method = options.method is None
    options.method = list(dict.fromkeys(names))
    options.decimal = _DECIMAL_MARKS.get(options.decimal)
    if not options.method:
        parser.error("--method needs a name")
    if options.band and not 0 <= options.band[0] < options.band[1]:
        parser.error("--band needs 0 <= LOW < HIGH")
    if options.start is not None and options.end is not None and options.start >= options.end:
        parser.error("--start must come before --end")
    if options.skip_rows < 0:
        parser.error("--skip-rows cannot be negative")
    return options


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading").add_argument
    add("--fs", metavar="HZ", type=_positive, help="sampling rate, where the file has none; 1/7e-6 works too")
    add("--channel", "--column", dest="column", metavar="NAME", help="the signal, by name or number (from 1)")
    add("--variable", metavar="NAME", help="the array to read from a .mat or .npz file")
    add("--sheet", metavar="NAME", help="the sheet to read from a workbook")
    add("--time-column", metavar="NAME", help="the column of times, by name or number; 'none' to ignore it")
    add("--time-unit", choices=_TIME_UNITS, help="its unit, where the header states none")
    add(
        "--decimal",
        choices=_DECIMAL_MARKS,
        metavar="{point,comma}",
        help="the decimal mark, where it is ambiguous",
    )
    add("--skip-rows", metavar="N", type=int, default=0, help="ignore the first N rows of the file")
    add("--beats", action="store_true", help="the file lists R-peak times: analyse the heart rate")
    add("--interpolate", action="store_true", help="fill gaps and NaNs, and resample uneven times")
    add(
        "--start",
        metavar="T",
        type=_finite,
        help="in seconds (days or years for such series), on the file's clock",
    )
    add("--end", metavar="T", type=_finite, help="likewise")


def _add_analysis(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("analysis").add_argument
    add(
        "--method",
        metavar="NAME",
        nargs="+",
        action="extend",
        help=f"one or more of those that `tycoon list` shows, or module.function (default: {DEFAULT_METHOD})",
    )
    add(
        "--band",
        metavar=("LOW", "HIGH"),
        nargs=2,
        type=_finite,
        help="in Hz (cycles a day or a year for such series); default: where the signal is",
    )
    add(
        "--set",
        metavar="[METHOD.]KEY=VALUE",
        action="append",
        default=[],
        help="a setting of the method, such as scale=0.01 or stft.sigma=0.005; may be repeated",
    )
    add(
        "--config-dir",
        metavar="DIR",
        action="append",
        default=[],
        help="a folder with your own method/NAME.yaml",
    )


def _finite(text: str) -> float:
    above, slash, below = text.partition("/")
    try:
        number = float(above) / (float(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        number = math.nan
    if not math.isfinite(number):
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number")
    return number


def _positive(text: str) -> float:
    if (number := _finite(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not above zero")
    return number
