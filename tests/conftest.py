import os
import shutil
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


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: its event loop would be in the way of Dask's and Jupyter's."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def visit(browser):
    """Opens a file on a laptop or a phone. The test fails if the page's script does, or loads anything."""
    faults, windows = [], []

    def visit(address, phone=False):
        address = address if isinstance(address, str) else address.resolve().as_uri()
        size = {"width": 390, "height": 664} if phone else {"width": 1366, "height": 650}
        windows.append(browser.new_context(viewport=size, has_touch=phone, offline=True))
        page = windows[-1].new_page()
        page.on("pageerror", faults.append)
        own = (address.partition("#")[0], "data:")
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(address)
        return page

    yield visit
    for window in windows:
        window.close()
    assert not faults
