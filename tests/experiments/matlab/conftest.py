import pytest


@pytest.fixture
def write(tmp_path):
    """Write a file below a folder whose name would break any quoting."""
    folder = tmp_path / "it's (é): a,b=%s; $HOME [1]"

    def write(name, text):
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write
