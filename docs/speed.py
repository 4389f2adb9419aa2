"""Measures every figure of docs/speed.md and prints its table. It needs the extra `rivals`.

    python docs/speed.py SINGING.wav

The rows on speech and ECGs need `tycoon data fetch fda mitdb`.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence

os.environ |= dict.fromkeys(("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")

import numpy as np

import tycoon
from baselines.harvest import harvest
from baselines.praat import praat
from baselines.xqrs import xqrs
from experiments.datasets import registry, signals
from experiments.signals import Signal, paper
from experiments.yardstick import ssq_stft

Call = Callable[[Signal], object]
TONE = "import numpy as np; x = np.cos(np.arange(800.0) + np.sin(np.arange(800) / 20)); "


def row(name: str, other: str, ours: float, theirs: float) -> None:
    print(f"| {name} | {other} | {ours:.3g} s | {theirs:.3g} s | {ours / theirs:.1f} |", flush=True)


def seconds(call: Call, cases: Sequence[Signal]) -> float:
    """The median CPU time, once kernels are loaded."""
    call(cases[0])
    times = []
    for case in cases:
        start = time.process_time()
        call(case)
        times.append(time.process_time() - start)
    return float(np.median(times))


def cold(*arguments: str) -> float:
    """The wall time of a new Python that has nothing compiled, on all cores."""
    with tempfile.TemporaryDirectory() as folder:
        environment = {key: value for key, value in os.environ.items() if not key.endswith("_NUM_THREADS")}
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, *(each.format(folder) for each in arguments)],
            env=environment | {"NUMBA_CACHE_DIR": folder},
            check=True,
            capture_output=True,
        )
        return time.perf_counter() - start


def untold(case: Signal) -> object:
    return tycoon.track_transform(case.samples, case.fs)


def told(case: Signal) -> object:
    return tycoon.track_transform(case.samples, case.fs, fundamental=case.fundamental, count=1)


def rival(method: Callable[..., object]) -> Call:
    return lambda case: method(case.samples, case.fs, fundamental=case.fundamental)


def main(singing: str) -> None:
    rng = np.random.default_rng(1)
    print("| Task | Compared with | Our time | Its time | Ratio |\n|---|---|--:|--:|--:|")
    first = cold("-c", TONE + "import ssqueezepy; ssqueezepy.ssq_stft(x)")
    for name, function in (("Tracks", "track_transform"), ("`tycoon.transform`", "transform")):
        ours = cold("-c", TONE + f"import tycoon; tycoon.{function}(x, 1)")
        row(f"{name}, first call with nothing compiled (wall time)", "A first `ssq_stft`", ours, first)

    clean = [paper.two_component(rng) for _ in range(15)]
    yardstick = seconds(lambda case: ssq_stft(case.samples, case.fs), clean)
    grid = seconds(lambda case: tycoon.transform(case.samples, case.fs), clean)
    row("`tycoon.transform`, the paper's clean signal", "`ssq_stft`", grid, yardstick)
    row("Tracks, the same", "`ssq_stft`", seconds(untold, clean), yardstick)

    sentences = [signals.speech(rng, files) for files in registry.present("fda").values()]
    row(
        "Tracks, a sentence at 4 kHz, given `fundamental` and `count`",
        "Praat",
        seconds(told, sentences),
        seconds(rival(praat), sentences),
    )
    slow, fast = (
        [signals.ecg(rng, files, fs=fs) for files in registry.present("mitdb").values()] for fs in (120, 360)
    )
    detector = seconds(rival(xqrs), fast)
    row(
        "Tracks, 2 minutes of ECG at 120 Hz, given both",
        "XQRS at 360 Hz",
        seconds(told, slow),
        detector,
    )
    row("The same, given neither", "XQRS at 360 Hz", seconds(untold, slow), detector)

    song = tycoon.read(singing)
    size = int(3 * song.fs)
    phrases = [
        Signal(song.samples[k * size : (k + 1) * size], song.fs)
        for k in range(min(5, len(song.samples) // size))
    ]
    tracker = seconds(rival(harvest), phrases)
    row("Tracks, 3 s of singing, given neither", "Harvest", seconds(untold, phrases), tracker)
    ranged = [Signal(each.samples, each.fs, fundamental=(71, 800)) for each in phrases]
    row("The same, given Harvest's frequency range and `count=1`", "Harvest", seconds(told, ranged), tracker)

    tone = np.cos(np.arange(4000) / 2 + 9 * np.sin(np.arange(4000) / 300))
    one, many = (
        [Signal(tone + 0.3 * rng.standard_normal((n, 4000)), 1.0) for _ in range(3)] for n in (1, 16)
    )
    row("Tracks, a tone in 16 channels", "One channel", seconds(untold, many), seconds(untold, one))
    table = cold("-m", "experiments", "run", "+exp=two_component_noisy", "cache=false", "out={}/run")
    print(
        f"\nThe paper's table, with nothing compiled: {table:.0f} s of wall time on {os.cpu_count()} cores."
    )


if __name__ == "__main__":
    main(*sys.argv[1:2] or sys.exit(__doc__))
