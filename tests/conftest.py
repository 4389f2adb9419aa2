import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def recordings():
    """The folder of public recordings, which the project does not ship."""
    folder = os.environ.get("TYCOON_RECORDINGS")
    if not folder:
        pytest.skip("set TYCOON_RECORDINGS to the folder of public recordings")
    return Path(folder)


@pytest.fixture(scope="session")
def datasets():
    """The folder of public sets with a reference rate, which the project does not ship either."""
    folder = os.environ.get("TYCOON_DATA")
    if not folder:
        pytest.skip("set TYCOON_DATA to the folder that holds mitdb, fda and spc2015")
    return Path(folder)
