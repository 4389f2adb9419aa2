"""The files that `analyze` writes."""

import csv
import json
import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from experiments.analyze.panel import Panel
from experiments.errors import UserError
from experiments.readers import Recording
from tycoon import Component

FORMAT_VERSION = 1
FIGURE, COMPONENTS, PICTURE = NAMES = ("figure.png", "components.csv", "tfr.npz")
MAX_COMPONENT_ROWS = 200_000
_HEADER = ("method", "component", "time_s", "frequency_hz", "amplitude", "phase_rad", "chirp_hz_per_s")


def check_folder(folder: Path, source: Path, overwrite: bool) -> None:
    """Find out before the work whether its results could be written."""
    with _writing(folder):
        earlier = [folder / name for name in NAMES if (folder / name).exists()]
        if source.exists() and any(path.samefile(source) for path in earlier):
            raise UserError(f"the output would replace {source} itself: choose another folder with --out")
        if earlier and not overwrite:
            raise UserError(
                f"{earlier[0]} exists already: give --overwrite to replace it, or another folder with --out"
            )
        tempfile.TemporaryFile(dir=next(path for path in (folder, *folder.parents) if path.exists())).close()


@contextmanager
def staging(folder: Path, source: Path, overwrite: bool) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` once all are whole, so a failure spoils nothing."""
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as scratch:
            yield Path(scratch)
            # Another run may have finished meanwhile.
            check_folder(folder, source, overwrite)
            for name in NAMES:
                Path(scratch, name).replace(folder / name)


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UserError(
            f"cannot write to {folder} ({error.strerror}): choose another folder with --out"
        ) from None


def save_picture(path: Path, recording: Recording, panels: list[Panel]) -> None:
    """The first method's arrays have plain names; those of the others start with the method's."""
    arrays = {
        "format_version": np.array(FORMAT_VERSION),
        "methods": np.array([panel.method.name for panel in panels]),
        "fs": np.array(recording.fs),
        "settings": np.array(
            json.dumps({panel.method.name: panel.settings for panel in panels}, default=_plain)
        ),
    }
    for index, panel in enumerate(panels):
        prefix = f"{panel.method.name}_" if index else ""
        arrays |= {f"{prefix}{name}": getattr(panel, name) for name in ("times", "freqs", "power")}
    np.savez_compressed(path, **arrays)  # type: ignore[arg-type]


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def save_components(path: Path, recording: Recording, panels: list[Panel]) -> int:
    """Write a row for each sample of each component, or for every nth if there are too many. Return n."""
    total = sum(_length(component) for panel in panels for component in panel.components or ())
    stride = max(math.ceil(total / MAX_COMPONENT_ROWS), 1)
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(_HEADER)
        for panel in panels:
            # A spreadsheet would run a name that starts like a formula.
            name = "'" * panel.method.name.startswith(tuple("=+-@\t\r")) + panel.method.name
            for number, component in enumerate(panel.components or (), 1):
                writer.writerows((name, number, *row) for row in _rows(component, recording.origin, stride))
    return stride


def _length(component: Component) -> int:
    return component.span.stop - component.span.start


def _rows(component: Component, origin: float, stride: int) -> Iterator[list[str]]:
    # Cut to its own stretch, its properties cost no more than it does.
    own = Component(component.analytic, component.ridge, component.fs, 0, _length(component))
    kept = np.append(np.arange(0, own.length - 1, stride), own.length - 1)
    times = origin + (component.first + kept) / component.fs
    columns = (times, own.ridge[kept], np.abs(own.analytic[kept]), own.phase[kept], own.chirp[kept])
    for row in zip(*columns, strict=True):
        yield [f"{value:.{digits}g}" for value, digits in zip(row, (13, 7, 7, 11, 7), strict=True)]
