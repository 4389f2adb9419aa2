"""One running interpreter. Requests and replies are .mat files, so nothing of the user's is ever code."""

import os
import subprocess
import sys
import tempfile
import time
import weakref
from pathlib import Path
from typing import Any

from experiments.matlab.errors import MatlabError
from experiments.matlab.installation import interpreter

_HERE = Path(__file__).parent
_LONGEST_PAUSE = 0.02  # seconds


class Session:
    """Runs tycoon_serve.m for the function in `path`, and returns once that is ready."""

    def __init__(self, path: Path) -> None:
        self._name, command = path.name, interpreter().command("tycoon_serve")
        self._folder, self._printed = Path(tempfile.mkdtemp(prefix="tycoon-matlab-")).absolute(), 0
        places = {"TYCOON_EXCHANGE": self._folder, "TYCOON_FOLDER": path.parent, "TYCOON_FUNCTION": path.stem}
        # In a session of its own, the guard outlives a kill of this process's group, and can tidy up.
        self._guard = subprocess.Popen(
            [sys.executable, "-I", _HERE / "guard.py", self._folder, *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            cwd=_HERE,
            env={**os.environ, **{name: str(place) for name, place in places.items()}},
            start_new_session=True,
        )
        self.close = weakref.finalize(self, _stop, self._guard)
        self._wait_for("ready")

    @property
    def alive(self) -> bool:
        return self._guard.poll() is None and not (self._folder / "exited").exists()

    def ask(self, request: dict[str, Any]) -> dict[str, Any]:
        from scipy.io import loadmat, savemat

        savemat(self._folder / "request.mat", request, long_field_names=True)
        (self._folder / "asked").touch()
        self._wait_for("answered")
        print(self._new_output(), end="")
        return dict(loadmat(self._folder / "reply.mat"))

    def _wait_for(self, name: str) -> None:
        flag, pause = self._folder / name, 0.001
        try:
            while not flag.exists():
                if not self.alive:
                    raise MatlabError(self._obituary())
                time.sleep(pause)
                pause = min(1.3 * pause, _LONGEST_PAUSE)
            flag.unlink()
        except BaseException:
            # After Ctrl-C it would go on working, and its late reply would answer the next request.
            self.close()
            raise

    def _obituary(self) -> str:
        if not (self._folder / "exited").exists():
            return f"the interpreter for {self._name} could not be started, or was killed"
        status, words = (self._folder / "exited").read_text(), " ".join(self._new_output().split())[-300:]
        return f"the interpreter for {self._name} exited with status {status}" + (
            f": {words}" if words else ""
        )

    def _new_output(self) -> str:
        with (self._folder / "output").open("rb") as output:
            output.seek(self._printed)
            text, self._printed = output.read().decode(errors="replace"), output.tell()
        return text


def _stop(guard: "subprocess.Popen[bytes]") -> None:
    # A forked child may hold the pipe open, so closing it is not enough.
    if sys.platform != "win32":
        guard.terminate()
    guard.communicate()
