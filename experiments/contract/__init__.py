"""What any method must get right: the mistakes that users of time-frequency libraries report, as checks."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from experiments.contract import common, pictures, traces
from experiments.contract.common import Broken, Method, Probe
from experiments.signals import rhythms
from tycoon import FrequencyCurve


@dataclass(frozen=True)
class Finding:
    """The outcome of one check, and what was seen."""

    name: str
    passed: bool
    detail: str


def check_method(method: Method) -> list[Finding]:
    """Run the checks that suit what `method(x, fs)` returns: a picture, a frequency curve or a waveform.

    Parameters
    ----------
    method : callable

    Returns
    -------
    list of Finding
        One for each check.

    Examples
    --------
    >>> [finding.name for finding in check_method(lambda x, fs: 2.0 * x) if not finding.passed]
    ['tone']
    """
    probe, result, effects = _first_calls(method)
    told = _told(method, probe, only_if_required=not isinstance(result, FrequencyCurve))
    checks: dict[str, Callable[[], str]]
    if isinstance(result, FrequencyCurve):
        checks = {name: partial(check, told, probe) for name, check in traces.CURVE_CHECKS.items()}
    elif isinstance(result, np.ndarray) and result.shape == probe.x.shape:
        checks = {name: partial(check, told, probe) for name, check in traces.WAVEFORM_CHECKS.items()}
    else:
        checks = {name: partial(check, told) for name, check in pictures.CHECKS.items()}
    checks["awkward input"] = partial(common.awkward_input, told, probe)
    checks["repeatable"] = partial(common.repeatable, told, probe)
    return [effects, *(_finding(name, check) for name, check in checks.items())]


def _finding(name: str, check: Callable[[], str]) -> Finding:
    try:
        return Finding(name, True, check())
    except Broken as broken:
        return Finding(name, False, str(broken))
    except Exception as error:
        return Finding(name, False, f"raised {type(error).__name__}: {error}")


def _first_calls(method: Method) -> tuple[Probe, object, Finding]:
    """The signal that suits the method, its result on that, and its side effects, which are worst at first.

    A pitch tracker or a beat detector need not follow a bare tone, so each gets a signal of its own kind.
    """
    tried: list[tuple[Probe, object]] = []
    changed: set[str] = set()
    for probe in _probes():
        x = probe.x + 0.5
        before = common.surroundings(x)
        try:
            result = _told(method, probe, only_if_required=not tried)(x, probe.fs)
        except Exception as error:
            result = error
        changed |= {name for name, state in common.surroundings(x).items() if state != before[name]}
        tried.append((probe, result))
        if isinstance(result, FrequencyCurve):
            if traces.follows(result.frequency, probe.rate):
                break
        elif len(tried) == 1 and not isinstance(result, Exception):
            break
    else:
        probe, result = next((each for each in tried if isinstance(each[1], FrequencyCurve)), tried[0])
    unchanged = "the caller's array, the global random state and logging are as they were"
    detail = f"it changed {' and '.join(sorted(changed))}" if changed else unchanged
    if isinstance(result, Exception):
        detail = f"raised {type(result).__name__}: {result}"
    return probe, result, Finding("no side effects", detail == unchanged, detail)


def _probes() -> Iterator[Probe]:
    yield Probe("a tone", common.tone(), common.FS, common.TONE * common.FS, (2.0, 15.0))
    rng = np.random.default_rng(0)
    for name, signal in (
        ("a vowel", rhythms.sung_vowel(rng, 0.5, 8000)),
        ("an ECG", rhythms.heartbeat(rng, 30)),
    ):
        assert signal.reference is not None and signal.fundamental is not None
        yield Probe(
            name, signal.samples, signal.fs, float(np.median(signal.reference.rate)), signal.fundamental
        )


def _told(method: Method, probe: Probe, only_if_required: bool) -> Method:
    """The method, with the range of rates and their count if it asks for them."""
    parameters = inspect.signature(method).parameters
    offered = {"fundamental": probe.fundamental, "count": 1, "ignore": None}
    unset = [inspect.Parameter.empty] + [None] * (not only_if_required)
    asked = [
        name
        for name in offered
        if name in parameters and any(parameters[name].default is each for each in unset)
    ]
    return partial(method, **{name: offered[name] for name in asked})
