"""From a user's data to one log for each machine."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from simcore.formats.logs.dates import ORDERS
from simcore.formats.logs.labels import rows_by_machine
from simcore.formats.logs.layout import find_table
from simcore.formats.logs.lives import Lives
from simcore.formats.logs.periods import Periods
from simcore.formats.logs.record import Log, ReadingOptions
from simcore.formats.logs.roles import ROLES, Roles, assign_roles
from simcore.formats.logs.shape import Shape
from simcore.formats.logs.sources import read_grid
from simcore.formats.logs.stops import Stops
from simcore.formats.logs.table import Table
from simcore.model.errors import ModelError


def read_logs(
    data: object, *, options: ReadingOptions | None = None, repairable: bool = False
) -> list[Log]:
    """Read a path, a DataFrame, an array or a list into one log for each machine."""
    options = options or ReadingOptions()
    _check(options)
    chosen = options.get("columns") or {}
    table = find_table(read_grid(data, options))
    roles = assign_roles(table, chosen)
    table, roles = _without_unfilled_end(table, roles)
    shape = _shape(table, roles, chosen)(table, roles, options)
    column = roles.get("machine")
    asked = "machine" in chosen or options.get("machine") is not None
    apart = asked or isinstance(shape, Stops)
    if column and not apart and 1 < len(set(column.cells)) == len(column.cells):
        table.notes.append(f"Each row has its own {column}, so all were taken together.")
        column = None
    if column:
        shape.use("machine")
    for role in chosen.keys() - shape.used.keys() - {"period"}:
        raise table.error(f"--column {role} does not go with the other columns")
    machines = rows_by_machine(table, column, options.get("machine"))
    common = (*_describe(table, shape.used), *table.notes)
    logs = []
    for machine, rows in machines.items():
        log = shape.log(rows)
        share = f" of {len(table.lines):,}" if len(rows) < len(table.lines) else ""
        read = f"{len(rows):,}{share} row{'s' if len(table.lines) > 1 else ''} read."
        logs.append(replace(log, machine=machine, reading=(read, *common, *log.reading)))
    return logs


def _check(options: ReadingOptions) -> None:
    for name, choices in (("decimal", (".", ",")), ("dates", ORDERS)):
        if (value := options.get(name)) not in (None, *choices):
            raise ModelError(f"{name} must be '{choices[0]}' or '{choices[1]}', got {value!r}")
    for name in ("time_unit", "encoding"):
        if not isinstance(value := options.get(name), str | None):
            raise ModelError(f"{name} must be text, got {value!r}")
    if not isinstance(options.get("columns"), Mapping | None):
        raise ModelError("columns must map roles to headers, such as {'time': 'TBF'}")


def _without_unfilled_end(table: Table, roles: Roles) -> tuple[Table, Roles]:
    """A form may go on below the data, with its rows numbered or named beforehand."""
    needed = [column.cells for role, column in roles.items() if role != "machine"]
    size = end = len(table.lines)
    while end and not any(cells[end - 1] for cells in needed):
        end -= 1
    if end in (0, size):
        return table, roles
    table.notes.extend(table.remark(np.arange(end, size), "not filled in, not used"))
    columns = {each.number: replace(each, cells=each.cells[:end]) for each in table.columns}
    table = replace(table, columns=list(columns.values()), lines=table.lines[:end])
    return table, {role: columns[column.number] for role, column in roles.items()}


def _shape(table: Table, roles: Roles, chosen: Mapping[str, object]) -> type[Shape]:
    bounded = roles.keys() & {"period_end", "period"} or {"time", "suspended"} <= roles.keys()
    if bounded and roles.keys() & {"count", "survivors"}:
        return Periods
    dated = "stop" in chosen or (
        {"stop", "restart"} <= roles.keys() and "" in roles.get("time", roles["stop"]).cells
    )
    if "time" in roles and ("time" in chosen or not dated):
        return Lives
    if roles.keys() & {"stop", "meter"}:
        return Stops
    names = ", ".join(map(str, table.columns[:20]))
    raise table.error(
        f"no times or dates were recognised among {names}. "
        "Pass --column time=HEADER or --column stop=HEADER, with a header or a column's number"
    )


def _describe(table: Table, used: Roles) -> list[str]:
    ordered = sorted(used.items(), key=lambda item: item[1].number)
    lines = [f"Columns: {', '.join(f'{column} for {ROLES[role]}' for role, column in ordered)}."]
    numbers = {column.number for column in used.values()}
    if others := [str(column) for column in table.columns if column.number not in numbers]:
        lines.append(f"Columns not used: {', '.join(others)}.")
    return lines
