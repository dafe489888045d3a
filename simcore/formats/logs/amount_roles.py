"""Finding the columns of times, durations and counts, once labels and dates have their roles."""

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.evidence import Evidence, falls_by, is_comparable, is_constant, is_flag
from simcore.formats.logs.roles import Roles
from simcore.formats.tables.table import Column

PLAIN_LIVES = ("between", "life", "running")
"""The meanings of headers that can only be running times."""
_VAGUE = ("failure time", "time", "duration", "unit", "calendar", "age")
_AT_RISK = ("quantity", "inspected", "entry", "start", "item", "machine", "other", "span", None)
_BOUNDS = ("period_start", "period_end", "period")
_NO_LIVES = ("repair", "downtime", "stop", "other")
_LEAST_BODY_WEIGHT = 30
_FEW_COLUMNS = 5
_SMALL_GROUP = 3
_OF_UNITS = ("count", "number", "machine", "item", "serial", "state", "area", "covariate", "mode")


def assign_amounts(roles: Roles) -> None:
    if not any(column.header for column in roles.table.columns):
        _assign_unheaded(roles)
    if not roles.is_dated():
        _assign_at_risk(roles)
        _assign_bounds(roles)
        _assign_start_and_end(roles)
    if not roles.has("time", "cumulative", "meter", "period_end", "period"):
        (_assign_time_beside_dates if roles.has("stop", "installed") else _assign_time)(roles)
    _assign_counts(roles)
    if roles.has("period_start"):
        roles.move("time", "period_end")
    if not roles.has(*_BOUNDS, "installed", "suspension_time"):
        _assign_durations(roles)


def _assign_unheaded(roles: Roles) -> None:
    numbers = roles.free(content="number")
    if roles.has("stop"):
        roles.give("downtime", [] if roles.has("time", "restart", "repair") else numbers)
        roles.give("machine", roles.free(content="label")[:1])
    elif len(numbers) == 1 and not roles.has("time", "cumulative", "meter", "period_end"):
        roles["time"] = numbers[0]
    elif len(numbers) == 2 and not roles.chosen:
        if roles.has("state") and numbers[1].number > roles["state"].number:
            roles.update(time=numbers[0], quantity=numbers[1])
        elif is_flag(numbers[1]) and not roles.has("state"):
            roles.update(time=numbers[0], state=numbers[1])


def _assign_at_risk(roles: Roles) -> None:
    """Whatever their headers, units that fall by each row's failures are the units at risk."""
    if roles.has("survivors", "inspected", "quantity", "entry"):
        return
    values = roles.seen.values
    counts = [roles["count"]] if roles.has("count") else roles.free("count", "event", None)
    for units in roles.free(*_AT_RISK, content="number"):
        for count in filter(roles.seen.is_numeric, counts):
            if falls_by(values(units), values(count)) and not is_constant(count):
                roles.update(survivors=units, count=count)
                return


def _assign_bounds(roles: Roles) -> None:
    """Ages whose headers say what they bound: entry, lower and upper, installed and removed."""
    timed = roles.has("time") or roles.free(*PLAIN_LIVES)
    fitted = roles.has("installed") or (roles.free("installed") and not timed)
    if fitted and roles.take("removed", "removed", "failure time", "restart"):
        roles.take("installed", "installed")
        roles.take("stop", "failure time")
    if roles.has("stop", "cumulative", "meter", "installed"):
        return
    roles.take("entry", "entry", test=lambda column: not is_flag(column))
    if not roles.has("entry") or roles.free("upper"):
        roles.take("period_start", "lower")
    if roles.has("period_start") or not timed:
        roles.take("period_end", "upper")


