"""Finding the recordings of a batch, and naming a folder for the results of each."""

import itertools
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from experiments.analyze.batch.tables import HEADERS, is_batch_table
from experiments.analyze.output.folder import COMPONENTS, TFR, is_output
from experiments.analyze.output.record import RECORD
from experiments.errors import UserError
from tycoon.io.formats import known, packed


def name_folders(paths: list[Path], owners: dict[Path, Path]) -> dict[Path, Path]:
    """Each recording, with a folder that no other has, even where names differ only in case.

    `owners` has the file that each folder holds from earlier batches, and goes on holding while it exists.
    """
    found: dict[Path, tuple[Path, Path]] = {}
    for path in paths:
        for file in _find_recordings(path) if path.is_dir() else [path]:
            found.setdefault(
                file.resolve(), (file, file.relative_to(path) if path.is_dir() else Path(file.name))
            )
    if not found:
        raise UserError(f"no recording in a known format is in {', '.join(map(str, paths))}: name the files")

    def choices(whole: Path, short: Path) -> list[Path]:
        plain = Path(short.stem) if short.suffix.lower() in packed.SUFFIXES else short
        stem, full = plain.stem.strip(".") or "recording", short.name.replace(".", "_")
        stem = full if stem.casefold() in HEADERS else stem
        return [short.parent / stem, short.parent / full, Path(f"{whole.parent.name}_{stem}"), Path(stem)]

    held = {file: folder for folder, file in owners.items()}
    offers = {file: choices(whole, short) for whole, (file, short) in found.items() if whole not in held}
    counts = Counter(str(name).casefold() for each in offers.values() for name in set(each[:-1]))
    taken, names = {str(folder).casefold() for folder in owners}, {}
    for number, (whole, (file, _)) in enumerate(found.items(), 1):
        if whole in held:
            names[file] = held[whole]
            continue
        alone = (name for name in offers[file][:-1] if counts[str(name).casefold()] == 1)
        numbered = (Path(f"{offers[file][-1]}~{each}") for each in itertools.count(number))
        names[file] = next(n for n in itertools.chain(alone, numbered) if str(n).casefold() not in taken)
        taken.add(str(names[file]).casefold())
    return names


def _find_recordings(folder: Path) -> Iterator[Path]:
    """Those in it and below it, less what is hidden and what `analyze` wrote."""
    for place, below, names in os.walk(folder):
        below[:] = sorted(name for name in below if not name.startswith("."))
        is_result = RECORD in names or {TFR, COMPONENTS} <= set(names)
        for name in sorted(names):
            file = Path(place, name)
            is_ours = (is_result and is_output(name)) or (name in HEADERS and is_batch_table(file))
            if not (name.startswith((".", "~$")) or is_ours) and known.is_recording(file):
                yield file
