"""Which column of a table is the time, which the signal, and which a list of beats."""

import numpy as np

from experiments.errors import UserError
from experiments.readers import units
from experiments.readers.recording import Request, choose, listing
from experiments.readers.table import Column, Table

_INDEX_NAMES = (["index"], ["idx"], ["id"], ["row"], ["unnamed", "0"])


def usable(table: Table, column: Column) -> Column:
    if column.fault:
        raise UserError(f"{table.title(column)} {column.fault}")
    return column


def named_column(table: Table, request: Request) -> Column | None:
    if request.column is None:
        return None
    return table.columns[choose(table.names, request.column, "column")]


def numeric_columns(table: Table) -> list[Column]:
    return [c for c in table.columns if not c.is_text and (c.fault or np.isfinite(c.values).any() or c.name)]


def is_index(column: Column) -> bool:
    """Whether a column only counts the rows. Years and seconds may also go up by one."""
    if column.epoch or units.names_time(column.name) or units.time_unit(column.name) in units.SECONDS:
        return False
    return column.is_counter or (units.words(column.name) in _INDEX_NAMES and column.is_monotone)


def time_column(table: Table, request: Request) -> Column | None:
    """The clock, or failing that an index, which shows lost rows just as well."""
    if request.time_column is not None:
        if request.time_column.lower() == "none":
            return None
        return usable(
            table, table.columns[choose(table.names, request.time_column, "column", "--time-column")]
        )
    columns = [column for column in numeric_columns(table) if column is not named_column(table, request)]
    if len(numeric_columns(table)) == 1 and not any(map(_is_named_clock, columns)):
        return None
    clocks = [column for column in columns if _is_named_clock(column) and not is_index(column)]
    clocks = (
        clocks or [c for c in columns if not units.words(c.name) and c.is_monotone and not is_index(c)][:1]
    )
    # Of a year, a month and a decimal date, the finest is the clock.
    finest = max((np.count_nonzero(column.steps) for column in clocks), default=0)
    clocks = [column for column in clocks if np.count_nonzero(column.steps) == finest]
    stated = [c for c in clocks if c.epoch or units.time_unit(c.name) in units.SECONDS]
    spans = [
        np.nansum(c.steps) * units.SECONDS.get(units.time_unit(c.name) or "s", 1) for c in stated or clocks
    ]
    if spans and not np.allclose(spans, spans[0], rtol=0.01, atol=0):
        among = [table.columns.index(column) for column in clocks]
        raise UserError(
            f"several columns could be the time ({listing(table.names, among)}): give --time-column"
        )
    found = stated or clocks or [column for column in columns if is_index(column)]
    return usable(table, found[0]) if found else None


def _is_named_clock(column: Column) -> bool:
    if column.epoch or units.words(column.name)[:1] in (["time"], ["timestamp"]):
        return True
    named = units.names_time(column.name) or units.time_unit(column.name) in units.SECONDS
    return named and (column.is_monotone or (column.fault is not None and units.names_time(column.name)))


def signal_column(table: Table, request: Request, clock: Column | None) -> Column:
    column = named_column(table, request)
    if column is not None:
        if column is clock:
            raise UserError(f"{table.title(column)} cannot be both the time and the signal")
        return usable(table, column)
    candidates = [
        c for c in numeric_columns(table) if c is not clock and not _is_named_clock(c) and not is_index(c)
    ]
    if not candidates:
        raise UserError(
            "no column holds a signal, only time or an index: name one with --column, "
            "or give --beats if these are the times of heartbeats"
        )
    # Neither a constant, such as a subject's number, nor an axis under another name is a rival.
    candidates = [c for c in candidates if c.fault or (c.steps.any() and not _is_ramp(c))] or candidates
    if len(candidates) > 1:
        among = [table.columns.index(column) for column in candidates]
        raise UserError(
            f"several columns could be the signal ({listing(table.names, among)}): choose one with --column"
        )
    column = usable(table, candidates[0])
    if len(column.steps) and (column.steps > 0).all():
        raise UserError(
            f"{table.title(column)} only ever rises, as times do: give --beats if it lists heartbeats, "
            f"or --column {table.columns.index(column) + 1} if it is the signal"
        )
    return column


def _is_ramp(column: Column) -> bool:
    return bool(column.steps.min() > 0 and np.ptp(column.steps) <= 0.5 * column.steps.mean())


def lists_beats(table: Table, request: Request) -> bool:
    """Whether the user or a column's name says that the table holds the times of heartbeats."""
    return request.beats or bool(_named_beats(table, request))


def beat_column(table: Table, request: Request) -> Column:
    columns = _beat_candidates(table, request)
    found = (
        _named_beats(table, request)
        or [column for column in columns if _is_named_clock(column)]
        or [column for column in columns if column.is_monotone]
        or columns
    )
    if len(found) > 1:
        # The same beats, in seconds and as sample numbers.
        found = [column for column in found if units.time_unit(column.name) in units.SECONDS]
    if len(found) != 1:
        raise UserError(f"it is unclear which column lists the beats ({listing(table.names)}): give --column")
    return usable(table, found[0])


def _beat_candidates(table: Table, request: Request) -> list[Column]:
    chosen = named_column(table, request)
    columns = numeric_columns(table)
    return [chosen] if chosen else [column for column in columns if not is_index(column)] or columns


def _named_beats(table: Table, request: Request) -> list[Column]:
    """A column that marks the beats of a sampled ECG has such a name too, but is still between them."""
    named = [column for column in _beat_candidates(table, request) if units.names_beats(column.name)]
    return [
        c for c in named if (c.is_monotone and c.steps.astype(bool).mean() > 0.9) or len(table.columns) == 1
    ]
