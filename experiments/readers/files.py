"""The readers' entry points: each picks the format, and puts the file's name before any message."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from experiments.errors import UserError
from experiments.readers import arrays, beats, roles
from experiments.readers.audio import read_audio
from experiments.readers.edf import read_edf
from experiments.readers.recording import Recording, Request
from experiments.readers.series import recording_from_table
from experiments.readers.spreadsheet import read_workbook
from experiments.readers.table import Table
from experiments.readers.text import read_text
from experiments.readers.variables import table_from_arrays
from tycoon.arrays import Real

_ARRAYS = {".npy": arrays.read_npy, ".npz": arrays.read_npz, ".mat": arrays.read_mat}
_SAMPLED = {".edf": read_edf} | dict.fromkeys((".wav", ".wave", ".flac", ".aif", ".aiff"), read_audio)
_WORKBOOKS = (".xlsx", ".xlsm")
_TO_CONVERT = {".xls": "xlsx", ".ods": "xlsx", ".bdf": "EDF"} | dict.fromkeys((".mp3", ".m4a", ".ogg"), "WAV")
_TABLE_OPTIONS = ("time_column", "time_unit", "beats")


def read_recording(path: str | PathLike[str], request: Request | None = None) -> Recording:
    """One channel of a file, or the heart rate if the file lists R peaks."""
    request = request or Request()
    with _reading(path) as file:
        _check_options(file.suffix.lower(), request)
        if reader := _SAMPLED.get(file.suffix.lower()):
            return reader(file, request)
        table, request = _table(file, request)
        if roles.lists_beats(table, request):
            return beats.heart_rate(table, roles.beat_column(table, request), request)
        return recording_from_table(table, request)


def read_beat_times(path: str | PathLike[str]) -> Real:
    """The R-peak times in a table, in seconds and strictly ascending."""
    with _reading(path) as file:
        table, request = _table(file, Request())
        return beats.beat_times(table, roles.beat_column(table, request), request)


def read_arrays(path: str | PathLike[str]) -> arrays.Arrays:
    """The arrays of a .npz or .mat file by name. MATLAB's vectors and scalars lose their extra dimensions."""
    with _reading(path) as file:
        if file.suffix.lower() not in _ARRAYS:
            raise UserError("named arrays are read from .npz and .mat files only")
        return _ARRAYS[file.suffix.lower()](file)


@contextmanager
def _reading(path: str | PathLike[str]) -> Iterator[Path]:
    file = Path(path)
    try:
        if not file.is_file():
            raise UserError(
                "this is a folder or a device, not a file" if file.exists() else "there is no such file"
            )
        with file.open("rb") as stream:
            if not stream.read(1):
                raise UserError("the file is empty")
        if kind := _TO_CONVERT.get(file.suffix.lower()):
            raise UserError(f"this format is not read: convert it to {kind}")
        yield file
    except UserError as error:
        raise UserError(f"{file}: {error}") from None
    except OSError as error:
        raise UserError(f"{file}: cannot be read: {error.strerror}") from None


def _check_options(suffix: str, request: Request) -> None:
    """An option that would do nothing shows that the user expects something else of the file."""
    idle = [] if suffix in _WORKBOOKS else ["sheet"]
    idle += ["decimal", "skip_rows"] if suffix in _ARRAYS or suffix in _SAMPLED else []
    idle += [] if suffix in _ARRAYS else ["variable"]
    for name in (*idle, *(_TABLE_OPTIONS if suffix in _SAMPLED else ())):
        if getattr(request, name):
            raise UserError(f"--{name.replace('_', '-')} does not apply to this format: leave it out")


def _table(file: Path, request: Request) -> tuple[Table, Request]:
    suffix = file.suffix.lower()
    if suffix in _ARRAYS:
        return table_from_arrays(_ARRAYS[suffix](file), request)
    return (read_workbook if suffix in _WORKBOOKS else read_text)(file, request), request
