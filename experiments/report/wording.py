"""How methods, conditions and numbers are written in tables and figures."""

import math
from collections.abc import Mapping

from experiments.results import Row

MISSING = "–"


def settings(values: Mapping[str, object]) -> str:
    return ", ".join(f"{key} = {value}" for key, value in values.items() if value is not None)


def method(row: Row) -> str:
    swept = {key: "automatic" if value == "null" else value for key, value in row["settings"].items()}
    return ", ".join(
        filter(None, [row["label"], settings(swept), "given the noise level" * bool(row["true_noise"])])
    )


def condition(row: Row) -> str:
    signal, noise = row["signal"], row["noise"]
    level = f" at {noise['params']['snr_db']} dB" if "snr_db" in noise["params"] else ""
    others = {
        key: value for key, value in row["settings"].items() if key not in ("signal", "noise", "snr_db")
    }
    return "; ".join(filter(None, [signal["label"], noise["label"] + level, settings(others)]))


def figure(value: float | None, like: float | None = None) -> str:
    """Two decimals, or more if `like` (by default the value) needs them to show two digits."""
    if value is None:
        return MISSING
    size = abs(value if like is None else like)
    if size and not 1e-4 <= size < 1e6:
        return f"{value:.2g}"
    return f"{value:.{max(2, 1 - math.floor(math.log10(size))) if size else 2}f}"


def mean_and_sd(mean: float | None, sd: float | None) -> str:
    return figure(mean) if sd is None else f"{figure(mean)} ± {figure(sd, mean)}"


def cost(value: float | None) -> str:
    return MISSING if value is None else f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def p_value(p: float) -> str:
    return f"{p:.3f}" if p >= 0.001 else f"{p:.1e}" if p else "0"
