"""Warnings of the columns that were left unused and could change the answer."""

import re
from collections.abc import Iterator

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.evidence import (
    codes_in,
    has_two_codes,
    is_comparable,
    is_constant,
    is_flag,
    names_units,
    repeats,
    splits,
)
from simcore.formats.logs.label_roles import may_count_units, may_name_units
from simcore.formats.logs.machines import machine_key
from simcore.formats.logs.roles import ROLES, Roles
from simcore.formats.tables.dates import DAY
from simcore.formats.tables.table import Column, Floats
from simcore.formats.tables.units import bracketed

_MACHINES = ("machine id", "machine", "machine name", "item", "location")
_STATES = ("state", "event", "censor", "censored", "planned")
_LIVES = ("between", "life", "running", "exit")
_DURATIONS = ("time", "duration", "span", "failure time")
_ROLE_OF = {"lower": "period_start", "upper": "period_end", "readout": "period_end"}
_ROLE_OF |= {role: role for role in ("entry", "survivors", "inspected")}
_TAG = re.compile(r"[^\W\d].*\d\w?")
_KIND_CODE = re.compile(r"[A-Z]{1,4}|[PZ]M\d\d")
_FEW_KINDS = 4
_SMALL_GROUP = 5


def unused_warnings(roles: Roles, unused: list[Column]) -> Iterator[str]:
    """``roles`` holds the columns that were used. A role that the user chose is not questioned."""
    for column in unused:
        if roles.seen.meaning(column) == "right truncation":
            if np.isfinite(roles.seen.values(column)).any():
                yield (
                    f"{column} was not used: right truncation is not supported. "
                    f"Pass {roles.ignoring(column)} to do without it."
                )
        elif suspected := [role for role in _suspected(roles, column) if role not in roles.chosen]:
            contents = " or ".join(ROLES[role] for role in suspected)
            options = " or ".join(_option(roles, role, column) for role in suspected)
            yield (
                f"{column} was not used, and may hold {contents}. "
                f"Pass {options} to use it, or {roles.ignoring(column)}."
            )


def _option(roles: Roles, role: str, column: Column) -> str:
    option = roles.option(role, column)
    if role == "state" and (filled := _state_if_filled(roles, column)):
        blank = "failed" if filled == "suspended" else "suspended"
        return f"{option} --code blank={blank} --code others={filled}"
    if role == "state" and is_flag(column):
        yes = next((text for text in column.values if words.state_named(text) == "yes"), "1")
        return f"{option} --code {yes}=failed or {option} --code {yes}=suspended"
    if role == "kind" and _names_plans(roles, column):
        return f"{option} --code blank=failure --code others=maintenance"
    return option


def _suspected(roles: Roles, column: Column) -> list[str]:
    content = roles.seen.content[column]
    if _state_if_filled(roles, column):
        return ["state"]
    if not column.values:
        return []
    if may_name_units(roles, column):
        return ["unit"]
    if content == "date":
        return _as_date(roles, column)
    if content == "label" and names_units(column):
        stated = {words.unit_of(other.header) for other in roles.values()}
        return [] if set(map(words.unit_of, column.values)) <= stated else ["unit"]
    if not is_constant(column):
        if _names_survivors(roles, column):
            return ["mode"]
        if labels := _those(
            quantity=may_count_units(roles, column),
            state=_is_state(roles, column),
            machine=_is_machine(roles, column),
            kind=_is_kind(roles, column),
        ):
            return labels
    if content == "label" or roles.seen.is_calendar(column):
        return []
    if roles.seen.meaning(column) == "other":  # a delay, or hours of labour, for want of better
        lasts = words.says(column.header, "wait", "labour") and words.unit_of(column.header)
        return _those(downtime=lasts and _is_of_stops(roles) and not _has_durations(roles))
    return (_as_amount_of_stop if _is_of_stops(roles) else _as_amount_of_life)(roles, column)


