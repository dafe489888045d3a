"""From a user's data to one log for each machine."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from simcore.formats.equipment import has_trains, holds_list
from simcore.formats.files import as_path
from simcore.formats.logs import words
from simcore.formats.logs.amount_roles import assign_amounts
from simcore.formats.logs.codes import Codes
from simcore.formats.logs.cumulative import settle_cumulative, settle_end_rows
from simcore.formats.logs.date_roles import assign_dates
from simcore.formats.logs.evidence import Evidence
from simcore.formats.logs.label_roles import assign_labels
from simcore.formats.logs.lives import Lives, UnitDates
from simcore.formats.logs.machines import only, pool_single_rows, rows_by_machine
from simcore.formats.logs.periods import Periods
from simcore.formats.logs.record import Log, ReadingOptions
from simcore.formats.logs.roles import ROLES, Roles
from simcore.formats.logs.shape import Shape
from simcore.formats.logs.stacking import stacked
from simcore.formats.logs.stops import Stops
from simcore.formats.logs.tidying import (
    refuse_if_needed,
    with_parts_joined,
    without_formulas,
    without_void_orders,
)
from simcore.formats.logs.unused import unused_warnings
from simcore.formats.tables import Table, read_table
from simcore.formats.tables.dates import ORDERS
from simcore.formats.tables.table import Indices
from simcore.model import limits
from simcore.model.errors import ModelError, Problem

_IS_A_LIST = "looks like an equipment list, which is a model. Try: simcore run"


def read_logs(
    data: object, *, options: ReadingOptions | None = None, repairable: bool = False
) -> list[Log]:
    """Read a path, a DataFrame, an array or a list into one log for each machine.

    For ``repairable`` systems, times that never fall are ages counted from new.
    """
    options = options or ReadingOptions()
    _check(options)
    try:
        return _logs(data, options, repairable)
    except ModelError as error:
        if not (isinstance(data, str | os.PathLike) and holds_list(as_path(data))):
            raise
        hint = f"this {_IS_A_LIST} {data}"
        raise ModelError(*error.problems, Problem(hint, place=str(data))) from None


def _logs(data: object, options: ReadingOptions, repairable: bool) -> list[Log]:
    roles = _roles(_table(data, options), options)
    codes = Codes(roles, options.get("codes") or {})
    settle_cumulative(roles, codes, repairable=repairable)
    settle_end_rows(roles, codes)
    shape_class, wanted = _shape(roles), options.get("machine")
    if not ("machine" in roles.chosen or wanted is not None or shape_class is Stops or repairable):
        pool_single_rows(roles)
    machines = rows_by_machine(roles, roles.get("machine"), ditto=codes.is_ditto())
    shape = shape_class(roles, codes, machines, options, repairable)
    columns = _account_for_columns(shape)
    codes.refuse_unused()
    if wanted is not None:
        machines = only(roles, machines, str(wanted))
    return [_log(shape, machine, rows, columns) for machine, rows in machines.items()]


def _log(shape: Shape, machine: str | None, rows: Indices, columns: list[str]) -> Log:
    log, table = shape.log(rows), shape.table
    share = f" of {len(table):,}" if len(rows) < len(table) else ""
    read = f"{len(rows):,}{share} row{'s' if len(table) > 1 else ''} read."
    reading = dict.fromkeys((read, *columns, *table.notes, *log.reading))
    warnings = dict.fromkeys((*table.warnings, *log.warnings))
    return replace(log, machine=machine, reading=tuple(reading), warnings=tuple(warnings))


def _check(options: ReadingOptions) -> None:
    for name, choices in (("decimal", (".", ",")), ("dates", ORDERS)):
        if (value := options.get(name)) not in (None, *choices):
            raise ModelError(f"{name} must be '{choices[0]}' or '{choices[1]}', got {value!r}")
    for name in ("time_unit", "encoding"):
        if not isinstance(value := options.get(name), str | None):
            raise ModelError(f"{name} must be text, got {value!r}")
    if not isinstance(options.get("columns"), Mapping | None):
        raise ModelError("columns must map roles to headers, such as {'time': 'TBF'}")
    if not isinstance(options.get("codes"), Mapping | None):
        raise ModelError("codes must map codes to meanings, such as {'PM02': 'maintenance'}")
    if not isinstance(options.get("ignore"), Sequence | None):
        raise ModelError("ignore must list headers, such as ['age']")


def _table(data: object, options: ReadingOptions) -> Table:
    table = read_table(
        data,
        words.header_score,
        limit=limits.LOG_BYTES,
        sheet=options.get("sheet"),
        encoding=options.get("encoding"),
        decimal=options.get("decimal"),
    )
    if has_trains(column.header for column in table.columns):
        table.warnings.append(f"This {_IS_A_LIST} {table.source}")
    names = options.get("ignore") or ()
    ignored = [table.column(name) for name in ([names] if isinstance(names, str) else names)]
    if ignored:
        table.notes.append(f"Columns ignored: {', '.join(map(str, ignored))}.")
        table = replace(table, columns=[c for c in table.columns if c not in ignored])
    return without_void_orders(table if options.get("columns") else with_parts_joined(table))


def _roles(whole: Table, options: ReadingOptions) -> Roles:
    table, derived = without_formulas(whole, all_needed=bool(options.get("columns")))
    roles = _assigned(table, options)
    refuse_if_needed(roles, whole, derived)
    return roles


def _assigned(table: Table, options: ReadingOptions) -> Roles:
    chosen = options.get("columns") or {}
    seen = Evidence(table, options.get("decimal"), options.get("dates"))
    if restacked := stacked(table, seen, chosen):
        table, chosen = restacked
        seen = Evidence(table, options.get("decimal"), options.get("dates"))
    roles = Roles(table, seen, chosen)
    assign_labels(roles)
    assign_dates(roles)
    assign_amounts(roles)
    for column in roles.values():
        table.refuse_formulas(column)
    # A form may go on below the data, with its rows numbered or named beforehand.
    needed = [~c.empty for role, c in roles.items() if role not in ("machine", "unit")]
    filled = np.flatnonzero(np.any(needed, axis=0))
    if not len(filled) or filled[-1] == len(table) - 1:
        return roles
    table.notes.extend(
        table.remark(np.arange(filled[-1] + 1, len(table)), "not filled in, not used")
    )
    return _assigned(table.take(np.arange(filled[-1] + 1)), {**options, "columns": chosen})


def _shape(roles: Roles) -> type[Shape]:
    if roles.has("period_start", "period_end", "period") or (
        roles.has("time") and roles.has("suspended")
    ):
        return Periods
    if roles.has("installed") and not roles.has("time"):
        return UnitDates
    if roles.has("time"):
        gaps = (
            roles.has("stop") and roles.has("restart", "restart_time") and roles["time"].blank.any()
        )
        if "time" in roles.chosen or not (gaps or "stop" in roles.chosen):
            return Lives
        del roles["time"]
    if roles.has("stop", "meter", "cumulative"):
        return Stops
    raise roles.unrecognised()


def _account_for_columns(shape: Shape) -> list[str]:
    """Say which columns were used, and warn of the others that could matter."""
    roles, table = shape.roles, shape.table
    shape.use("machine")
    shape.use("mode")
    used = {role for role, _ in shape.used}
    for role in sorted(roles.chosen - used):
        raise table.error(f"--column {role} does not go with the other columns")
    for role in roles.keys() - used:
        del roles[role]
    ordered = sorted(shape.used, key=lambda item: item[1].number)
    uses = (f"{column} for {ROLES.get(role, 'time zones')}" for role, column in ordered)
    lines = [f"Columns: {', '.join(uses)}."]
    numbers = {column.number for _, column in ordered}
    if others := [column for column in table.columns if column.number not in numbers]:
        lines.append(f"Columns not used: {', '.join(map(str, others))}.")
    table.warnings.extend(unused_warnings(roles, others))
    return lines
