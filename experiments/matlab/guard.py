"""A small process that owns the interpreter: `python guard.py FOLDER COMMAND...`.

Its standard input is a pipe from the caller, which closes however the caller ends, even by kill -9.
It then kills the interpreter with whatever that started, and removes the folder that they share.
"""

import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path


def main(folder: Path, command: list[str]) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        with (folder / "output").open("ab") as output:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True
            )

        def report_exit() -> None:
            (folder / "status").write_text(str(process.wait()))
            (folder / "status").rename(folder / "exited")

        watcher = threading.Thread(target=report_exit)
        watcher.start()
        try:
            sys.stdin.buffer.read()
        finally:
            _kill_group(process.pid)
            watcher.join()
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _kill_group(pid: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True, check=False)
    else:
        with suppress(ProcessLookupError):
            os.killpg(pid, signal.SIGKILL)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
