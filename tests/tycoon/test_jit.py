import os
import subprocess
import sys
from pathlib import Path

import tycoon

KERNELS = """
import numpy as np
from tycoon.jit import kernel
from .pieces import scaled

@kernel
def total(count):
    return scaled(np.ones(count).sum())
"""
PIECES = """
from tycoon.jit import inlined
from sample.constants import GAIN

@inlined
def scaled(value):
    return GAIN * value
"""


def run(folder, code, **variables):
    search = os.pathsep.join([str(folder), str(Path(tycoon.__file__).parents[1])])
    variables = {**os.environ, "PYTHONPATH": search, "NUMBA_CACHE_DIR": str(folder / "cache"), **variables}
    done = subprocess.run([sys.executable, "-B", "-c", code], env=variables, capture_output=True, text=True)
    return done.stdout.strip() or done.stderr


def test_a_stored_kernel_is_reused_until_a_constant_two_files_away_changes(tmp_path):
    package = tmp_path / "sample"
    package.mkdir()
    for name, text in {"__init__": "", "kernels": KERNELS, "pieces": PIECES, "constants": "GAIN = 2"}.items():
        (package / f"{name}.py").write_text(text)
    call = "from sample.kernels import total; print(total(3), len(total.stats.cache_hits))"
    assert run(tmp_path, call) == "6.0 0"
    assert run(tmp_path, call) == "6.0 1"
    (package / "constants.py").write_text("GAIN = 5")
    assert run(tmp_path, call) == "15.0 0"
    assert len(list(tmp_path.rglob("*.nbi"))) == 1


def test_without_the_compiler_the_vector_kernels_refuse_and_the_reference_works(tmp_path):
    call = """
import numpy as np, tycoon
x = np.cos(np.arange(32))
print(tycoon.transform(x, 1, rows=9, derivatives="fourier", iterations=5).shape)
try:
    tycoon.transform(x, 1)
except ValueError as error:
    print(error)
"""
    shape, refusal = run(tmp_path, call, NUMBA_DISABLE_JIT="1").splitlines()
    assert shape == "(9, 32)"
    assert "NUMBA_DISABLE_JIT" in refusal
