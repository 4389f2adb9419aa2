"""What a method returned, on disk, so that another metric can score it without a call."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from experiments.metrics import Result
from experiments.run.cells import plain

_FORMAT = 1
# Writing takes about a millisecond for a megabyte, so it adds a twentieth to a call that is this slow.
_SLOW_SECONDS_A_BYTE = 0.02 / 1e6


@dataclass(frozen=True)
class Slot:
    """A result is read from `path`. A new one goes to `offer`, and the run decides whether it stays.

    It is offered if it has at most `share` bytes or, if the method is slow, at most `room`.
    """

    path: Path
    offer: Path
    share: float
    room: float

    def read(self) -> tuple[Result, dict[str, float]] | None:
        """The result and what its call cost. None if it is missing or damaged, which checksums reveal."""
        try:
            with self.path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
                arrays = dict(archive)
            record = json.loads(arrays.pop("record").tobytes())
            if (record["format"], record["key"], record["arrays"]) != (_FORMAT, self.path.stem, list(arrays)):
                return None
            return plain.restored(record["result"], arrays), record["costs"]
        except Exception:  # Damage can surface as an error of zipfile, NumPy or json.
            return None

    def write(self, result: Result, costs: dict[str, float], seconds: float) -> None:
        """A result that cannot be kept will only be computed again, so nothing here fails the cell."""
        if self.room <= 0:
            return
        with suppress(plain.NotPlain, RecursionError, OSError):
            flat = plain.Flattened(result)
            size = sum(array.nbytes for array in flat.arrays.values())
            if size <= min(self.room, max(self.share, seconds / _SLOW_SECONDS_A_BYTE)):
                record = {"format": _FORMAT, "key": self.path.stem, "arrays": list(flat.arrays)}
                text = json.dumps(record | {"result": flat.tree, "costs": costs})
                arrays: dict[str, Any] = {"record": np.frombuffer(text.encode(), np.uint8), **flat.arrays}
                # Not compressed: that would take longer than most methods do.
                with self.offer.open("wb") as file:
                    np.savez(file, **arrays)