def _state_if_filled(roles: Roles, column: Column) -> str | None:
    """Only survivors have a mark such as +, and only failures a date or an age of failure."""
    if not roles.has("time") or roles.has("state", "suspended") or _is_successive(roles):
        return None
    if not column.empty.any():
        return None
    if set(column.texts[:_FEW_KINDS].tolist()) - {""} in ({"+"}, {"*"}, {">"}):
        return "suspended"
    ended = words.says(column.header, "failure", "removal")
    timed = roles.seen.content[column] == "date" or words.unit_of(column.header)
    return "failed" if ended and timed and column.values else None


def _those(**suspected: object) -> list[str]:
    return [role for role, holds in suspected.items() if holds]


def _is_of_stops(roles: Roles) -> bool:
    return roles.has("stop", "meter", "cumulative") and not roles.has("time", "installed")


def _has_durations(roles: Roles) -> bool:
    return roles.has("restart", "restart_time", "repair", "downtime")


def _is_successive(roles: Roles) -> bool:
    """Whether the rows follow one another on a machine, rather than being separate units."""
    between = roles.has("time") and roles.seen.meaning(roles["time"]) == "between"
    return between or _is_of_stops(roles) or _has_durations(roles)


def _is_machine(roles: Roles, column: Column) -> bool:
    meaning = roles.seen.meaning(column)
    if roles.has("machine"):  # which may move from place to place, and have its parts replaced
        if meaning not in _MACHINES[:-1] or not repeats(column):
            return False
        named = ~column.empty & ~roles["machine"].empty
        return splits(roles["machine"].take(named), column.take(named), machine_key)
    if meaning == "other":  # such as an area or a work centre, whose cells then tell
        tagged = column.mostly(lambda c: _TAG.fullmatch(c) or words.says(c, "machine", "item"))
        placed = words.says(column.header, "area") and not words.says(column.header, "number")
        tagged = tagged or words.says_only(column.header, "site")
        return placed and tagged and _is_of_stops(roles) and repeats(column)
    if meaning is not None:
        known = meaning in (*_MACHINES, "id") or (meaning == "place" and _is_successive(roles))
        return known and repeats(column)
    if not _is_successive(roles) or 2 * len(column.values) > len(roles.table):
        return False
    if is_flag(column) and not roles.seen.is_numeric(column):
        return False
    if roles.seen.content[column] != "label":
        numbered = roles.seen.is_whole(column) and not bracketed(column.header)  # as a unit is
        return numbered and _is_of_stops(roles) and _has_durations(roles)
    return (column.mostly(_TAG.fullmatch) or _is_of_stops(roles)) and not _is_kind(roles, column)


def _is_state(roles: Roles, column: Column) -> bool:
    meaning, codes = roles.seen.meaning(column), codes_in(column)
    if roles.has("state"):
        second = meaning in _STATES and (is_flag(column) or all(map(words.state_named, codes)))
        return second and splits(roles["state"], column)
    if roles.has("suspended", "survivors", "inspected", "period_start"):
        return meaning in _STATES
    two_way = is_flag(column) or (len(codes) == 2 and codes <= {"-1", "0", "1", "2"})
    two_way = two_way or (meaning == "event" and has_two_codes(column))
    if _is_of_stops(roles):
        return two_way and (meaning in _STATES or (meaning is None and not roles.sorts_stops))
    worded = roles.seen.content[column] == "label" and len(codes) <= 2
    if two_way or (worded and all(len(code) == 1 for code in codes)):
        coded = (meaning == "id" or words.says(column.header, "remark")) and repeats(column)
        return coded or meaning in (*_STATES, None, "count", "survivors", "removed", "kind", "mode")
    if worded and meaning is None and repeats(column) and not _is_successive(roles):
        return not column.mostly(_TAG.fullmatch)
    return meaning is None and "0" in codes and codes <= {*"0123"}


