"""Importing the libraries of the `rivals` extra."""

import random
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def needs(library: str) -> Iterator[None]:
    """Round an import statement: if it fails, say how to install the library."""
    # Some of them draw from Python's global generator as they load.
    state = random.getstate()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "pkg_resources is deprecated")
            yield
    except ImportError as error:
        raise ImportError(
            f"this method needs {library} ({error}): in Tycoon's folder, run pip install '.[rivals]'"
        ) from None
    finally:
        random.setstate(state)
