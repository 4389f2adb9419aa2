"""A stored run of methods with awkward names."""

import csv

import numpy as np

from experiments.stored import results

NAMES = ["a_b & <c>", r"=_$\x$ 5% #{é}|*σ* 漢", "[broken]"]
SIGNALS = ["sine", "square", "saw"]
LEVELS = ["-5", "10"]
# By noise level, signal, method and realization.
SCORES = np.random.default_rng(0).uniform(1, 9, (2, 3, 3, 4))
# The third method looks best, and fails once at 10 dB.
SCORES[:, :, 2] /= 10
SCORES[1, 2, 2, 0] = np.nan


def stored(scores=SCORES):
    def entry(name, **params):
        return {"name": name, "label": name, "params": params}

    method = {"settings": {}, "tuned": [], "yardstick": False, "specialist": False} | dict.fromkeys(
        ["quoted", "true_noise", "reused"]
    )
    condition = {"realizations": 4, "variants": [0, 1, 2], "recordings": [], "restricted": False}
    condition |= {"told": {}, "quoted": None, "fundamental": None}
    layout = [["signal:frequency"], [NAMES[0], f"{NAMES[0]}:truth", "absent"], [f"{NAMES[0]}:chirp"]]
    config = {
        "profile": False,
        "quoted_metric": "D",
        "tune": {"realizations": 1},
        "figures": {"mine": layout},
    }
    config |= {"labels": {}, "figure_formats": ["png"], "figure_width": "10in"}
    manifest = {
        "name": "odd",
        "config": config | {"description": "<script>document.title = 'ran'</script>"},
        "columns": ["snr_db", "signal"],
        "reference": NAMES[0],
        "notes": [],
        "conditions": [
            condition
            | {"settings": {"snr_db": level, "signal": name}, "signal": entry(name)}
            | {"noise": entry("White", snr_db=int(level))}
            for level in LEVELS
            for name in SIGNALS
        ],
        "methods": [method | entry(name) for name in NAMES],
        "metrics": [entry(name) | {"higher_is_better": False, "pooled": name == "D"} for name in ("D", "Hz")],
    }
    tables = {name: [] for name in results.TABLES}
    for (level, signal, index, realization), value in np.ndenumerate(scores):
        place = {"condition": 3 * level + signal, "variant": index, "realization": realization}
        if np.isnan(value):
            tables["failures"].append(place | {"error": "x < y_1"})
            continue
        tables["scores"] += [place | {"metric": name, "value": float(value)} for name in ("D", "Hz")]
        tables["timings"].append(place | {"quantity": "cpu_seconds", "value": 0.5 + index})
    times = np.arange(20.0)
    wave = np.sin(times)
    signal = {"times": times, "given": wave, "frequencies": wave[None] + 5, "chirps": wave[None]}
    picture = {"times": times, "freqs": times / 2, "greys": np.eye(20, dtype=np.uint8), "chirp": wave}
    picture["thumbnail"] = np.eye(6, dtype=np.uint8)
    signal |= {"thumbnail": picture["thumbnail"], "thumbnail_limits": np.array([20, 0, 10])}
    arrays = {f"0.signal.{k}": v for k, v in signal.items()} | {f"0.0.{k}": v for k, v in picture.items()}
    return results.Results.of_rows(manifest, tables, arrays)


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