def _names_survivors(roles: Roles, column: Column) -> bool:
    """Remarks such as "still running" stand among others that name what failed."""
    if roles.has("state", "suspended", "survivors") or _is_of_stops(roles) or _has_durations(roles):
        return False
    return roles.seen.content[column] == "label" and any(
        words.state_named(code) == "suspended" or words.mentions_survival(code)
        for code in codes_in(column) - {"ok", "none", "good", "right"}
        if code[1:]
    )


def _names_plans(roles: Roles, column: Column) -> bool:
    """Planned orders have the number of their plan, and the others a blank."""
    headed = words.says(column.header, "planned") and words.says(column.header, "work")
    named = roles.seen.meaning(column) == "planned" and not is_flag(column)
    return headed and named and bool(column.blank.any())


def _is_kind(roles: Roles, column: Column) -> bool:
    if roles.has("state", "period_end") or roles.sorts_stops:
        return False
    if roles.seen.content[column] != "label":
        return _names_plans(roles, column)
    meaning, texts = roles.seen.meaning(column), column.values
    if _names_plans(roles, column) or (
        meaning in ("work", "kind") and repeats(column) and all(map(words.is_code, texts))
    ):
        return True
    if meaning in (None, "id") and _is_of_stops(roles) and repeats(column) and not is_flag(column):
        coded = len(texts) <= _FEW_KINDS and all(map(_KIND_CODE.fullmatch, texts))
        failures = {words.kind_named(text) for text in texts} == {"failure"}
        if (coded or any(map(words.is_plain_failure, texts))) and not failures:
            return True
    free = meaning == "other"
    return any(words.is_planned(text, in_free_text=free) for text in column.values)


