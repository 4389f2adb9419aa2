"""Taking turns with other runs that write into the same folder."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_NAME = ".lock"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait for the folder. The system frees it when its holder ends, even by kill -9.

    The lock's file is removed afterwards, so whoever was waiting on that file must take a new one.
    """
    path = folder / _NAME
    folder.mkdir(parents=True, exist_ok=True)
    while True:
        with path.open("ab") as stream:
            _acquire(stream.fileno())
            try:
                is_current = os.path.samestat(os.fstat(stream.fileno()), path.stat())
            except FileNotFoundError:
                is_current = False
            if is_current:
                try:
                    yield
                finally:
                    with suppress(OSError):  # Windows does not remove an open file.
                        path.unlink()
                return


def _acquire(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        while True:
            with suppress(OSError):  # It gives up after ten seconds.
                return msvcrt.locking(descriptor, msvcrt.LK_LOCK, 1)
    else:
        import fcntl

        with suppress(OSError):  # Some network drives have no locks.
            fcntl.flock(descriptor, fcntl.LOCK_EX)
