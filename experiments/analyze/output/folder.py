"""The folder of one analysis: the names of its files, and writing them all or none."""

import re
import shutil
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from experiments.analyze.output.locking import locked
from experiments.analyze.output.record import RECORD, load_record, recording_of
from experiments.errors import UserError, is_disk_fault

COMPONENTS, SOURCES, TFR = "components.csv", "sources.csv", "tfr.npz"
PAGE, RESIDUAL = "view.html", "residual.wav"
PARTIAL = ".partial-"
_ALWAYS = (PAGE, SOURCES, COMPONENTS, TFR, RECORD)
_SOUND = re.compile(r"(source_\d+|other_sources|residual)\.wav")


def figure_names(options: Namespace) -> list[str]:
    return [f"figure.{kind}" for kind in dict.fromkeys(["png", *(options.format or ())])]


def expected_names(options: Namespace) -> list[str]:
    """The files that are sure to be written."""
    return [*figure_names(options), *_ALWAYS, *[RESIDUAL] * options.audio]


def is_output(name: str) -> bool:
    return name in (*_ALWAYS, "figure.png", "figure.pdf", "figure.svg") or bool(_SOUND.fullmatch(name))


def check_folder(folder: Path, file: Path, options: Namespace) -> None:
    """Find out before the work whether its results could be written."""
    with _writing(folder):
        sounds = [path.name for path in folder.glob("*.wav") if options.audio and _SOUND.fullmatch(path.name)]
        earlier = [folder / name for name in expected_names(options) + sounds if (folder / name).exists()]
        if file.exists() and any(path.samefile(file) for path in earlier):
            raise UserError(f"the output would replace {file} itself: choose another folder with --out")
        if options.is_batch and recording_of(folder) not in (None, file.resolve()):
            raise UserError(f"another batch has taken {folder} meanwhile: run this one again")
        if earlier and not options.overwrite:
            raise UserError(
                f"{earlier[0]} exists already: give --overwrite to replace it, or another folder with --out"
            )
    check_writable(folder)


def check_writable(folder: Path) -> None:
    with _writing(folder):
        tempfile.TemporaryFile(dir=next(path for path in (folder, *folder.parents) if path.exists())).close()


@contextmanager
def staging(folder: Path, file: Path, options: Namespace) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` once all are whole, so a failure spoils nothing."""
    with _writing(folder), locked(folder):
        # Whoever made these held the lock too, and so has ended.
        for abandoned in folder.glob(f"{PARTIAL}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=PARTIAL, dir=folder) as scratch:
            yield Path(scratch)
            # Another run may have finished meanwhile.
            check_folder(folder, file, options)
            # A sound that is left from the last analysis would pass for one of this.
            stale = (load_record(folder / RECORD) or {}).get("written", ())
            for path in (folder / name for name in (RECORD, *stale) if is_output(str(name))):
                if path.exists() and not path.samefile(file):
                    path.unlink()
            for path in sorted(Path(scratch).iterdir(), key=lambda path: path.name == RECORD):
                path.replace(folder / path.name)


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        mend = "make room, or " * is_disk_fault(error) + "choose another folder with --out"
        raise UserError(f"cannot write to {folder} ({error.strerror}): {mend}") from None
