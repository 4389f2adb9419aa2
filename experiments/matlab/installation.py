"""Which interpreter runs .m files on this machine, and how it is started."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

VARIABLE = "TYCOON_MATLAB"


@dataclass(frozen=True)
class Interpreter:
    program: Path

    @property
    def is_octave(self) -> bool:
        return "octave" in self.program.name.lower()

    @property
    def version(self) -> str:
        # MATLAB takes many seconds to say, and has its release in its path.
        return _octave_version(self.program) if self.is_octave else f"MATLAB at {self.program.resolve()}"

    def command(self, function: str) -> list[str]:
        """Run one function, with no window and, in Octave, no personal start-up file."""
        if self.is_octave:
            return [
                str(self.program),
                "--norc",
                "--quiet",
                "--no-history",
                "--no-window-system",
                "--eval",
                function,
            ]
        return [str(self.program), "-singleCompThread", "-batch", function]


def interpreter() -> Interpreter:
    """The program that TYCOON_MATLAB names, or else MATLAB if it is on the path, or else Octave."""
    chosen = os.environ.get(VARIABLE)
    for name in [chosen] if chosen else ["matlab", "octave-cli", "octave"]:
        if found := shutil.which(name):
            return Interpreter(Path(found).absolute())
    if chosen:
        raise ValueError(
            f"{VARIABLE} is {chosen!r}, which is no program: set it to octave or matlab, or a path"
        )
    raise ValueError(
        "a .m file needs GNU Octave or MATLAB, and neither is on the path: install Octave "
        f"(apt install octave, or brew install octave), or set {VARIABLE} to the program"
    )


@cache
def _octave_version(program: Path) -> str:
    printed = subprocess.run([program, "--version"], capture_output=True, text=True, check=False).stdout
    return printed.partition("\n")[0]
