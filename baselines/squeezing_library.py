"""ssqueezepy, without its side effects."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

PARALLEL = "SSQ_PARALLEL"


@contextmanager
def ssqueezepy() -> Iterator[ModuleType]:
    """Import it late, drop the logging handler that it installs, and keep it to one thread unless told."""
    root, unset = logging.getLogger(), PARALLEL not in os.environ
    handlers = root.handlers[:]
    os.environ.setdefault(PARALLEL, "0")
    try:
        import ssqueezepy as library

        root.handlers[:] = handlers
        yield library
    finally:
        if unset:
            os.environ.pop(PARALLEL, None)
