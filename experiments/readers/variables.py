"""Finding the signal, its rate and its time among named arrays."""

from dataclasses import replace

import numpy as np

from experiments.errors import UserError
from experiments.readers import units
from experiments.readers.arrays import Arrays
from experiments.readers.parse import COMPLEX
from experiments.readers.recording import Request, choose, listing
from experiments.readers.table import Column, Table
from tycoon.checks import MIN_SAMPLES

_SIGNAL_NAMES = {"s", "x", "y", "sig", "signal", "data", "samples"}
_MAX_CHANNELS = 1024


def table_from_arrays(arrays: Arrays, request: Request) -> tuple[Table, Request]:
    """Return the table, and the request less what has been answered: --column may name the variable."""
    series = {
        n: a.squeeze()
        for n, a in arrays.items()
        if a.size > 1 and (a.dtype.kind in "biufcMm" or a.dtype.names)
    }
    if not series:
        raise UserError("the file is empty: it holds no array of numbers")
    if request.variable is None and request.column is not None and request.column in series:
        request = replace(
            request, variable=request.column, column="1" if series[request.column].ndim == 1 else None
        )
    clocks = [name for name, array in series.items() if _is_clock(name, array, request)]
    name = _signal_name(series, clocks, request.variable)
    columns = _columns(name, series[name])
    length = len(columns[0].values)
    for clock in clocks:
        if clock != name and len(series[clock]) == length:
            columns.append(_column(clock, series[clock]))
    notes = [f"variable {name!r} of {', '.join(map(repr, list(series)[:12]))}"] if len(series) > 1 else []
    return Table(columns, np.arange(1, length + 1), _rate(arrays), tuple(notes)), request


def _leaf(name: str) -> str:
    return name.rpartition(".")[2]


def _is_clock(name: str, array: np.ndarray, request: Request) -> bool:
    named = name == request.time_column or units.names_time(_leaf(name)) or array.dtype.kind in "Mm"
    return named and array.ndim == 1 and not array.dtype.names


def _signal_name(series: Arrays, clocks: list[str], wanted: str | None) -> str:
    names = list(series)
    if wanted is not None or len(names) == 1:
        return names[choose(names, wanted, "variable")]
    candidates = [name for name in names if name not in clocks] or names
    candidates = [name for name in candidates if series[name].size >= MIN_SAMPLES] or candidates
    usual = [name for name in candidates if _leaf(name).lower() in _SIGNAL_NAMES]
    if len(usual) == 1 or len(candidates) == 1:
        return (usual or candidates)[0]
    among = [names.index(name) for name in candidates]
    raise UserError(
        f"several variables could be the signal ({listing(names, among)}): choose one with --variable"
    )


def _columns(name: str, array: np.ndarray) -> list[Column]:
    if array.dtype.names and array.ndim == 1:
        return [_column(field, array[field]) for field in array.dtype.names]
    if array.ndim == 1:
        return [_column(name, array)]
    if array.ndim > 2 or array.dtype.names or min(array.shape) > _MAX_CHANNELS or len(set(array.shape)) == 1:
        raise UserError(f"an array of shape {array.shape} is not samples × channels: save one channel")
    return [_column("", channel) for channel in (array.T if array.shape[0] > array.shape[1] else array)]


def _column(name: str, array: np.ndarray) -> Column:
    if array.ndim == 1 and array.dtype.kind in "Mm":
        if np.datetime_data(array.dtype)[0] in "YM":
            array = array.astype(f"{array.dtype.kind}8[s]")
        return Column(name, (array - array[0]) / np.timedelta64(1, "s"), epoch=str(array[0]))
    if array.ndim == 1 and array.dtype.kind in "biuf":
        return Column(name, array.astype(float))
    if array.dtype.kind == "c":
        return Column(name, array.real.astype(float), COMPLEX)
    return Column(name, np.full(len(array), np.nan), "does not hold numbers", is_text=True)


def _rate(arrays: Arrays) -> float | None:
    rates = {}
    for name, array in arrays.items():
        if array.size == 1 and array.dtype.kind in "iuf":
            if units.names_rate(_leaf(name)):
                rates[name] = float(array.item())
            elif _leaf(name) == "dt" and array.item() > 0:
                rates[f"1/{name}"] = 1 / array.item()
    if rates and not np.allclose(
        list(rates.values()), max(rates.values()), rtol=1e-6, atol=0, equal_nan=True
    ):
        stated = ", ".join(f"{name} = {rate:g}" for name, rate in rates.items())
        raise UserError(
            f"the file states several sampling rates ({stated}): save the signal with its own alone"
        )
    return next(iter(rates.values()), None)
