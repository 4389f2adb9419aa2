"""A trained model as a file of plain arrays."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np


def packed(model: object) -> bytes:
    """An .npz file. Equal models give equal bytes, so their cells share a key."""
    if not isinstance(model, Mapping) or not all(isinstance(name, str) for name in model):
        raise TypeError(
            f"training returned {type(model).__name__}: return arrays by name, as in {{'weights': weights}}"
        )
    buffer = io.BytesIO()
    # np.savez would take an array named `file` for its own argument.
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, value in model.items():
            array = np.asarray(value)
            if array.dtype.hasobject:
                raise TypeError(f"'{name}' of the model is a {type(value).__name__}: return its numbers")
            with archive.open(f"{name}.npy", "w", force_zip64=True) as file:
                np.save(file, array, allow_pickle=False)
    return buffer.getvalue()


def read(path: str | Path) -> dict[str, np.ndarray]:
    """The arrays are read-only, as a call that is timed may be made twice."""
    with np.load(io.BytesIO(Path(path).read_bytes()), allow_pickle=False) as archive:
        arrays = dict(archive)
    for array in arrays.values():
        array.flags.writeable = False
    return arrays