def _as_date(roles: Roles, column: Column) -> list[str]:
    seen, meaning = roles.seen, roles.seen.meaning(column)
    if roles.has("time", "meter", "cumulative", "period_end") or meaning in ("other", "planned"):
        return []
    if roles.has("installed"):
        return [] if meaning == "reported" else ["removed"]
    stop = roles["stop"]
    if meaning == "installed" and not seen.precedes(stop, column):
        return [] if roles.has("machine", "restart") else ["installed"]
    same_days = np.array_equal(seen.dates(column) // DAY, seen.dates(stop) // DAY)
    if is_constant(column) or (same_days and not column.mostly(lambda cell: ":" in cell)):
        return []
    # Once the log says when the failure began, the dates of the paperwork and the work add nothing.
    plain = seen.meaning(stop) in ("onset", "failure", "stop")
    if plain and (
        meaning == "reported" or (roles.has("restart") and not seen.precedes(column, stop))
    ):
        return []
    later = seen.precedes(stop, column) and meaning not in ("reported", "start")
    lives = not later and roles.has("state") and not roles.has("restart")
    return _those(restart=later, stop=not later, installed=lives)


def _as_amount_of_stop(roles: Roles, column: Column) -> list[str]:
    seen, meaning, header = roles.seen, roles.seen.meaning(column), column.header
    if seen.content[column] == "clock" and words.meaning_of(header, "clock") != "duration":
        timed = roles.has("stop_time") or roles.get("stop", column).mostly(lambda cell: ":" in cell)
        if words.says(header, "planned", "reported", "changed") or (
            timed and _has_durations(roles)
        ):
            return []
        return _those(stop_time=not timed, restart_time=timed, downtime=not _has_durations(roles))
    if is_constant(column) and not np.nan_to_num(seen.values(column)).any():
        return []
    if meaning in ("repair", "downtime", "stop") or (
        meaning == "span" and words.says(header, "stop")
    ):
        return ["repair" if meaning == "repair" else "downtime"]
    rises = seen.is_whole(column) and bool((np.diff(seen.values(column)) > 0).all())
    lasts = meaning in (*_DURATIONS, "start", "restart") or (meaning is None and not rises)
    return _those(downtime=lasts and not _has_durations(roles))


def _as_amount_of_life(roles: Roles, column: Column) -> list[str]:
    seen, meaning, values = roles.seen, roles.seen.meaning(column), roles.seen.values(column)
    numbered = seen.is_row_number(column) or (
        meaning == "quantity" and not words.says(column.header, "count") and seen.is_serial(column)
    )
    if not np.nan_to_num(values).any() or (numbered and meaning != "count"):
        return []
    if meaning in _ROLE_OF:  # a flag headed "truncated" often means censored
        is_state = meaning == "entry" and is_flag(column) and not roles.has("state")
        return [*_those(state=is_state), _ROLE_OF[meaning]]
    if meaning in ("count", "quantity", "event"):
        spares = _has_durations(roles) and not words.says(column.header, "failure")
        return _those(quantity=seen.is_whole(column) and not spares and (values != 1).any())
    if not roles.has("time"):
        bounds = [seen.values(roles[r]) for r in ("period_start", "period_end") if roles.has(r)]
        aged = bounds and meaning in (None, "start", "age", "unit", *_DURATIONS)
        before = aged and is_comparable(values, np.fmin.reduce(bounds))
        uncounted = (
            bounds and meaning is None and not roles.has("count") and not is_constant(column)
        )
        return _those(
            count=uncounted and seen.is_whole(column) and np.nanmin(values) <= _SMALL_GROUP,
            entry=before and roles.has("period_start"),
            period_start=before and not roles.has("period_start"),
        )
    if meaning in ("downtime", "stop", "repair"):
        return ["repair" if meaning == "repair" else "downtime"]
    times = seen.values(roles["time"])
    if _follows_from(roles, values, times):
        return []
    if _is_successive(roles):
        lasts = meaning in _DURATIONS and not _has_durations(roles)
        return _those(downtime=lasts, time=meaning == "between")
    return _as_other_age(roles, column, values, times)


def _as_other_age(roles: Roles, column: Column, values: Floats, times: Floats) -> list[str]:
    """Beside the lives of separate units, another number may be an age before or after each."""
    meaning, unit = roles.seen.meaning(column), words.unit_of(column.header)
    alike = unit in (None, words.unit_of(roles["time"].header) or unit) and not is_flag(column)
    before = alike and is_comparable(values, times) and not roles.has("entry")
    after = alike and is_comparable(times, values)
    if meaning is None:
        failures = roles.has("quantity") and not roles.has("state") and roles.seen.is_whole(column)
        if failures and (values <= roles.seen.values(roles["quantity"])).all():
            return ["count"]
        return _those(quantity=_is_tally(roles, column), entry=before, period_end=after)
    if meaning == "start":
        return ["entry"]
    if meaning == "age":  # mostly that of a patient or a building, which is not the life
        return _those(time=before or unit or (values >= times).all(), entry=before)
    if meaning not in (*_LIVES, *_DURATIONS, "unit", "restart"):
        return []
    if roles.seen.meaning(roles["time"]) in _LIVES and meaning not in _LIVES:
        return _those(time=after, downtime=meaning in _DURATIONS)
    return _those(time=True, entry=before, period_start=before, period_end=after)


def _follows_from(roles: Roles, values: Floats, times: Floats) -> bool:
    """Whether a column was worked out from the times: in another unit, or less the entry."""
    if (
        roles.has("entry")
        and np.isclose(values, times - roles.seen.values(roles["entry"])).mean() > 0.9
    ):
        return True
    ratios = values[times > 0] / times[times > 0]
    return len(ratios) > 1 and bool(np.isclose(ratios, ratios[0], rtol=0.02).all())


def _is_tally(roles: Roles, column: Column) -> bool:
    """Grouped lives have small whole numbers beside them, and few covariates."""
    seen = roles.seen
    if roles.has("quantity") or is_constant(column) or is_flag(column) or not seen.is_whole(column):
        return False
    times = seen.values(roles["time"])
    grouped = len(np.unique(times)) * (1 + roles.has("state")) >= len(times)
    alone = len(roles.free(None, content="number")) <= 2
    small = np.nanmin(seen.values(column)) <= _SMALL_GROUP
    return bool(grouped and small and (alone or (np.diff(times) >= 0).all()))