def _assign_start_and_end(roles: Roles) -> None:
    """Numbers under "start" and "end" may bound periods, the time at risk, or stops."""
    if roles.has("time", "cumulative", "meter", "installed") or roles.free(*PLAIN_LIVES):
        return
    starts, ends = (roles.free(side, content="number") for side in ("start", "restart"))
    counted = roles.has("count", "quantity") or roles.free("count", "quantity", "survivors")
    open_ended = starts and ends and (starts[0].blank.any() or "*" in ends[0].texts.tolist())
    if roles.has("entry") and not roles.has("period_start"):
        roles.take("time", "exit", "restart", "stop")
    elif roles.has(*_BOUNDS) or (ends and (counted or open_ended) and not roles.has("stop")):
        roles.give("period_start", starts)
        roles.give("period_end", ends)
    elif roles.has("stop") or not roles.has("state"):
        stops = roles.free("stop", content="number")
        if starts and stops and not ends:  # whichever comes first is the stop
            in_order = roles.seen.precedes(starts[0], stops[0])
            starts, ends = (starts, stops) if in_order else (stops, starts)
        roles.give("stop", starts or roles.free("date", content="number") or (ends and stops))
        if roles.has("stop"):
            roles.give("restart", ends)
    elif starts and (ends := ends or roles.free("stop", "time", content="number")):
        _assign_as_bounds_or_ask(roles, starts[0], ends[0])


def _assign_as_bounds_or_ask(roles: Roles, start: Column, end: Column) -> None:
    states = set(map(words.state_named, roles["state"].values if roles.has("state") else ()))
    if states & {"left", "interval"} or start.blank.any() or end.blank.any():
        roles.update(period_start=start, period_end=end)
    elif roles.seen.meaning(start) == "start" and roles.seen.meaning(end) != "restart":  # as in R
        roles.update(entry=start, time=end)
    else:
        raise roles.table.error(
            f"{start} and {end} may be the ages between which a unit was watched, or those between "
            f"which it failed. Pass {roles.option('entry', start)} {roles.option('time', end)} or "
            f"{roles.option('period_start', start)} {roles.option('period_end', end)}"
        )


def _take_time(roles: Roles, *meanings: str) -> bool:
    def could_be_life(column: Column) -> bool:
        values = roles.seen.values
        too_short = roles.has("entry") and (values(column) < values(roles["entry"])).mean() > 0.2
        return not too_short and not roles.seen.is_calendar(column)

    return roles.take("time", *meanings, test=could_be_life)


def _assign_time(roles: Roles) -> None:
    if _take_time(roles, "between", "life", "exit", "running"):
        return
    if not roles.has("state") and roles.free("duration"):
        roles.give("time", roles.free("age", test=lambda column: words.unit_of(column.header)))
    _assign_pair(roles)
    if roles.has("time", "period_end") or (roles.has("state") and _take_time(roles, *_VAGUE[:3])):
        return
    if roles.take("cumulative", "cumulative"):
        return
    if not roles.has("state") and roles.take("meter", "meter"):
        return
    if _take_time(roles, *_VAGUE[:-1], "readout", "span", "age", "meter", "restart", "period"):
        return
    if _take_time(roles, "removed", "installed"):
        return
    if roles.take(
        "time", "stop", test=lambda c: roles.has("state") or words.says(c.header, "time")
    ):
        return
    roles.take("period", "kind", None, content="label", test=_holds_ranges)
    if roles.has("entry"):  # times that are shorter than the entry ages count from them
        roles.since_entry = roles.take("time", "duration", "time", "unit", "running")
    elif not roles.has("period"):
        roles.give("time", _only_numbers(roles))


def _only_numbers(roles: Roles) -> list[Column]:
    """Whatever its header, a column holds the lives if nothing else in the table could."""
    seen, rest = roles.seen, roles.free()
    if len(roles.table.columns) > 1:
        rest = [
            c
            for c in rest
            if seen.meaning(c) not in ("quantity", "id") and not seen.is_row_number(c)
        ]
        rest = rest if all(seen.meaning(column) is None for column in rest) else []
    if len(rest) == 1 and seen.is_numeric(rest[0]) and seen.meaning(rest[0]) not in _NO_LIVES:
        return rest
    return []


