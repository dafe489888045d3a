"""Finding the columns of dates and of times of day."""

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.amount_roles import PLAIN_LIVES
from simcore.formats.logs.evidence import is_constant, repeats
from simcore.formats.logs.roles import Roles
from simcore.formats.logs.state_log import state_column
from simcore.formats.tables.dates import DAY
from simcore.formats.tables.table import Column

_STOPS = ("onset", "failure", "stop", "start", None, "reported", "repair", "removed")
_ENDS = ("failure end", "end")


def assign_dates(roles: Roles) -> None:
    if _has_ages(roles) and not roles.has("stop", "installed"):
        return
    if roles.has("time") or (roles.free(*PLAIN_LIVES) and not roles.chosen & {"stop", "installed"}):
        # The dates then only put the rows in order, which is not worth a question.
        for role, meanings in (("stop", _STOPS), ("restart", _ENDS)):
            found = (roles.free(meaning, content="date") for meaning in meanings)
            roles.give(role, next(filter(None, found), [])[:1])
    elif roles.has("installed") or (not roles.has("stop") and _assign_installed(roles)):
        roles.take("stop", "onset", "failure", content="date")
        others = () if roles.has("stop") else ("stop", "repair", None)
        roles.take("removed", "removed", *_ENDS, *others, content="date")
        if roles.has("stop"):  # whatever its header, a date on just the other rows ends them
            blank = roles["stop"].blank
            dates = roles.free(content="date", test=lambda c: (c.blank != blank).all())
            roles.give("removed", dates if blank.any() else [])
    else:
        _assign_stops(roles)
    if roles.has("stop") and not roles.has("installed"):
        _assign_times_of_day(roles)


def _has_ages(roles: Roles) -> bool:
    """Whether columns of numbers already say when each life began and ended."""

    def has(*meanings: str) -> bool:
        return any(roles.seen.content[column] == "number" for column in roles.free(*meanings))

    if roles.has("meter", "cumulative", "entry", "period_start", "period_end") or has("entry"):
        return True
    at_risk = roles.has("state") and has("start") and has("stop", "restart")
    return at_risk or (has("lower") and has("upper"))


def _assign_installed(roles: Roles) -> bool:
    """Whether each row is the life of one unit, between two dates."""
    starts = roles.free("installed", content="date") or roles.free("start", content="date")
    if not starts and roles.free("removed", content="date"):
        starts = roles.free(None, content="date")
    if not starts and roles.has("state") and len(dates := roles.free(content="date")) == 2:
        starts = dates[:1] if roles.seen.precedes(*dates) else dates[1:]
        starts = [column for column in starts if roles.seen.meaning(column) is None]
    ends = [
        column
        for meaning in ("failure", "removed", "end", "stop", "repair", "failure end", None)
        for column in roles.free(meaning, content="date", test=lambda c: c not in starts)
    ]
    if len(starts) != 1 or not ends or not roles.seen.precedes(starts[0], ends[0]):
        return False
    start, end = starts[0], ends[0]
    machine = roles.get("machine") or next(iter(roles.free("id")), None)
    recurrent = machine is not None and repeats(machine)
    if roles.seen.meaning(start) == "installed" or roles.seen.meaning(end) in (
        "failure",
        "removed",
    ):
        if machine and recurrent:  # the date on which each machine was commissioned
            lives = np.unique(np.c_[machine.codes, start.codes], axis=0).shape[0] > len(
                machine.values
            )
        else:
            lives = bool(machine or roles.has("state") or end.blank.any() or not is_constant(start))
        lives = lives and not roles.free(
            "failure end", "onset", content="date", test=lambda c: c is not end
        )
    else:
        serials = machine is not None and words.says(machine.header, "serial")
        lives = (roles.has("state") or serials) and not recurrent and _last_long(roles, start, end)
    if lives:
        roles["installed"] = start
    return bool(lives)


def _last_long(roles: Roles, start: Column, end: Column) -> bool:
    """Whether the spans fill more than half of the time that they cover, as stops seldom do."""
    begins, ends = roles.seen.dates(start), roles.seen.dates(end)
    if state_column(roles) and np.isin(ends, begins).mean() > 0.5:  # one machine's states in turn
        return False
    return bool(2 * np.nansum(ends - begins) > np.fmax.reduce(ends) - np.fmin.reduce(begins))


def _assign_stops(roles: Roles) -> None:
    dates = roles.free(content="date")
    if not any(column.header for column in dates):
        for role in ("stop", "restart"):
            roles.give(role, roles.free(content="date")[:1])
        return
    stops = roles.free("stop", "failure", "removed", content="date")
    starts = roles.free("start", "installed", content="date")
    if len(stops) == len(starts) == 1 and not roles.free(*_ENDS, content="date"):
        if roles.seen.precedes(stops[0], starts[0]):
            roles.update({"stop": stops[0], "restart": starts[0]} | roles)
        elif roles.seen.meaning(stops[0]) == "stop" and roles.seen.meaning(starts[0]) == "start":
            roles.update({"stop": starts[0], "restart": stops[0]} | roles)
    roles.take("stop", *_STOPS, content="date")
    if state_column(roles):  # the date of each change of state
        roles.take("stop", "other", content="date")
    roles.take("stop", "planned", content="date", test=lambda c: not words.says(c.header, "end"))
    if roles.has("stop"):
        roles.take("restart", *_ENDS, "repair", content="date")
        if roles.seen.meaning(roles["stop"]) == "planned":
            roles.take(
                "restart", "planned", content="date", test=lambda c: words.says(c.header, "end")
            )


def _assign_times_of_day(roles: Roles) -> None:
    seen = roles.seen
    dated = [column for column in roles.table.columns if seen.content[column] == "date"]
    if not roles.is_dated():
        return
    has_clock = roles["stop"].mostly(lambda cell: ":" in cell) and bool(
        np.nan_to_num(seen.dates(roles["stop"]) % DAY).any()
    )
    for column in roles.free(content="clock"):
        if words.meaning_of(column.header, "clock") != "time of day":
            continue
        meaning = words.meaning_of(column.header, "date")
        left = [other for other in dated if other.number < column.number]
        twins = [other for other in dated if meaning and seen.meaning(other) == meaning]
        owner = next(reversed([c for c in twins if c in left] or twins), None)
        if owner is None and meaning in (None, "reported", "planned", "other"):
            owner = left[-1] if left and meaning is None else roles["stop"]
        if owner not in (None, roles["stop"], roles.get("restart")):
            continue
        ends = meaning in _ENDS or (owner is not None and owner is roles.get("restart"))
        if ends or (roles.has("stop_time") and meaning in (None, "start", "stop")):
            roles.give("restart_time", [column])
        elif not has_clock:
            roles.give("stop_time", [column])
