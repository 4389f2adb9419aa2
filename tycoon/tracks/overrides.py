"""The caller's changes to the solver's constants, checked."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from tycoon import checks
from tycoon.tracks.constants import Constants
from tycoon.tracks.search.steps import NAMES

# Names that earlier releases used, and today's.
_FORMER_FIELDS = {
    "penalties": {
        "missing_root": "missing_harmonics",
        "piece": "segment",
        "other_paths": "path_credit",
        "faint": "faint_evidence",
    },
    "search": {
        "steps": "gauss_newton_steps",
        "finalists": "shortlist",
        "behind": "min_relative_reduction",
        "hopeless": "hopeless_excess",
        "rough_floor": "coarse_floor",
    },
}
_FORMER_STEPS = {
    "humps": "spectral_peaks",
    "struck": "struck_tones",
    "repeats": "yin",
    "near": "rough_rate",
    "moving": "moving_harmonics",
    "dropped": "drop",
    "merged": "merge_sidebands",
    "with_harmonics": "add_harmonics",
    "parted": "split_comb",
    "joined": "join",
    "exchanged": "swap_at_crossing",
    "forked": "swap_at_branch",
    "trimmed": "trim",
    "redrawn": "absorb_modulation",
    "with_other_start": "move_start",
    "with_other_stop": "move_stop",
    "with_periodic_modulation": "make_periodic",
    "reknotted": "respace_knots",
}
# Steps that the model has since made needless. To leave one out changes nothing.
_RETIRED_STEPS = ("loosened", "relax_pulse_times")
# Any constant is positive. But in these records 0 switches a penalty or a threshold off, unless it is a
# floor.
_MAY_BE_ZERO, _FLOORS = ("penalties", "search"), ("model_error", "coarse_floor")
# Beyond these the model has no meaning, or the arrays no size.
_LIMITS = {
    "damping": (0, 1),
    "smoothings": (0, 0.1),
    "sigma_cycles": (0, 100),
    "window_samples": (64, math.inf),
    "max_window_samples": (64, math.inf),
}

Changes = Mapping[str, Any] | None


def override_constants(by_stage: Changes, prices: Changes, effort: Changes) -> Constants:
    """`prices` and `effort` are short for the stages "penalties" and "search"."""
    constants, stages = Constants(), Constants._fields
    given = [("prices", "penalties", prices), ("effort", "search", effort)]
    for stage, changes in _mapping("constants", by_stage).items():
        given.append((f"constants.{stage}", checks.choice("a key of constants", stage, stages), changes))
    for label, stage, changes in given:
        record = getattr(constants, stage)
        for key, value in _mapping(label, changes).items():
            name = _FORMER_FIELDS.get(stage, {}).get(key, key)
            checks.choice(f"a key of {label}", name, tuple(vars(record)))
            if name == "without":
                value = _step_names(f"{label}.without", value)
            else:
                or_zero = stage in _MAY_BE_ZERO and name not in _FLOORS
                value = _like_default(f"{label}.{key}", value, getattr(record, name), or_zero)
                _check_limits(f"{label}.{key}", value, *_LIMITS.get(name, (0, math.inf)))
            record = replace(record, **{name: value})
        constants = constants._replace(**{stage: record})
    return constants


def _mapping(label: str, changes: Changes) -> Mapping[str, Any]:
    try:
        return dict(changes or {})
    except (TypeError, ValueError):
        raise ValueError(f"{label} must be a mapping of names to values, not {changes!r:.60}") from None


def _step_names(label: str, names: Any) -> tuple[str, ...]:
    if names is None:
        return ()
    listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else names
    current = tuple(_FORMER_STEPS.get(str(name), str(name)) for name in listed if name not in _RETIRED_STEPS)
    for name in current:
        if name not in NAMES:
            raise ValueError(f"{label} has no step {name!r}. Choose from: {', '.join(NAMES)}")
    return current


def _like_default(label: str, value: Any, default: Any, or_zero: bool) -> Any:
    if isinstance(default, int):
        return checks.count(label, value)
    if isinstance(default, float):
        return checks.positive(label, value, or_zero=or_zero)
    # A penalty is a formula's three coefficients. Any other list is one of things to try.
    is_penalty = label.endswith("penalty")
    if not isinstance(value, Iterable) or (is_penalty and len(list(value)) != len(default)):
        raise ValueError(f"{label} must be a list like {list(default)}, not {value!r:.60}")
    return tuple(_like_default(label, each, default[0], is_penalty) for each in value)


def _check_limits(label: str, value: float | tuple[float, ...], low: float, high: float) -> None:
    for each in value if isinstance(value, tuple) else [value]:
        if not low <= each <= high:
            limit = f"at least {low}" if each < low else f"at most {high}"
            raise ValueError(f"{label} must be {limit}, not {each:g}")
