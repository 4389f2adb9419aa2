"""How methods, conditions and numbers are written in tables and figures."""

import math
from collections.abc import Mapping

from experiments.stored.results import Results, number

MISSING, INCOMPLETE, ESTIMATED = "–", "†", "≈"
# Scores that agree to so many digits are tied. What differs is the rounding of sums.
TIE_DIGITS = 10
_NO_NOISE, _FROM_FILE = "experiments.signals.noise.none", "experiments.signals.files.from_file"
# An experiment's `labels` adds to these.
_LABELS = {
    "snr_db": "SNR (dB)",
    "duration": "Duration (s)",
    "fs": "Sampling rate (Hz)",
    "sigma": "Window σ (s)",
    "sigma_samples": "Window σ (samples)",
    "lam": "λ",
    "mu": "μ",
    "gamma": "γ",
}


class Wording:
    """The names of one run's methods (by variant) and conditions. A key is for files, the rest for people."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._labels = _LABELS | results.manifest["config"]["labels"]
        # No noise was added to these, but they are not clean: recordings, and draws that state an SNR.
        self._with_own_noise = {
            c
            for c, each in enumerate(results.conditions)
            if each["noise"].get("target") == _NO_NOISE
            if each["recordings"]
            or each["signal"]["target"] == _FROM_FILE
            or any("SNR" in facts for facts in results.facts(c).values())
        }

    def setting(self, column: str) -> str:
        word = column.rpartition(".")[2]
        plain = word if len(word) == 1 else word[:1].upper() + word[1:].replace("_", " ")
        return str(self._labels.get(column) or self._labels.get(word) or plain)

    def settings(self, values: Mapping[str, str]) -> str:
        return format_arguments(
            {self.setting(k): "automatic" if v == "null" else v for k, v in values.items()}
        )

    def method(self, variant: int, without: str = "") -> str:
        row = self._results.methods[variant]
        swept = self.settings({key: value for key, value in row["settings"].items() if key != without})
        return ", ".join(
            filter(None, [row["label"], swept, "given the noise level" * bool(row["true_noise"])])
        )

    def signal(self, condition: int, *without: str) -> str:
        return self._part("signal", condition, without)

    def noise(self, condition: int, *without: str) -> str:
        is_none = self._results.conditions[condition]["noise"].get("target") == _NO_NOISE
        if is_none and self._with_own_noise and "noise" not in without:
            return "No added noise"
        return self._part("noise", condition, without)

    def condition(self, condition: int, *without: str) -> str:
        """A signal with noise of its own, and no other, goes by its own name."""
        signal = self.signal(condition, *without)
        if signal and condition in self._with_own_noise:
            return signal
        return "; ".join(filter(None, [signal, self.noise(condition, *without)]))

    def value(self, condition: int, column: str) -> str:
        """A swept setting of a condition."""
        row = self._results.conditions[condition]
        if column == "noise" and row["noise"].get("target") == _NO_NOISE:
            return self.noise(condition)
        return row[column]["label"] if column in ("signal", "noise") else row["settings"].get(column, MISSING)

    def method_key(self, variant: int) -> str:
        row = self._results.methods[variant]
        return " ".join([row["name"], *(f"{key}={value}" for key, value in row["settings"].items())])

    def condition_key(self, condition: int) -> str:
        return " ".join(f"{k}={v}" for k, v in self._results.conditions[condition]["settings"].items())

    def _part(self, kind: str, condition: int, without: tuple[str, ...]) -> str:
        row = self._results.conditions[condition]
        level = row["noise"]["params"].get("snr_db") if kind == "noise" and "snr_db" not in without else None
        swept = {
            column: value
            for column, value in row["settings"].items()
            if column not in ("signal", "noise", *without) and (column != "snr_db" or level is None)
            if kind == ("noise" if self._is_noise_setting(column, row["noise"]["params"]) else "signal")
        }
        name = [row[kind]["label"] * (kind not in without), f"{level} dB" * (level is not None)]
        return ", ".join(filter(None, [" at ".join(filter(None, name)), self.settings(swept)]))

    @staticmethod
    def _is_noise_setting(column: str, params: Mapping[str, object]) -> bool:
        return column.startswith("noise.") or column in params


def format_arguments(values: Mapping[str, object]) -> str:
    return ", ".join(f"{key} = {value}" for key, value in values.items() if value is not None)


def format_number(value: float, like: float | None = None) -> str:
    """Two decimals, or more if `like` (by default the value) needs them to show two digits."""
    if math.isnan(value):
        return MISSING
    size = abs(value if like is None else like)
    if size and not 1e-4 <= size < 1e6:
        return f"{value:.2g}"
    return f"{value:.{max(2, 1 - math.floor(math.log10(size))) if size else 2}f}"


def format_apart(value: float, other: float) -> str:
    """As `format_number`, but with as many more digits as tell it from another value."""
    if value == other or math.isnan(value) or format_number(value) != format_number(other):
        return format_number(value)
    texts = ((f"{value:#.{digits}g}", f"{other:#.{digits}g}") for digits in range(3, 18))
    return next(own for own, others in texts if own != others and len(own) > len(format_number(value)))


def format_mean_and_sd(mean: float, sd: float) -> str:
    if math.isnan(sd):
        return format_number(mean)
    return f"{format_number(mean)} ± {format_number(sd, mean)}"


def format_cost(value: float) -> str:
    return MISSING if math.isnan(value) else f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def format_p(p: float) -> str:
    return f"{p:.3f}" if p >= 0.001 else f"{p:.1e}" if p else "0"


def format_percent(share: float) -> str:
    return f"{100 * share:.1f}"


def shorten_number(text: str) -> str:
    """A stored number to six digits. Any other text stays as it is."""
    return text if (value := number(text)) is None else f"{value:g}"
