"""Which rows belong to which machine."""

import numpy as np

from simcore.formats.logs.evidence import code_of, repeats
from simcore.formats.logs.roles import Roles
from simcore.formats.tables.table import Column, Indices, distinct, groups
from simcore.model.errors import unknown

Machines = dict[str | None, Indices]


def groups_rows(column: Column) -> bool:
    """Whether some machine has several rows, rather than each row naming a unit of its own."""
    return repeats(column) or bool(column.empty.any())


def pool_single_rows(roles: Roles) -> None:
    """Lives that each name a unit of their own are one sample."""
    if roles.has("machine") and len(roles.table) > 1 and not groups_rows(roles["machine"]):
        column = roles.pop("machine")
        roles.table.notes.append(f"Each row has its own {column}, so all were taken together.")


def rows_by_machine(roles: Roles, column: Column | None, *, ditto: bool = False) -> Machines:
    """With ``ditto``, a blank is known to mean the machine above."""
    if column is None:
        return {None: np.arange(len(roles.table))}
    names, codes = column.distinct(machine_key)
    if column.empty.any():
        names, codes = _with_blanks_named(roles, column, names, codes, ditto)
    named = np.flatnonzero(codes >= 0)
    found = ((name, named[rows]) for name, rows in zip(names, groups(codes[named]), strict=False))
    return {name: rows for name, rows in found if len(rows)}


def _with_blanks_named(
    roles: Roles, column: Column, names: list[str], codes: Indices, ditto: bool
) -> tuple[list[str], Indices]:
    """A blank may mean "as above", or work that was booked to a location and to no machine."""
    table, blank = roles.table, column.empty
    others = roles.free("location", "place", test=lambda other: not other.empty[blank].any())
    for place in [] if ditto else others[:1]:
        places, own = place.distinct(machine_key)
        names, same = distinct(names + places)
        table.notes.extend(table.remark(blank, f"no {column}, so taken by {place}"))
        return names, same[np.where(blank, own + len(same) - len(places), codes)]
    named = codes[~blank]
    if not ditto and (blank[0] or len(np.unique(named)) < len(named)):
        cause = f"{column} is empty, so not used. Fill it in, or pass --code blank=above"
        table.warnings.extend(table.remark(blank, f"{cause} for the machine above"))
        return names, np.where(blank, -1, codes)
    table.refuse_cells(column, blank & (np.arange(len(blank)) == 0), "names no machine")
    table.notes.extend(table.remark(blank, "taken for the machine above"))
    return names, codes[np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))]


def only(roles: Roles, machines: Machines, wanted: str) -> Machines:
    if not roles.has("machine"):
        raise roles.table.error("no column names the machine. Pass --column machine=HEADER")
    for name, rows in machines.items():
        if machine_key(str(name)) == machine_key(wanted):
            return {name: rows}
    raise roles.table.error(unknown("machine", wanted, list(map(str, machines))[:50]))


def machine_key(name: str) -> str:
    """Databases pad a number with zeros, which a spreadsheet then drops."""
    code = code_of(name)
    return code.lstrip("0") or code if code.isdigit() else code
