"""The times beside a demand's values. They are not used, only checked against its ``step``."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.formats.demand_file.headers import names_times, unit_of_times
from simcore.formats.tables.dates import DAY, ORDERS, Stamps, is_clock, is_date, order_shown
from simcore.formats.tables.numbers import Numbers, is_amount
from simcore.formats.tables.table import Column, Floats, Mask, Table, quote
from simcore.formats.tables.units import unit_named
from simcore.model.errors import ModelError, Problem
from simcore.model.units import SECONDS

# Months differ in length, and times may have been rounded.
_UNEVEN, _DISAGREES = 0.25, 0.02
_SHORTEST_MONTH = 28
_DAYS_TO_1980 = 29_221


@dataclass(frozen=True)
class Spacing:
    """The usual time from one row to the next."""

    column: str
    length: float
    unit: str
    """One of ``SECONDS``, or "" for the model's own."""

    def disagreement(self, step: float, time_unit: str) -> str | None:
        own, length, unit = unit_named(time_unit), self.length, self.unit
        lengths = [length]
        if unit:
            # A model with no unit may be in any.
            units = [own] if own in SECONDS else list(SECONDS)
            lengths = [length * SECONDS[unit] / SECONDS[each] for each in units]
        if any(math.isclose(step, each, rel_tol=_DISAGREES) for each in lengths):
            return None
        if len(lengths) == 1:
            length, unit = lengths[0], time_unit
        elif unit == "s":
            length, unit = length / SECONDS["h"], "h"
        apart, used = f"{length:.4g} {unit}".strip(), f"{step:g} {time_unit}".strip()
        return f"the times in {self.column} are {apart} apart, but each value is held for {used}"


def holds_times(column: Column) -> bool:
    starts = _starts(column)
    if starts.mostly(is_date) or starts.mostly(is_clock):
        return True
    return names_times(column.header) and column.mostly(is_amount)


def spacing_of(table: Table, columns: Sequence[Column]) -> tuple[Spacing | None, list[Problem]]:
    """From the columns that hold times, with a warning if the rows are not evenly spaced."""
    if not columns or len(table) < 2:
        return None, []
    column, gaps, unit = _gaps(table, list(map(_starts, columns)))
    if np.isnan(gaps).all():
        return None, []
    usual = _usual(gaps)
    if usual <= 0:
        fault = "run backwards. Sort the rows" if usual else "repeat. Give each time one row"
        row = int(np.argmax(gaps == usual)) + 1
        raise ModelError(Problem(f"the times in {column} {fault}", place=_place(table, row)))
    is_uneven = _is_uneven(gaps)
    spacing = None if unit is None else Spacing(str(column), gaps[~is_uneven].mean(), unit)
    if not is_uneven.any():
        return spacing, []
    row, count = int(is_uneven.argmax()) + 1, int(is_uneven.sum())
    cause = (
        f"the times are not evenly spaced: in {column}, {quote(column[row])} follows "
        f"{quote(column[row - 1])}{f' (one of {count:,} such places)' * (count > 1)}. "
        "Each row is still taken for one step"
    )
    return spacing, [Problem(cause, place=_place(table, row))]


def _starts(column: Column) -> Column:
    """A span, such as ``00:00 - 01:00``, stands for its start."""
    if not column.mostly(lambda cell: " - " in cell and not is_date(cell)):
        return column
    return column.rewritten(lambda cell: cell.partition(" - ")[0])


def _gaps(table: Table, columns: list[Column]) -> tuple[Column, Floats, str | None]:
    """The column that changes fastest, the time from each row to the next, and its unit."""
    dates = [column for column in columns if column.mostly(is_date)]
    clocks = [column for column in columns if column.mostly(is_clock)]
    counts = [column for column in columns if column not in (*dates, *clocks)]
    clock = Stamps(table, clocks[0], clock=True).time_of_day() if clocks else None
    if dates:
        gaps = _between_dates(Stamps(table, dates[0]), clock)
        if not counts or _usual(gaps) > 0:
            return (clocks or dates)[0], gaps, "s"
    elif clock is not None:
        return clocks[0], np.diff(clock) % DAY, "s"
    read = {column: Numbers(table, None, counts).amounts(column) for column in counts}
    fastest = max(counts, key=lambda column: np.count_nonzero(np.diff(read[column][0])))
    values, unit = read[fastest]
    unit = unit if unit in SECONDS else unit_of_times(fastest.header)
    gaps = _between_counts(values, unit)
    if unit == "" and values[0] > _DAYS_TO_1980 and _usual(gaps) < 1:
        unit = "d"  # a spreadsheet's dates, saved as numbers
    if dates and unit:  # such as a date, and the hour of that day
        whole = _between_dates(Stamps(table, dates[0]), values * SECONDS[unit]) / SECONDS[unit]
        gaps = min(whole, gaps, key=lambda each: _is_uneven(each).mean() > 0.01)
    return fastest, gaps, unit


def _between_dates(stamps: Stamps, clock: Floats | None) -> Floats:
    """Where the dates do not show whether day or month is first, the more even reading holds."""
    shown, readings = order_shown([stamps]), []
    for order in [shown] if shown or not stamps.either_order.any() else ORDERS:
        seconds = stamps.seconds(order) - np.nan_to_num(stamps.offsets())
        if clock is not None and not np.nansum(stamps.time_of_day()):
            # The date may be written only on the first row of its day.
            last_dated = np.maximum.accumulate(np.arange(len(seconds)) * ~np.isnan(seconds))
            seconds = seconds[last_dated] + clock
        readings.append(np.diff(seconds))
    return min(readings, key=lambda gaps: (_is_uneven(gaps).sum(), _usual(gaps)))


def _between_counts(values: Floats, unit: str | None) -> Floats:
    """A count may start again, as the hours do each day."""
    gaps = np.diff(values)
    if (usual := _usual(gaps)) > 0:
        last = min(np.nanmax(values), _SHORTEST_MONTH if unit == "d" else math.inf)
        gaps[(values[1:] == np.nanmin(values)) & (values[:-1] >= last)] = usual
    return gaps


def _usual(gaps: Floats) -> float:
    """The median, as one of the gaps themselves."""
    known = np.sort(gaps[~np.isnan(gaps)])
    return float(known[len(known) // 2]) if known.size else math.nan


def _is_uneven(gaps: Floats) -> Mask:
    usual = _usual(gaps)
    return ~(np.abs(gaps - usual) <= _UNEVEN * abs(usual))


def _place(table: Table, row: int) -> str:
    return f"{table.source}:{table.lines[row]}"
