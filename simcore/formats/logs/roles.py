"""Which column plays which role, from the options, the headers and the cells."""

from collections.abc import Callable, Mapping

from simcore.formats.logs.evidence import Evidence, option_name
from simcore.formats.tables.table import Column, Table
from simcore.model.errors import ModelError, unknown

ROLES = {
    "machine": "the machine",
    "time": "running times",
    "life": "running times",
    "cumulative": "cumulative ages",
    "entry": "ages at entry",
    "follow_up": "times since entry",
    "repair": "repair times",
    "downtime": "down times",
    "unit": "units",
    "state": "states (failed or suspended)",
    "mode": "failure modes",
    "quantity": "quantities",
    "suspension_time": "times of suspension",
    "stop": "stops",
    "stop_time": "the stops' time of day",
    "restart": "restarts",
    "restart_time": "the restarts' time of day",
    "meter": "the running total at each stop",
    "kind": "the kind of stop",
    "installed": "the starts of lives",
    "removed": "the ends of lives",
    "period": "periods",
    "period_start": "the periods' starts",
    "period_end": "the periods' ends",
    "count": "counts of failures",
    "suspended": "counts of suspensions",
    "survivors": "counts of survivors",
    "inspected": "counts of units inspected once",
}
Test = Callable[[Column], object]


class Roles(dict[str, Column]):
    """The columns by role, beginning with those that the user has chosen."""

    def __init__(self, table: Table, seen: Evidence, chosen: Mapping[str, str | int]) -> None:
        for role in chosen.keys() - ROLES.keys():
            raise table.error(unknown("role", str(role), ROLES))
        super().__init__({role: table.column(name) for role, name in chosen.items()})
        if len({column for role, column in self.items() if role != "mode"}) < len(self) - (
            "mode" in self
        ):
            raise table.error("--column gives one column two roles")
        self.table, self.seen, self.chosen = table, seen, set(chosen)
        self.sure_of_lives = "life" in self
        self.sorts_stops = False
        if self.sure_of_lives:
            self.setdefault("time", self.pop("life"))
            self.chosen = self.chosen - {"life"} | {"time"}
        self.since_entry = "follow_up" in self
        self.move("follow_up", "time")

    def has(self, *roles: str) -> bool:
        return any(role in self for role in roles)

    def is_dated(self) -> bool:
        return any(
            self.seen.content.get(self[role]) == "date"
            for role in ("stop", "installed")
            if role in self
        )

    def free(self, *meanings: str | None, content: str = "", test: Test = bool) -> list[Column]:
        """The columns with no role yet, of these meanings if any is given."""
        return [
            column
            for column in self.table.columns
            if all(column.number != taken.number for taken in self.values())
            and (not meanings or self.seen.meaning(column) in meanings)
            and (content in ("", self.seen.content[column]) or self._is_duration(column, content))
            and test(column)
        ]

    def _is_duration(self, column: Column, content: str) -> bool:
        return content == "number" and self.seen.content[column] == "clock"

    def take(
        self, role: str, *meanings: str | None, content: str = "number", test: Test = bool
    ) -> bool:
        """Give a role to the column of the first meaning that has any. Ask if it has several."""
        for meaning in meanings * (role not in self):
            self.give(role, self.free(meaning, content=content, test=test))
        return role in self

    def give(self, role: str, columns: list[Column]) -> None:
        if role in self or not columns:
            return
        if len(columns) > 1:
            names = " and ".join(map(str, columns))
            options = " or ".join(self.option(role, column) for column in columns)
            raise self.table.error(f"{names} may each hold {ROLES[role]}. Pass {options}")
        self[role] = columns[0]

    def move(self, role: str, to: str) -> None:
        if role in self and to not in self:
            self[to] = self.pop(role)
            if role in self.chosen:
                self.chosen = self.chosen - {role} | {to}

    def option(self, role: str, column: Column) -> str:
        return f"--column {role}={option_name(self.table, column)}"

    def ignoring(self, column: Column) -> str:
        return f"--ignore {option_name(self.table, column)}"

    def unrecognised(self) -> ModelError:
        names = ", ".join(map(str, self.table.columns[:20]))
        return self.table.error(
            f"no times or dates were recognised among {names}. Pass --column time=HEADER for "
            "running times, --column stop=HEADER for dated stops, or --column period_start=HEADER "
            "--column period_end=HEADER for intervals, with a header or a column's number. If each "
            "column is a machine, pass --column machine=headers"
        )
