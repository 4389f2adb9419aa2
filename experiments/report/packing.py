"""Making a published run small enough for git: `python -m experiments.report.packing FOLDER`."""

import io
import lzma
import sys
from pathlib import Path
from typing import Any

import numpy as np

from experiments.report import build, output
from experiments.stored import atomic, results

MOST_BYTES = 1_000_000
# Further digits of a score do not compress, and differ between processors.
_DIGITS = {"scores": 6}
_PRESET = 6 | lzma.PRESET_EXTREME


def pack(folder: Path, most_bytes: int = MOST_BYTES) -> None:
    """Compress each stored file that is too large, and delete those that `report` can write again."""

    def too_large(name: str) -> bool:
        return (folder / name).exists() and (folder / name).stat().st_size > most_bytes

    run = results.read(folder)
    contents = {
        f"{name}.csv": results.as_csv(run.named(table), _DIGITS.get(name)).encode()
        for name, table in run.tables.items()
    }
    # Compressed together, pictures that are alike cost little.
    archive = io.BytesIO()
    arrays: dict[str, Any] = run.pictures
    np.savez(archive, **arrays)
    contents[results.PICTURES] = archive.getvalue()
    for name in filter(too_large, contents):
        atomic.write(results.packed(folder / name), lzma.compress(contents[name], preset=_PRESET))
        (folder / name).unlink()
    # Rounding can make a tie, and the tables must be those of the stored scores.
    build.build(folder, quiet=True)
    for name in filter(too_large, output.FILES):
        (folder / name).unlink()


if __name__ == "__main__":
    pack(Path(sys.argv[1]))
