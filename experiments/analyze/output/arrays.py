"""tfr.npz: each method's time-frequency representation, with its axes and its settings."""

import json
from pathlib import Path

import numpy as np

from experiments.analyze.compute.result import MethodResult
from tycoon.io import Recording

FORMAT_VERSION = 1


def save_tfrs(path: Path, recording: Recording, results: list[MethodResult]) -> None:
    """The first method's arrays have plain names; those of the others start with the method's."""
    arrays = {
        "format_version": np.array(FORMAT_VERSION),
        "methods": np.array([result.method.name for result in results]),
        "fs": np.array(recording.fs),
        "settings": np.array(
            json.dumps({result.method.name: result.settings for result in results}, default=_to_json)
        ),
    }
    for index, result in enumerate(results):
        prefix = f"{result.method.name}_" if index else ""
        arrays |= {f"{prefix}{name}": getattr(result, name) for name in ("times", "freqs", "power")}
    np.savez_compressed(path, **arrays)  # type: ignore[arg-type]


def _to_json(value: object) -> object:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)
