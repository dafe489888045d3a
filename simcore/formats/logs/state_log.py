"""Logs of a machine's states, in which running has its rows as stops do."""

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.evidence import code_of, is_flag
from simcore.formats.logs.machines import Machines
from simcore.formats.logs.roles import Roles
from simcore.formats.tables.table import Column, Floats, Mask

_MOST_STATES = 20


def state_column(roles: Roles) -> Column | None:
    """The column that says "Running" on some rows, and "Down" or "Fault" on others."""
    for column in roles.table.columns:
        if is_running_flag(column) or (
            roles.seen.content[column] == "label" and _names_states(column)
        ):
            return column
    return None


def is_running_flag(column: Column) -> bool:
    headed = words.says(column.header, "running") and not words.unit_of(column.header)
    return headed and is_flag(column) and _alternates(column.where(_is_yes))


def in_words(flag: Column) -> Column:
    return flag.rewritten(lambda text: "Running" if _is_yes(text) else "Down")


def _is_yes(text: str) -> bool:
    return code_of(text) == "1" or words.state_named(text) == "yes"


def _names_states(column: Column) -> bool:
    if len(column.values) > _MOST_STATES:
        return False
    names = set(map(words.running_named, column.values))
    if "running" in names:
        return any(words.says(text, "stop", "failure") for text in column.values)
    return "restored" in names and _alternates(column.where(words.running_named))


def _alternates(running: Mask) -> bool:
    """Whether each stop has its restart, give or take a few at the ends of the log."""
    return bool(abs(2 * running.sum() - len(running)) <= 1 + len(running) // 10 < len(running))


def next_moments(moments: Floats, machines: Machines) -> Floats:
    """For each row, when its machine's next row begins."""
    following = np.full(len(moments), np.nan)
    for rows in machines.values():
        in_order = rows[np.argsort(moments[rows], kind="stable")]
        following[in_order[:-1]] = moments[in_order[1:]]
    return following
