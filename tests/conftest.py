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
