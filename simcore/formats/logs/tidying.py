"""What is done to a table before its columns get their roles."""

from dataclasses import replace
from itertools import pairwise

from simcore.formats.logs import words
from simcore.formats.logs.roles import Roles
from simcore.formats.tables.dates import is_date
from simcore.formats.tables.table import Column, Table
from simcore.formats.tables.units import unit_named
from simcore.formats.tables.words import fold

_DURATIONS = ("unit", "duration", "downtime", "stop", "between")


def without_void_orders(table: Table) -> Table:
    for column in table.columns:
        if words.says(column.header, "state") and any(map(words.is_void_order, column.values)):
            void = column.where(words.is_void_order)
            if not void.all() and _has_dates(table):
                table.notes.extend(table.remark(void, "cancelled or not begun, not used"))
                return table.take(~void)
    return table


def without_formulas(table: Table, *, all_needed: bool) -> tuple[Table, list[Column]]:
    """Refuse formulas with no stored value. Whole columns of times may be spared, and are given."""
    derived = []
    for column in [] if table.delimiter else table.columns:
        meaning = words.meaning_of(column.header, "number")
        whole = column.mostly(_is_formula) and column.where(_is_formula).all()
        if whole and meaning in _DURATIONS and not all_needed and len(table.columns) > 2:
            derived.append(column)
        elif meaning not in (None, "other"):
            table.refuse_formulas(column)
    return replace(table, columns=[c for c in table.columns if c not in derived]), derived


def _is_formula(text: str) -> bool:
    return text.startswith("=")


def refuse_if_needed(roles: Roles, table: Table, derived: list[Column]) -> None:
    """Two dates give a duration, and a time in one unit gives it in another."""
    for column in derived:
        converted = roles.has("time") and words.meaning_of(column.header, "number") == "unit"
        if not (roles.has("restart") or converted):
            table.refuse_formulas(column)
        table.notes.append(f"{column} has formulas with no stored value, and was not needed.")


def with_parts_joined(table: Table) -> Table:
    """A year, a month and a day become one date, and hours and minutes one time."""
    units = {unit_named(column.header): column for column in table.columns}
    parts = [units[unit] for unit in ("years", "months", "d") if unit in units]
    if len(parts) == 3 and not _has_dates(table):
        date = _joined(parts, "Date", "{}-{}-{}")
        table = _in_place_of(table, parts, date) if date.mostly(is_date) else table
    for hours, minutes in pairwise(table.columns):
        if _are_hours_and_minutes(hours, minutes) and _has_dates(table):
            time = _joined([hours, minutes], hours.header, "{:0>1}:{:0>2}")
            table = _in_place_of(table, [hours, minutes], time)
    return table


def _has_dates(table: Table) -> bool:
    return any(column.mostly(is_date) for column in table.columns)


def _are_hours_and_minutes(hours: Column, minutes: Column) -> bool:
    if (words.unit_of(hours.header), words.unit_of(minutes.header)) != ("h", "min"):
        return False
    subjects = {
        tuple(word for word in fold(column.header).split() if not unit_named(word))
        for column in (hours, minutes)
    }
    whole = all(map(str.isdecimal, hours.values + minutes.values))
    return len(subjects) == 1 and whole and all(int(text) < 60 for text in minutes.values)


def _joined(parts: list[Column], header: str, form: str) -> Column:
    rows = zip(*(column.texts[column.codes].tolist() for column in parts), strict=True)
    return Column.of(header, [form.format(*row) * any(row) for row in rows], parts[0].number)


def _in_place_of(table: Table, parts: list[Column], joint: Column) -> Table:
    table.notes.append(f"{' and '.join(map(str, parts))} were joined into {joint}.")
    kept = (column for column in table.columns if column not in parts[1:])
    return replace(table, columns=[joint if column is parts[0] else column for column in kept])
