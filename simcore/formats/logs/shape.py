"""What the readers of the shapes of log have in common."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.dates import Stamps, order_shown
from simcore.formats.logs.labels import KINDS
from simcore.formats.logs.numbers import Numbers, factor, is_amount
from simcore.formats.logs.record import Floats, Log, ReadingOptions
from simcore.formats.logs.roles import Roles, mostly
from simcore.formats.logs.table import Indices, Mask, Table

_WORDS = ("machine", "kind", "state")


class Shape(ABC):
    """Reads a table's columns once, and then gives the log of any machine's rows."""

    def __init__(self, table: Table, roles: Roles, options: ReadingOptions) -> None:
        self.table, self.roles, self.options = table, roles, options
        self.used: Roles = {}
        numeric = [c for role, c in roles.items() if role not in _WORDS and mostly(c, is_amount)]
        self.numbers = Numbers(table, options.get("decimal"), numeric)
        unit = options.get("time_unit")
        self.unit = unit and (words.unit_named(unit) or unit)
        self.order = options.get("dates")
        self.read()

    @abstractmethod
    def read(self) -> None: ...

    @abstractmethod
    def log(self, rows: Indices) -> Log: ...

    def use(self, role: str) -> bool:
        """Whether a column has this role. If so it counts as used."""
        if role in self.roles:
            self.used[role] = self.roles[role]
        return role in self.roles

    def times(self, role: str) -> Floats:
        """A column in the log's unit, which it sets if it is the first to state one."""
        self.use(role)
        values, unit = self.numbers.amounts(self.roles[role])
        self.unit = self.unit or unit
        scale = factor(unit, self.unit)
        if scale is None:
            raise self.table.error(f"{self.roles[role]} is in {unit}, not in {self.unit}")
        return values * scale

    def durations(self, role: str) -> Floats | None:
        """Repair or down times in the log's unit, if the log has them."""
        if role not in self.roles:
            return None
        column = self.roles[role]
        values, unit = self.numbers.amounts(column)
        if self.unit is None and unit:
            if unit in ("min", "s"):
                raise self.table.error(f"{column} is in {unit}, and the times? Pass --time-unit")
            self.unit = unit
            self.table.notes.append(f"The times state no unit and were taken to be in {unit}.")
        if unit is None and self.unit:
            unit = self.implied_unit(values)
            self.table.notes.append(f"{column} states no unit and was taken to be in {unit}.")
        scale = factor(unit, self.unit)
        if scale is None:
            self.table.notes.append(f"{column} is in {unit} and cannot be put in {self.unit}.")
            return None
        self.use(role)
        return values * scale

    def implied_unit(self, values: Floats) -> str | None:
        return self.unit

    def dated(self, *roles: str) -> list[Floats]:
        stamps = [Stamps(self.table, self.roles[role]) for role in roles]
        self.order = self.order or order_shown(stamps)
        seconds = [column.seconds(self.order) for column in stamps]
        if self.order and any(column.either_order.any() for column in stamps):
            self.table.notes.append(f"Dates were read {self.order}.")
        return seconds

    @cached_property
    def unit_seconds(self) -> int:
        self.unit = self.unit or "h"
        if self.unit not in words.SECONDS:
            raise self.table.error(f"dates cannot be put in {self.unit}")
        return words.SECONDS[self.unit]

    def require(self, role: str, values: Floats) -> None:
        self.table.refuse_cells(self.roles[role], np.isnan(values), "is there in place of a value")

    def refuse_tallies(self, cause: str, *, unless: str) -> None:
        """Refuse rows that sum up several failures, unless the user has chosen this role."""
        column = self.roles.get("quantity")
        chosen = unless in (self.options.get("columns") or {})
        if column and not chosen and words.meaning_of(column.header) == "count":
            self.table.refuse_cells(column, self.numbers.counts(column) != 1, cause)

    def refuse_period(self) -> None:
        if self.options.get("start") is not None or self.options.get("end") is not None:
            raise self.table.error("--start and --end apply only to a log of dated stops")

    def known(self, values: Floats | None, rows: Indices, notes: list[str]) -> Floats | None:
        """The durations of these rows, without the blanks."""
        if values is None:
            return None
        blank = np.isnan(values[rows])
        remark = self.table.remark(rows[blank], "no duration, so left out of the mean durations")
        notes.extend(line for line in remark if line not in notes)
        return None if blank.all() else values[rows[~blank]]


def totals_by_kind(kinds: Indices, down: Floats) -> dict[str, float]:
    totals = np.bincount(kinds, np.nan_to_num(down), len(KINDS))
    return dict(zip(KINDS, totals.tolist(), strict=True))


def join_runs(runs: Floats, failed: Mask) -> tuple[Floats, float]:
    """The running time up to each failure across other stops, and what is left after the last."""
    lives = np.bincount(np.cumsum(failed) - failed, runs, int(failed.sum()) + 1).astype(float)
    return lives[:-1], float(lives[-1])
