"""The command line of `analyze`."""

import argparse
import re
from pathlib import Path
from typing import Any

from experiments.analyze.request import quantities
from experiments.errors import UserError
from experiments.report.figures.formats import FigureFormat

# What the options say of one source, by the option's name.
Description = dict[str, Any]

DEFAULT_METHOD = "tycoon_tracks"
_TIME_UNITS = ("ns", "us", "ms", "s", "min", "h", "day", "year", "samples")
_DECIMAL_MARKS = ("point", "comma", ".", ",")
# By itself, argparse takes -1e-6 and -5kHz for options.
_NEGATIVE_NUMBER = re.compile(r"-\.?\d")
_EXAMPLES = """\
examples:
  tycoon analyze song.wav --end 2.5 --band 0 8000 --audio
  tycoon analyze abdomen.edf --channel all --fundamental 50 110/min --fundamental 110 190/min
  tycoon analyze gearbox.csv --orders 1,2,3.585 --tacho rpm
  tycoon analyze recordings/ --out results
Exit status: 0 done, 1 some of several files failed, 2 a mistake in the request or the file."""


def parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tycoon analyze",
        usage="%(prog)s FILE [FILE ...] [options]",
        description="Find what oscillates in recordings. Writes figure.png, view.html (to zoom and listen),\n"
        "sources.csv, components.csv and tfr.npz.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        type=Path,
        help="a folder, or text, xlsx, sound (WAV, FLAC, OGG, MP3...), EDF, BDF, WFDB, SigMF, .npy, .npz, "
        ".mat, HDF5, Parquet, TDMS, UFF, COMTRADE, miniSEED or SAC; it may be compressed",
    )
    parser._negative_number_matcher = _NEGATIVE_NUMBER
    for add_group in (_add_reading, _add_priors, _add_analysis, _add_output):
        add_group(parser)

    options = parser.parse_intermixed_args(argv)
    names = [name for given in options.method or [DEFAULT_METHOD] for name in given.split(",") if name]
    options.default_method = options.method is None
    options.repeated = _repeated_options(argv, options.files)
    options.method = list(dict.fromkeys(names))
    if not options.method:
        parser.error("--method needs a name")
    try:
        options.band = options.band and quantities.interval(options.band)
    except argparse.ArgumentTypeError as error:
        parser.error(f"--band: {error}")
    for name in ("column", "ignore", "iq"):
        setattr(options, name, ",".join(getattr(options, name) or ()) or None)
    if options.missing:
        options.missing = [code for code in options.missing if code is not None]
    if (
        type(options.start) is type(options.end)
        and options.start is not None
        and options.start >= options.end
    ):
        parser.error("--start must come before --end")
    if options.skip_rows < 0:
        parser.error("--skip-rows cannot be negative")
    if any({"pulses", "near_unit"} & set(each) and "near" not in each for each in options.descriptions):
        parser.error("--pulses and --near-unit describe a --near, which this source lacks")
    if options.count not in (None, len(options.descriptions)) and describes_each_source(options.descriptions):
        parser.error(
            f"--count {options.count} contradicts the {len(options.descriptions)} described: leave it out"
        )
    return options


def _repeated_options(argv: list[str], files: list[Path]) -> list[str]:
    """Those, as they were typed, with which to analyse another stretch into another folder."""
    parser = argparse.ArgumentParser(add_help=False)
    parser._negative_number_matcher = _NEGATIVE_NUMBER
    for option in ("--start", "--end", "--out", "--workers"):
        parser.add_argument(option)
    parser.add_argument("--overwrite", "--force", action="store_true")
    rest = [word for word in parser.parse_known_args(argv)[1] if word != "--"]
    for file in files:
        del rest[[Path(word) for word in rest].index(file)]
    return rest


def describes_each_source(descriptions: list[Description]) -> bool:
    """Whether they say more than one range for all sources."""
    return [set(each) for each in descriptions] not in ([], [{"fundamental"}])


class _Describe(argparse.Action):
    """Add to the description of the last source. To repeat an option starts the next."""

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, values: Any, option: str | None = None
    ) -> None:
        descriptions, key = [dict(each) for each in namespace.descriptions], self.const
        if key == "source" or not descriptions or key in descriptions[-1]:
            descriptions.append({})
        try:
            if key == "orders":
                values = [quantities.positive(part) for text in values for part in text.split(",") if part]
            descriptions[-1][key] = quantities.interval(values) if key == "fundamental" else values
        except argparse.ArgumentTypeError as error:
            parser.error(f"{option}: {error}")
        namespace.descriptions = descriptions


