"""Logs of a machine's states, in which running has its rows as stops do."""

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.machines import Machines
from simcore.formats.logs.roles import Roles
from simcore.formats.tables.table import Column, Floats

_MOST_STATES = 20


def state_column(roles: Roles) -> Column | None:
    """The column that says "Running" on some rows, and "Down" or "Fault" on others."""
    for column in roles.table.columns:
        if roles.seen.content[column] == "label" and len(column.values) <= _MOST_STATES:
            stopped = (words.says(text, "stop", "failure") for text in column.values)
            if any(map(words.is_running, column.values)) and any(stopped):
                return column
    return None


def next_moments(moments: Floats, machines: Machines) -> Floats:
    """For each row, when its machine's next row begins."""
    following = np.full(len(moments), np.nan)
    for rows in machines.values():
        in_order = rows[np.argsort(moments[rows], kind="stable")]
        following[in_order[:-1]] = moments[in_order[1:]]
    return following
