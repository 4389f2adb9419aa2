"""`import baselines` is enough to reach every method, and loads none of them."""

import subprocess
import sys
from pathlib import Path

import pytest

import baselines

SCRIPT = """
import sys, baselines
assert {"sst2", "stft"} <= set(dir(baselines)) and "numpy" not in sys.modules
assert baselines.sst2 is sys.modules["baselines.sst2"] and callable(baselines.stft.stft)
assert "baselines.vmd_hs" not in sys.modules
"""


def test_a_module_is_listed_at_once_and_loaded_on_first_use():
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=Path(baselines.__file__).parents[1], check=True)


@pytest.mark.parametrize("name", ["sst3", "stft.stft", "__wrapped__", ""])
def test_any_other_name_is_an_attribute_error(name):
    with pytest.raises(AttributeError, match="module 'baselines' has no attribute"):
        getattr(baselines, name)