def _add_priors(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "what you know",
        "These describe one source. To repeat one of them, or to give --source, starts the next.",
    )

    def add(*flags: str, **options: Any) -> None:
        key = flags[0].removeprefix("--").replace("-", "_")
        group.add_argument(*flags, action=_Describe, const=key, dest="descriptions", default=[], **options)

    add(
        "--fundamental",
        metavar=("LOW", "HIGH"),
        nargs=2,
        help="the range of its rate, such as 40 180/min; given alone, the range of all sources",
    )
    add("--orders", metavar="K", nargs="+", help="the multiples of its rate at which it sounds, as 1,2,3.585")
    add(
        "--near",
        "--tacho",
        metavar="RATE",
        help="its rough rate: a number such as 1500rpm, a column (NAME, or :3), a FILE or FILE:COLUMN",
    )
    add("--near-unit", choices=list(quantities.HERTZ), help="the unit of that column, if its name has none")
    add(
        "--pulses",
        metavar="N",
        type=quantities.positive,
        help="it holds pulses, or their times: N to a cycle",
    )
    add("--source", nargs=0, help="start the next source")
    group.add_argument("--count", metavar="N", type=quantities.count, help="follow N sources from end to end")


def _inches(text: str) -> float:
    try:
        return FigureFormat.parse([], text).inches
    except UserError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--out", metavar="DIR", type=Path, help="default: outputs/analyze/NAME; several files get DIR/NAME")
    add("--overwrite", "--force", action="store_true", help="replace earlier output")
    add("--audio", action="store_true", help="write each source and the residual as WAV files")
    add(
        "--format",
        nargs="+",
        action="extend",
        choices=("png", "pdf", "svg"),
        help="of the figure, beside png",
    )
    add("--width", type=_inches, help="of the figure, for print, such as 8.5cm, 3.4in or 246pt")
    add("--log-frequency", action="store_true", help="draw frequency on a logarithmic axis")
    add(
        "--range", metavar="DB", type=quantities.positive, help="of the pictures (default: down to the noise)"
    )
    add("--every", metavar="N", type=quantities.count, help="a row for every Nth sample (default: as needed)")
    add("--workers", metavar="N", type=quantities.count, help="files analysed at once (default: one a core)")


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading").add_argument
    add(
        "--fs",
        metavar="HZ",
        type=quantities.positive,
        help="sampling rate, where the file has none; 1/7e-6 works too",
    )
    add(
        "--channel",
        "--column",
        dest="column",
        action="append",
        metavar="NAME",
        help="the signal, by name or number (from 1); A,B or 'all' analyses several together",
    )
    add("--ignore", action="append", metavar="NAME", help="channels that record only interference, as A,B,C")
    add("--iq", nargs="+", metavar="NAME", help="the two channels, I and Q, of a complex signal")
    add("--variable", metavar="NAME", help="the array to read from a .mat, .npz or HDF5 file")
    add("--sheet", metavar="NAME", help="the sheet to read from a workbook")
    add("--time-column", metavar="NAME", help="the column of times, by name or number; 'none' to ignore it")
    add(
        "--time-unit",
        choices=_TIME_UNITS,
        help="its unit, where the header states none; with no such column, --fs counts samples in this unit",
    )
    add(
        "--decimal",
        choices=_DECIMAL_MARKS,
        metavar="{point,comma}",
        help="the decimal mark, where it is ambiguous",
    )
    add("--skip-rows", metavar="N", type=int, default=0, help="ignore the first N rows of the file")
    add("--wrapped", action="store_true", help="the samples run along each row, and on in the next")
    add("--beats", action="store_true", help="the file lists R-peak times: analyse the heart rate")
    add("--intervals", action="store_true", help="the file lists the times between beats: likewise")
    add(
        "--missing",
        metavar="VALUE",
        type=quantities.missing_code,
        action="append",
        help="a code for a missing sample; -999 and the like are recognised, unless this is 'none'",
    )
    add("--interpolate", action="store_true", help="fill gaps and NaNs, and resample uneven times")
    add("--omit-gaps", action="store_true", help="leave missing samples out of the fit instead")
    add(
        "--start",
        metavar="T",
        type=quantities.time,
        help="on the file's clock, in seconds (hours, days or years for such series) or as 20ms, 3day",
    )
    add("--end", metavar="T", type=quantities.time, help="likewise")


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
        help="in Hz (cycles an hour, a day or a year for such series), or as 0 8kHz, 1 3/day; default: where "
        "the signal is",
    )
    add("--keep-trend", action="store_true", help="remove only the mean, not the trend and drift")
    add(
        "--set",
        metavar="[METHOD.]KEY=VALUE",
        action="append",
        default=[],
        help="a setting of the method, such as sigma=0.01 or stft.sigma=0.005; may be repeated",
    )
    add(
        "--config-dir",
        metavar="DIR",
        action="append",
        default=[],
        help="a folder with your own method/NAME.yaml",
    )