def _assign_pair(roles: Roles) -> None:
    """Two times alike, such as Time1 and Time2, of which the second is never the smaller."""
    pair = roles.free("time", content="number")
    if (
        roles.has("time", "entry")
        or len(pair) != 2
        or not is_comparable(*map(roles.seen.values, pair))
    ):
        return
    if words.unit_of(pair[0].header) == words.unit_of(pair[1].header):
        _assign_as_bounds_or_ask(roles, *pair)


def _holds_ranges(column: Column) -> bool:
    return bool(
        words.says(column.header, "period") and column.mostly(lambda c: any(map(str.isdigit, c)))
    )


def _assign_time_beside_dates(roles: Roles) -> None:
    if roles.chosen & {"stop", "installed"} or _take_time(roles, *PLAIN_LIVES):
        return
    state = roles.get("state")
    if roles.has("restart", "installed"):
        return
    if state and not is_constant(state):
        survivors = "suspended" in map(words.state_named, state.values)
        if survivors or roles.seen.meaning(state) in ("state", "censor", "censored"):
            _take_time(roles, *_VAGUE)
    elif roles["stop"].blank.any() and not roles.free("downtime", "stop", "repair", "duration"):
        _take_time(roles, *_VAGUE)  # lives, of which only some have a date of failure
    elif not roles.has("machine") and not roles.free("downtime", "stop", "repair"):
        _take_time(roles, "age")


def _assign_counts(roles: Roles) -> None:
    seen = roles.seen
    roles.take("count", "count")
    if not roles.has("stop", "state"):
        roles.take("count", "event", test=lambda column: not seen.is_row_number(column))
    if roles.has("stop") and roles.has("restart") and _are_periods(roles):
        roles.move("stop", "period_start")
        roles.move("restart", "period_end")
    if not roles.has("stop"):
        roles.take("survivors", "survivors", test=lambda column: not is_flag(column))
        roles.take("inspected", "inspected")
    if roles.has("state") or not roles.free("repair", "downtime"):  # or it may be of spare parts
        roles.take("quantity", "quantity", test=lambda column: _is_quantity(seen, column))
    if _state_counts_failures(roles):
        roles.move("state", "count")
    if roles.has("count"):
        if _state_counts_suspensions(roles):
            roles.move("state", "suspended")
        roles.take("suspended", "censored")
    if roles.has("time") and not roles.has("count", "state", "stop"):
        roles.take("count", "tally", test=lambda column: not seen.is_row_number(column))
    if roles.has("count") and _are_inspected_again(roles):
        roles.move("inspected", "survivors")
    if roles.has("count") and _are_at_risk(roles):
        roles.move("quantity", "survivors")
    at_risk = roles.has("survivors", "inspected") and not roles.has("suspended")
    if at_risk or (roles.has("count") and _are_readouts(roles)):
        roles.move("time", "period_end")
    elif roles.has(*_BOUNDS):
        roles.move("quantity", "count")
    elif roles.has("count") and not roles.has("suspended"):
        if "count" not in roles.chosen and is_flag(count := roles["count"]):
            roles.move("count", "quantity" if seen.values(count).all() else "state")
        elif "count" not in roles.chosen and seen.is_row_number(count) and len(roles.table) > 3:
            del roles["count"]
        roles.move("count", "quantity")
    if not roles.has("count", "stop"):
        roles.take("state", "censored")
        roles.take("state", "survivors", test=is_flag)


def _are_periods(roles: Roles) -> bool:
    """Whether dates that seemed to be stops bound periods, each with its count of failures."""
    if roles.has("time") or "stop" in roles.chosen or not roles.has("count"):
        return False
    return "count" in roles.chosen or bool((roles.seen.values(roles["count"]) != 1).any())


def _state_counts_failures(roles: Roles) -> bool:
    """``failed`` may count the failures of periods that happen to have one at most."""
    if not roles.has("state") or "state" in roles.chosen or roles.has("count"):
        return False
    if roles.seen.meaning(roles["state"]) != "count":
        return False
    if roles.has("quantity"):
        return falls_by(*map(roles.seen.values, (roles["quantity"], roles["state"])))
    return roles.has("survivors", "inspected") or bool(roles.free("censored", content="number"))


