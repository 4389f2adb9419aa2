"""The command `analyze`: from users' recordings to figures, tables, sounds and a page to explore."""

from os import PathLike
from typing import TYPE_CHECKING

from experiments.analyze.request.options import parse

if TYPE_CHECKING:
    from pandas import DataFrame


def main(argv: list[str]) -> int:
    options = parse(argv)
    # Imported only now, so that --help and a wrong option answer at once.
    from experiments.analyze.batch.run import analyze_all
    from experiments.analyze.command import DEFAULT_FOLDER, analyze
    from experiments.analyze.output.record import program_digest

    options.program = program_digest(options)
    options.is_batch = len(options.files) > 1 or options.files[0].is_dir()
    if options.is_batch:
        return analyze_all(options)
    (file,) = options.files
    analyze(file, options.out or DEFAULT_FOLDER / (file.stem.strip(".") or "recording"), options)
    return 0


def read_sources(path: str | PathLike[str]) -> "DataFrame":
    """Open a sources.csv of any format, as one of the newest.

    Parameters
    ----------
    path : path
        The file that `tycoon analyze` wrote.

    Returns
    -------
    pandas.DataFrame
        Format 1 did not say where a source is present, so all its rows count as present.

    Examples
    --------
    >>> import io
    >>> from experiments.analyze import read_sources
    >>> read_sources(io.StringIO("source,time_s,frequency_hz\\n1,0.5,50")).to_dict("records")
    [{'source': 1, 'time_s': 0.5, 'frequency_hz': 50, 'present': True, 'format': 1}]
    """
    import pandas as pd

    from experiments.analyze.output.tables import SOURCES_FORMAT
    from experiments.errors import UserError

    table = pd.read_csv(path)
    if "format" not in table:
        table = table.assign(present=1, format=1)
    if (table["format"] > SOURCES_FORMAT).any():
        raise UserError(f"{path} has format {table['format'].max()}, which is newer than ours: update Tycoon")
    return table.astype({"present": bool})
