"""What the readers of the shapes of log have in common."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.codes import FAILED, KINDS, Codes, Labels
from simcore.formats.logs.evidence import names_units, typeable
from simcore.formats.logs.machines import Machines
from simcore.formats.logs.record import Log, Modes, ReadingOptions
from simcore.formats.logs.roles import Roles
from simcore.formats.tables.numbers import Numbers
from simcore.formats.tables.table import Column, Floats, Indices, Mask, quote
from simcore.formats.tables.units import factor, multiple_in, unit_named
from simcore.model.units import SECONDS

_MOST_CAUSES = 10
_LABELS = ("machine", "kind", "state", "mode")


class Shape(ABC):
    """Reads a table's columns once, and then gives the log of any machine's rows."""

    def __init__(
        self,
        roles: Roles,
        codes: Codes,
        machines: Machines,
        options: ReadingOptions,
        repairable: bool,
    ) -> None:
        self.table, self.roles, self.codes = roles.table, roles, codes
        self.machines, self.options, self.repairable = machines, options, repairable
        self.used: list[tuple[str, Column]] = []
        numeric = [
            c for role, c in roles.items() if role not in _LABELS and roles.seen.is_numeric(c)
        ]
        self.numbers = Numbers(self.table, options.get("decimal"), numeric)
        unit = options.get("time_unit")
        self.unit = unit and (unit_named(unit) or unit)
        self.read()

    @abstractmethod
    def read(self) -> None: ...

    @abstractmethod
    def log(self, rows: Indices) -> Log: ...

    def use(self, role: str) -> bool:
        """Whether a column has this role. If so it counts as used."""
        if role in self.roles and (role, self.roles[role]) not in self.used:
            self.used.append((role, self.roles[role]))
        return role in self.roles

    def amounts(self, column: Column) -> tuple[Floats, str | None]:
        """A column's values, and the unit that its header, its cells or its neighbour gives."""
        values, unit = self.numbers.amounts(column, words.unit_of(column.header))
        if (multiple := multiple_in(column.header)) > 1:
            values = values * multiple
            self.table.notes.append(f"{column} was multiplied by {multiple:,}.")
        ending = words.unknown_ending(column.header)
        unit = unit or words.unknown_unit(column.header)
        unit = unit or (ending if ending and self.codes.said_of(ending) else None)
        if unit is None and (units := self._units_beside(column)):
            return self._in_units(values, units)
        size, unit = self._as_said(unit) if unit else (1.0, None)
        return values * size if size != 1 else values, unit

    def _as_said(self, unit: str) -> tuple[float, str]:
        """The size of a unit such as a shift, if the user has given one."""
        said = self.codes.said_of_unit(unit)
        if said is None:
            return 1.0, unit_named(unit) or unit
        if known := unit_named(said):
            return 1.0, known
        size, known = Numbers(self.table, ".", ()).amounts(Column.of("--code", [said]))
        return float(size[0]), known or unit

    def _units_beside(self, column: Column) -> Column | None:
        """A column of units goes with the nearest amounts on its left, or else on its right."""
        bare = [
            other.number
            for role, other in self.roles.items()
            if role in ("time", "repair", "downtime", "meter", "cumulative")
            and not words.unit_of(other.header)
        ]
        if not self.roles.has("unit"):
            return None
        for units in [self.roles["unit"], *self.roles.free(content="label", test=names_units)]:
            left = max((n for n in bare if n < units.number), default=min(bare, default=None))
            if left == column.number or (left is None and self.roles.seen.is_numeric(column)):
                self.used.append(("unit", units))
                return units
        return None

    def _in_units(self, values: Floats, units: Column) -> tuple[Floats, str]:
        texts, codes = units.distinct()
        read = [self._as_said(text) for text in texts]
        names = {name for _, name in read if name}
        unit = min(names) if len(names) == 1 else "h"
        scales = np.array([size * (factor(name, unit) or np.nan) for size, name in read])[codes]
        self.table.refuse(
            np.flatnonzero(np.isnan(scales) & (values > 0)),
            lambda row: f"{units}: {self._no_factor(units[row], unit)}",
        )
        return np.where(values > 0, values * scales, values), unit

    def _no_factor(self, unit: str, target: str | None) -> str:
        cause = f"{quote(unit)} cannot be put in {target}"
        if not unit or unit in SECONDS:
            return cause
        return f"{cause}. Pass --code {typeable(unit)}=LENGTH, with a length such as 8h or 1min"

    def times(self, role: str) -> Floats:
        """A column in the log's unit, which it sets if it is the first to state one."""
        self.use(role)
        values, unit = self.amounts(self.roles[role])
        self.unit = self.unit or unit
        scale = factor(unit, self.unit)
        if scale is None:
            raise self.table.error(f"{self.roles[role]}: {self._no_factor(str(unit), self.unit)}")
        return values * scale

    def durations(self, role: str) -> Floats | None:
        """Repair or down times in the log's unit, if the log has them."""
        if role not in self.roles:
            return None
        column = self.roles[role]
        values, unit = self.amounts(column)
        if self.unit is None and unit:
            if unit in ("min", "s"):
                raise self.table.error(f"{column} is in {unit}, and the times? Pass --time-unit")
            self.unit = unit
            self._warn_of_unit(self.roles.get("time", column), unit)
            self.table.notes.append(f"The times state no unit and were taken to be in {unit}.")
        if unit is None and self.unit:
            unit = self.implied_unit(values)
            self._warn_of_unit(column, unit)
            self.table.notes.append(f"{column} states no unit and was taken to be in {unit}.")
        scale = factor(unit, self.unit)
        self.use(role)
        if scale is not None:
            return values * scale
        if unit in SECONDS and self.unit != "shifts" and unit_named(str(self.unit)):
            self.table.notes.append(f"{column} is in {unit} and cannot be put in {self.unit}.")
            return None
        odd, plain = (self.unit, unit) if unit in SECONDS else (unit, self.unit)
        raise self.table.error(f"{column}: {self._no_factor(str(odd), plain)}")

    def _warn_of_unit(self, column: Column, assumed: str | None) -> None:
        word = words.unknown_ending(column.header)
        if word and not self.roles.has("restart") and not self.options.get("time_unit"):
            self.table.warnings.append(
                f"{column} was taken to be in {assumed}. If {quote(word)} is a unit, pass "
                f"--code {typeable(word)}=LENGTH, with a length such as 8h or 1min. "
                f"If not, pass --time-unit {assumed}."
            )

    def implied_unit(self, values: Floats) -> str | None:
        return self.unit

    def states(self, *, warn: bool = True) -> Labels:
        """Each row's place in STATES, from the column of states or else from that of modes."""
        if self.use("state"):
            return self.codes.states(self.roles["state"])
        if self.use("mode"):
            return self.codes.states_in_modes(self.roles["mode"], warn=warn)
        return np.full(len(self.table), FAILED, np.int8)

    @cached_property
    def modes(self) -> Modes | None:
        if self.use("mode"):
            return self.codes.modes(self.roles["mode"])
        # States such as 0, 1 and 2 tell one cause of failure from another.
        several = self.roles.has("state") and 1 < self.codes.failure_codes <= _MOST_CAUSES
        return self.codes.modes(self.roles["state"]) if several else None

    def modes_of(self, rows: Indices, failed: Mask | None = None) -> Modes | None:
        if self.modes is None:
            return None
        modes = self.modes[rows]
        if failed is not None:
            modes[~failed] = None
        return modes

    def quantities(self) -> Floats:
        if self.use("quantity"):
            return self.numbers.counts(self.roles["quantity"])
        return np.broadcast_to(1.0, len(self.table))

    def entries(self, exits: Floats) -> Floats | None:
        """The ages at entry, where a blank is a unit that was watched from new."""
        if not self.roles.has("entry"):
            return None
        entry, column = np.nan_to_num(self.times("entry")), self.roles["entry"]
        cause = "is after the end of the life"
        if self.roles.has("time"):
            option = self.roles.option("follow_up", self.roles["time"])
            cause += f". If that is counted from entry, pass {option}"
        self.table.refuse_cells(column, entry > exits, cause)
        return entry

    def require(self, role: str, missing: Mask) -> None:
        self.table.refuse_cells(self.roles[role], missing, "is there in place of a value")

    def refuse_tallies(self, cause: str) -> None:
        """Refuse rows that sum up several failures, unless the user has chosen this role."""
        column = self.roles.get("quantity")
        if (
            column
            and "quantity" not in self.roles.chosen
            and self.roles.seen.meaning(column) == "count"
        ):
            self.table.refuse_cells(column, self.numbers.counts(column) != 1, cause)

    def refuse_period(self) -> None:
        if self.options.get("start") is not None or self.options.get("end") is not None:
            raise self.table.error(
                "--start and --end apply only to dates, meters and cumulative ages"
            )

    def known(self, values: Floats | None, rows: Indices, notes: list[str]) -> Floats | None:
        """The durations of these rows, without the blanks."""
        if values is None:
            return None
        blank = np.isnan(values)
        remark = self.table.remark(rows[blank], "no duration, so left out of the mean durations")
        notes.extend(line for line in remark if line not in notes)
        return None if blank.all() else values[~blank]


def totals_by_kind(kinds: Labels, down: Floats) -> dict[str, float]:
    totals = np.bincount(kinds, np.nan_to_num(down), len(KINDS))
    return dict(zip(KINDS, totals.tolist(), strict=False))


def join_runs(runs: Floats, failed: Mask) -> tuple[Floats, float]:
    """The running time up to each failure across other stops, and what is left after the last."""
    lives = np.bincount(np.cumsum(failed) - failed, runs, int(failed.sum()) + 1).astype(float)
    return lives[:-1], float(lives[-1])