def _state_counts_suspensions(roles: Roles) -> bool:
    state = roles.get("state")
    if state is None or "state" in roles.chosen or not roles.has("survivors"):
        return False
    return roles.seen.is_numeric(state) and roles.seen.meaning(state) == "censored"


def _are_inspected_again(roles: Roles) -> bool:
    """Whether the units at each inspection are never more than those that passed the last."""
    if not roles.has("inspected") or "inspected" in roles.chosen or len(roles.table) < 3:
        return False
    units, failures = (roles.seen.values(roles[role]) for role in ("inspected", "count"))
    return bool((-np.diff(units) >= failures[:-1]).all() and units[0] > units[-1])


def _are_at_risk(roles: Roles) -> bool:
    """Beside a count of failures, a number of units is that of the units at risk."""
    if not roles.has("quantity") or "quantity" in roles.chosen or roles.has("stop"):
        return False
    if is_flag(roles["count"]):
        return falls_by(*map(roles.seen.values, (roles["quantity"], roles["count"])))
    return not roles.free("repair", "downtime", "stop")


def _are_readouts(roles: Roles) -> bool:
    """Whether the times are those of inspections, or number periods as ``Month`` 1, 2, 3 does."""
    if not roles.has("time"):
        return False
    meaning, values = roles.seen.meaning(roles["time"]), roles.seen.values(roles["time"])
    counted = np.array_equal(values, np.arange(len(values)) + 1)
    summed = roles.seen.meaning(roles["count"]) == "tally"
    return meaning == "readout" or summed or (counted and meaning in ("unit", "calendar", "period"))


def _is_quantity(seen: Evidence, column: Column) -> bool:
    """A weight may be in kilograms, and a number that of the row or of a unit's cylinders."""
    values, header = seen.values(column), column.header
    if not words.says(header, "count"):
        return not seen.is_serial(column) and len(seen.table.columns) <= _FEW_COLUMNS
    if words.says(header, "repair", "work", "stop"):
        return False
    if words.says(header, "weight"):
        return seen.is_whole(column) and bool(0 <= np.nanmin(values) < _LEAST_BODY_WEIGHT)
    plain = words.says_only(header, *_OF_UNITS)
    return plain or (seen.is_whole(column) and bool(np.nanmin(values) <= _SMALL_GROUP))


def _assign_durations(roles: Roles) -> None:
    roles.take("repair", "repair")
    roles.take("downtime", "downtime", "stop", "failure time")
    if roles.has("repair", "downtime"):
        return
    if roles.has("stop", "meter") and not roles.has("time"):
        roles.take("downtime", "duration", "time")
        roles.take("downtime", "unit", test=lambda column: _is_lapse(roles.seen, column, "d"))
        spans = roles.free("span", test=_is_short)
        roles.give("downtime", spans if len(spans) == 1 and not roles.has("restart") else [])
    elif roles.has("time") and roles.seen.meaning(roles["time"]) in (*PLAIN_LIVES, "age"):
        meanings = ("duration",) if roles.has("state") else ("duration", "time", "unit")
        vague = roles.free(*meanings, content="number", test=lambda c: _is_lapse(roles.seen, c))
        vague = vague or roles.free("span", test=lambda c: _is_short(c) and not roles.has("state"))
        roles.give("downtime", vague if len(vague) == 1 else [])


def _is_short(column: Column) -> bool:
    planned = words.says(column.header, "planned", "clock")
    return words.unit_of(column.header) in ("s", "min", "h") and not planned


def _is_lapse(seen: Evidence, column: Column, *longer: str) -> bool:
    """``Minutes`` may be how long a stop lasted, unlike ``Cycles``. ``Heure`` tells when it was."""
    if seen.meaning(column) != "unit":
        return True
    short = words.unit_of(column.header) in ("s", "min", "h", *longer)
    return short and not words.says(column.header, "clock")
