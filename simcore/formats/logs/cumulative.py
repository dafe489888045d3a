"""Telling ages counted from new, on repairable systems, from lives that happen to be sorted."""

import numpy as np
from scipy.special import gammaln

from simcore.formats.logs import words
from simcore.formats.logs.codes import Codes
from simcore.formats.logs.evidence import code_of, is_constant, repeats
from simcore.formats.logs.machines import Machines, rows_by_machine
from simcore.formats.logs.roles import Roles
from simcore.formats.tables.table import Floats

_BY_CHANCE = 0.01


def settle_cumulative(roles: Roles, codes: Codes, *, repairable: bool) -> None:
    """Take the times for cumulative ages where the log shows it, and warn where it may."""
    if not roles.has("time") or roles.sure_of_lives or roles.has("entry", "suspended"):
        return
    time = roles["time"]
    ages = roles.seen.values(time)
    if words.says(time.header, "between") or np.isnan(ages).any():
        return
    names = [roles["machine"]] if roles.has("machine") else roles.free("id", test=repeats)[:1]
    machines = rows_by_machine(
        roles,
        names[0] if names and (repeats(names[0]) or names[0].empty.any()) else None,
        ditto=codes.is_ditto(),
    )
    dated = roles.is_dated() and roles.has("stop")
    ended = not roles.has("quantity") and _take_end_rows(roles, codes, machines, ages)
    if ended and ("time" not in roles.chosen or repairable):
        roles.give("machine", names)
    elif not (repairable and not roles.has("quantity") and _never_fall(machines, ages, 1)):
        if ended or _may_be_totals(roles, machines, ages, dated):
            role = "meter" if dated else "cumulative"
            machine = "".join(
                f" {roles.option('machine', c)}" for c in names if not roles.has("machine")
            )
            roles.table.warnings.append(
                f"{time} was taken for lives, but rises from row to row as a running total does. "
                f"Pass {roles.option(role, time)}{machine} or {roles.option('life', time)}."
            )
        return
    roles.move("time", "cumulative")
    roles.pop("stop", None)
    roles.table.notes.append(
        f"{time} was taken for ages counted from new. "
        f"For separate lives, pass {roles.option('life', time)}."
    )


def _take_end_rows(roles: Roles, codes: Codes, machines: Machines, ages: Floats) -> bool:
    """Whether one code stands on each machine's last row and on no other, so that it is the end."""
    state = roles.get("state")
    if state and {"end", "failed"} <= set(map(words.state_named, state.values)):
        return True
    if not 1 < len(machines) < len(ages):
        return False
    costs = roles.free("other", None, content="number", test=lambda column: not is_constant(column))
    for column in [state] if state else costs:
        texts, which = column.distinct(code_of)
        for code in np.flatnonzero(np.bincount(which) == len(machines)):
            text, marked = code_of(texts[code]), which == code
            means = (
                codes.given.get(text)
                or words.legend_in(column.header).get(text)
                or words.state_named(text)
            )
            usual = text == "1" and roles.seen.meaning(column) != "censor"
            if (
                means in ("failed", "failure")
                or (not means and usual)
                or (not state and text != "0")
            ):
                continue
            if all(_is_last(marked[rows], ages[rows]) for rows in machines.values()):
                roles["state"] = column
                codes.given = (
                    {text: "end", "others": "failed"} | codes.given if not means else codes.given
                )
                return True
    return False


def _is_last(marked: np.ndarray, ages: Floats) -> bool:
    return bool(marked.sum() == 1 and ages[marked][0] == ages.max())


def _never_fall(machines: Machines, ages: Floats, chance: float) -> bool:
    """Whether each machine's times are in order, where luck would do that less often than this."""
    luck = -sum(float(gammaln(len(np.unique(ages[rows])) + 1)) for rows in machines.values())
    return luck < np.log(chance) and all(
        (np.diff(ages[rows]) >= 0).all() for rows in machines.values()
    )


def _may_be_totals(roles: Roles, machines: Machines, ages: Floats, dated: bool) -> bool:
    if roles.has("quantity") or roles.seen.meaning(roles["time"]) == "life":
        return False
    if dated:
        when = roles.seen.dates(roles["stop"])
        seen = (rows[rows < len(when)] for rows in machines.values())
        by_date: Machines = {
            str(n): r[np.argsort(when[r], kind="stable")] for n, r in enumerate(seen)
        }
        return not roles.has("state") and _never_fall(by_date, ages, 5 * _BY_CHANCE)
    if len(machines) == 1:  # one sorted list is the commonest way to write lives
        ended = roles.has("machine") and roles.has("state") and len(roles["state"].values) == 2
        ended = ended and (roles["state"].codes == roles["state"].codes[-1]).sum() == 1
        return (ended or roles.has("repair", "downtime")) and _never_fall(
            machines, ages, 5 * _BY_CHANCE
        )
    return _never_fall(machines, ages, _BY_CHANCE)
