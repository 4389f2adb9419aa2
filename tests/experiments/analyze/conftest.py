"""Each test runs in a folder of small inputs. What is slow is left out, unless the test asks for it."""

import shutil
import sys

import numpy as np
import pytest

from tests.experiments.analyze.support import ECHO, FS, METHODS, ODD_NAME, RATE, SWEEP, TURNS, T, X

STAND_INS = {
    "with_figure": ("figure.layout.save_figure", lambda paths, *_: [path.touch() for path in paths]),
    "with_page": ("page.document.save_page", lambda path, *_: path.touch()),
    "with_digest": ("output.record.program_digest", lambda options: "the same program"),
}


@pytest.fixture(scope="session")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    (folder / "analyze_mine.py").write_text(METHODS)
    (folder / "analyze_echo.py").write_text(ECHO)
    text = {"delimiter": ",", "comments": ""}
    np.savetxt(folder / ODD_NAME, np.c_[10 + T, X], header=r"time,$\oops$", **text)
    np.savetxt(folder / "a.csv", np.c_[T, SWEEP, 60 * RATE], header="time,x,speed (rpm)", **text)
    np.savez(folder / "a.npz", x=SWEEP, fs=FS, tacho=5.0 * (2 * TURNS % 1 < 0.5), shaft=RATE)
    return folder


@pytest.fixture(autouse=True)
def folder(inputs, tmp_path, monkeypatch, request):
    shutil.copytree(inputs, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    for fixture, (name, stand_in) in STAND_INS.items():
        if fixture not in request.fixturenames:
            monkeypatch.setattr(f"experiments.analyze.{name}", stand_in)
    return tmp_path


@pytest.fixture
def with_figure():
    """The figure is really drawn."""


@pytest.fixture
def with_page():
    """The page is really written."""


@pytest.fixture
def with_digest():
    """The program's files are really read, to tell whether they have changed."""
