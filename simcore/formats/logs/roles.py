"""Which column holds what, from the options, the headers and the cells."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import islice

from simcore.formats.logs import words
from simcore.formats.logs.dates import is_clock, is_date
from simcore.formats.logs.numbers import is_amount, is_blank
from simcore.formats.logs.table import Column, Table
from simcore.model.errors import unknown

Roles = dict[str, Column]

ROLES = {
    "machine": "the machine",
    "time": "running times",
    "repair": "repair times",
    "downtime": "down times",
    "state": "failed or suspended",
    "quantity": "quantities",
    "stop": "stops",
    "stop_time": "the stops' time of day",
    "restart": "restarts",
    "restart_time": "the restarts' time of day",
    "meter": "the running total at each stop",
    "kind": "the kind of stop",
    "period": "periods",
    "period_start": "the periods' starts",
    "period_end": "the periods' ends",
    "count": "counts of failures",
    "suspended": "counts of suspensions",
    "survivors": "counts of survivors",
}
_SAMPLE = 50


def mostly(column: Column, test: Callable[[str], object]) -> bool:
    sample = list(islice((cell for cell in column.cells if not is_blank(cell)), _SAMPLE))
    return 2 * sum(bool(test(cell)) for cell in sample) > len(sample)


def assign_roles(table: Table, chosen: Mapping[str, str | int]) -> Roles:
    roles = {role: _chosen(table, role, name) for role, name in chosen.items()}
    taken = {column.number for column in roles.values()}
    if len(taken) < len(roles):
        raise table.error("--column gives one column two roles")
    free = [column for column in table.columns if column.number not in taken]
    found = _candidates(free, roles)
    _settle_vague(found, roles, table)
    _drop_work_order_columns(found, roles)
    if "meter" in roles and "stop" not in roles:
        found["stop"] = found["restart"] = []
    for role, columns in found.items():
        if role in roles or role not in ROLES or not columns:
            continue
        if len(columns) > 1 and role not in ("machine", "kind"):
            names = " and ".join(map(str, columns))
            raise table.error(f"{names} may each hold {ROLES[role]}. Pass --column {role}=HEADER")
        roles[role] = columns[0]
    return roles


def _chosen(table: Table, role: str, name: str | int) -> Column:
    if role not in ROLES:
        raise table.error(unknown("role", str(role), ROLES))
    text = str(name)
    tests: list[Callable[[Column], bool]] = [
        lambda column: column.header == text,
        lambda column: str(column.number) == text,
        lambda column: words.fold(column.header) == words.fold(text),
        lambda column: words.fold(re.split(r"[(\[]", column.header)[0]) == words.fold(text),
    ]
    for test in tests:
        if len(matches := list(filter(test, table.columns))) == 1:
            return matches[0]
    raise table.error(unknown("column", text, (c.header or str(c.number) for c in table.columns)))


def _candidates(free: list[Column], chosen: Roles) -> dict[str, list[Column]]:
    found: dict[str, list[Column]] = defaultdict(list)
    dated = [column for column in free if mostly(column, is_date)]
    days = [*dated, *(chosen[role] for role in ("stop", "restart") if role in chosen)]
    days += [column for column in free if words.fold(column.header) == "date"]
    side = "stop"
    for column in free:
        if any(column is other for other in dated):
            second = not column.header and (found["stop"] or "stop" in chosen)
            side = words.side_of(column.header) or ("restart" if second else "stop")
            found[side].append(column)
        elif days and mostly(column, is_clock) and words.is_time_of_day(column.header):
            found[f"{words.side_of(column.header) or side}_time"].append(column)
        else:
            found[_meaning(column, bool(dated))].append(column)
    if len(named := [c for c in found["stop"] if words.side_of(c.header)]) == 1:
        found["stop"] = named
    return found


def _meaning(column: Column, dated: bool) -> str:
    meaning = words.meaning_of(column.header)
    numeric = mostly(column, lambda cell: is_amount(cell.rstrip("+")))
    states = mostly(column, words.state_named)
    if meaning in ("machine", "period", ""):
        return meaning
    if not numeric:
        if states and not dated and meaning != "time":
            return "state"
        if meaning == "kind" or (dated and mostly(column, words.kind_named) and meaning == "state"):
            return "kind"
        if meaning == "state":
            return "" if dated else "state"
        if meaning is None and not column.header:
            return "label"
        return meaning if meaning in ("time", "repair", "downtime", "duration") else ""
    if meaning == "state" and not states:
        return "count" if words.fold(column.header) == "failed" else ""
    if meaning in ("stop", "restart") and dated:
        return ""
    if meaning is None and "date" in words.fold(column.header).split():
        return "stop"
    return meaning or "number"


def _settle_vague(found: dict[str, list[Column]], chosen: Roles, table: Table) -> None:
    """Give the columns with vague headers, or none, the role that the others leave open."""

    def has(*roles: str) -> bool:
        return any(found[role] or role in chosen for role in roles)

    def move(vague: str, role: str) -> None:
        if not has(role):
            found[role], found[vague] = found[vague], []

    headed = any(column.header for column in table.columns)
    if not headed:
        _settle_unheaded(found, chosen, has("stop"))
    move("life", "time")
    bounded = has("period_end", "period") or (has("stop", "period_start") and has("restart"))
    if bounded and has("count", "quantity", "survivors") and not has("time"):
        move("stop", "period_start")
        move("restart", "period_end")
        move("quantity", "count")
        return
    if has("count", "survivors") and has("restart") and not has("time", "stop"):
        move("restart", "period_end")
        return
    if not has("time", "stop", "meter"):
        for vague in ("duration", "period"):
            move(vague, "time")
        if len(table.columns) == 1 or (not headed and len(found["number"]) == 1):
            move("number", "time")
    elif not has("repair") and (has("stop") or len(found["duration"]) == 1):
        move("duration", "downtime")
    if has("survivors") or (has("count") and any(map(_numbers_periods, found["time"]))):
        move("time", "period_end")
    elif not has("count"):
        move("suspended", "state")
    elif not has("suspended"):
        move("count", "quantity")


def _numbers_periods(column: Column) -> bool:
    """Whether a column such as ``Month`` runs 1, 2, 3."""
    counted = all(cell == str(n) for n, cell in enumerate(column.cells, 1))
    return counted and words.unit_named(column.header) is not None


def _drop_work_order_columns(found: dict[str, list[Column]], chosen: Roles) -> None:
    """Beside repair times, a status may be the job's, and a quantity that of the parts used."""
    if not any(found[role] or role in chosen for role in ("repair", "downtime")):
        return
    found["state"] = [
        column
        for column in found["state"]
        if any(words.state_named(cell) not in (None, "suspended") for cell in set(column.cells))
    ]
    if not (found["state"] or "state" in chosen):
        found["quantity"] = [c for c in found["quantity"] if words.meaning_of(c.header) == "count"]


def _settle_unheaded(found: dict[str, list[Column]], chosen: Roles, dated: bool) -> None:
    numbers = found["number"]
    if chosen:
        found["number"] = numbers if len(numbers) == 1 else []
        return
    found["machine"] = found["label"] if dated else []
    if dated:
        found["downtime"] = numbers
    elif len(numbers) == 2 and found["state"] and numbers[1].number > found["state"][0].number:
        found["time"], found["quantity"] = numbers[:1], numbers[1:]
    elif len(numbers) == 2 and set(numbers[1].cells) <= {"0", "1"}:
        found["time"], found["state"] = numbers[:1], numbers[1:]
