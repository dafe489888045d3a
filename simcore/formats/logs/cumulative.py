"""Telling ages counted from new, on repairable systems, from lives that happen to be sorted."""

import math

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.codes import Codes, state_in
from simcore.formats.logs.evidence import code_of, is_constant, is_flag, repeats
from simcore.formats.logs.machines import groups_rows, rows_by_machine
from simcore.formats.logs.roles import Roles
from simcore.formats.tables.table import Column, Floats, Indices, groups

_UNLIKELY, _RARE = math.log(0.1), math.log(0.05)


def settle_cumulative(roles: Roles, codes: Codes, *, repairable: bool) -> None:
    """Take the times for cumulative ages where the log shows it, and warn where it may."""
    if not roles.has("time") or roles.sure_of_lives or roles.has("entry", "suspended"):
        return
    time = roles["time"]
    name = roles.get("machine") or next(iter(_names_of_machines(roles, time)), None)
    # One sorted list is the commonest way to write lives, so it takes some other sign.
    signs = name or repairable or roles.has("stop", "repair", "downtime") or _names_ends(roles)
    if not signs or words.says(time.header, "between"):
        return
    ages = roles.seen.values(time)
    column = name if name and (repairable or groups_rows(name)) else None
    machines = list(rows_by_machine(roles, column, ditto=codes.is_ditto()).values())
    log_p = _log_p_of_order(ages, _by_date(roles, machines))
    ends = _end_mark(roles, codes, machines, ages)
    if roles.has("quantity") and not (ends or _names_ends(roles)):
        return
    shown = _ends_last(roles, machines, ages) or (ends is not None and log_p < _UNLIKELY)
    if (shown and "time" not in roles.chosen) or (repairable and (ends or shown or log_p < 0)):
        _take_for_cumulative(roles, column)
    elif shown or ends or (log_p < _RARE and _may_be_totals(roles, len(machines))):
        role = "meter" if roles.is_dated() and not ends else "cumulative"
        unnamed = (
            f" {roles.option('machine', column)}" if column and not roles.has("machine") else ""
        )
        roles.table.warnings.append(
            f"{time} was taken for lives, and may be a running total. "
            f"Pass {roles.option(role, time)}{unnamed} or {roles.option('life', time)}."
        )


def settle_end_rows(roles: Roles, codes: Codes) -> None:
    """Among cumulative ages, the code that ends observation shows by where it stands."""
    if not roles.has("cumulative"):
        return
    roles.give("machine", _names_of_machines(roles, roles["cumulative"])[:1])
    if not roles.has("machine"):
        return
    machines = list(rows_by_machine(roles, roles["machine"], ditto=codes.is_ditto()).values())
    if ends := _end_mark(roles, codes, machines, roles.seen.values(roles["cumulative"])):
        column, code = ends
        if not roles.has("state") and not words.says(column.header, "cost") and not is_flag(column):
            roles["quantity"] = column
            return
        roles["state"] = column
        if not codes.given and not words.state_named(code):
            codes.given = {code: "end", "others": "failed"}


def _take_for_cumulative(roles: Roles, machine: Column | None) -> None:
    time = roles["time"]
    roles.move("time", "cumulative")
    roles.pop("stop", None)
    if machine:
        roles["machine"] = machine
    lives = roles.option("life", time)
    roles.table.notes.append(
        f"{time} was taken for ages from new. For separate lives, pass {lives}."
    )


def _names_ends(roles: Roles) -> bool:
    states = map(state_in, roles["state"].values if roles.has("state") else ())
    return {"end", "failed"} <= set(states)


def _ends_last(roles: Roles, machines: list[Indices], ages: Floats) -> bool:
    """Whether the rows that say "End" are at their machines' greatest ages."""
    if not _names_ends(roles):
        return False
    ends = roles["state"].where(lambda text: words.state_named(text) == "end")
    return all(ages[rows[ends[rows]]].tolist() in ([], [ages[rows].max()]) for rows in machines)


def _names_of_machines(roles: Roles, time: Column) -> list[Column]:
    """With no column of machines: an identifier, or any names within which the times rise."""

    def orders_ages(column: Column) -> bool:
        ages = roles.seen.values(time)
        rising = _log_p_of_order(ages, groups(column.distinct()[1])) < _RARE
        return rising and not (np.diff(ages) >= 0).all()

    unknown = roles.free(None, content="label", test=repeats)
    return roles.free("id", test=repeats) + list(filter(orders_ages, unknown))


def _end_mark(
    roles: Roles, codes: Codes, machines: list[Indices], ages: Floats
) -> tuple[Column, str] | None:
    """The column and the code that stand at each machine's greatest age, and on no other row."""
    if not 1 < len(machines) < len(ages):
        return None
    # With no column of states, some tools mark the end by a cost or a count of 0.
    others = roles.free("other", None, content="number", test=lambda c: not is_constant(c))
    others += [roles["quantity"]] if roles.has("quantity") else []
    for column in [roles["state"]] if roles.has("state") else others:
        texts, which = column.distinct(code_of)
        for place in np.flatnonzero(np.bincount(which) == len(machines)):
            code = code_of(texts[place])
            last = (
                [ages[rows].max()] == ages[rows[which[rows] == place]].tolist() for rows in machines
            )
            if _may_end(roles, codes, column, code) and all(last):
                return column, code
    return None


def _may_end(roles: Roles, codes: Codes, column: Column, code: str) -> bool:
    if not roles.has("state"):
        return code == "0"
    said = codes.given.get(code) or words.legend_in(column.header).get(code)
    if meaning := said or words.state_named(code):
        return meaning not in ("failed", "failure")
    return code != "1" or roles.seen.meaning(column) in ("censor", "censored")


def _by_date(roles: Roles, machines: list[Indices]) -> list[Indices]:
    if not roles.is_dated() or not roles.has("stop"):
        return machines
    when = roles.seen.dates(roles["stop"])
    dated = (rows[rows < len(when)] for rows in machines)
    return [rows[np.argsort(when[rows], kind="stable")] for rows in dated if len(rows)]


def _log_p_of_order(ages: Floats, machines: list[Indices]) -> float:
    """The logarithm of the chance that each machine's times rise as they do, or 0 if they don't.

    A machine's greatest age may come first, as the end of observation does in some tools.
    """
    log_p = 0.0
    for rows in machines:
        own = ages[rows]
        if len(own) > 2 and len(machines) > 1 and own[0] == own.max():
            own = own[1:]
        if not (np.diff(own) >= 0).all():
            return 0.0
        log_p -= math.lgamma(len(np.unique(own)) + 1)
    return log_p


def _may_be_totals(roles: Roles, machines: int) -> bool:
    if roles.seen.meaning(roles["time"]) == "life":
        return False
    if roles.has("state"):  # several survivors of one machine are separate units
        codes = np.bincount(roles["state"].distinct(code_of)[1])
        return bool(codes.min() <= machines or len(codes) == 1) and (
            machines > 1 or roles.has("machine")
        )
    return machines > 1 or roles.has("stop", "repair", "downtime")
