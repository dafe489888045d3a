"""Logs of dated stops, from which the running times follow."""

import re
from dataclasses import replace

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.dates import DAY, Stamps, is_date, order_shown
from simcore.formats.logs.labels import read_kinds
from simcore.formats.logs.mistaken import refuse_other_dated_logs
from simcore.formats.logs.numbers import Numbers, factor, is_amount
from simcore.formats.logs.record import Floats, Log
from simcore.formats.logs.roles import mostly
from simcore.formats.logs.shape import Shape, join_runs, totals_by_kind
from simcore.formats.logs.table import Column, Indices, Table, quote

_SERIAL_OF_1970 = 25_569
_SERIALS = (20_000, 80_000)  # a spreadsheet's days, from 1954 to 2119
_SLACK = 1e-6
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)")


class Stops(Shape):
    """Moments are kept in ticks: seconds for dates, so that their differences are exact."""

    def read(self) -> None:
        self.metered = "stop" not in self.roles
        self.tick = 1
        self.calendar = False
        self.spans: Floats | None = None
        self.stop, self.restart = self._moments()
        self.require("meter" if self.metered else "stop", self.stop)
        if self.restart is not None:
            self.table.refuse(
                np.flatnonzero(self.restart < self.stop), lambda _: "the restart is before its stop"
            )
            self.spans = (self.restart - self.stop) / self.tick
        self._read_durations()
        if (
            self.calendar
            and self.outages is None
            and "stop" not in (self.options.get("columns") or {})
        ):
            refuse_other_dated_logs(self.table)
        self.refuse_tallies(
            "failures have one date. Give each period a start and an end, "
            "or pass --column stop=HEADER if each row is one stop",
            unless="stop",
        )
        self.kinds = read_kinds(self.table, self.roles["kind"]) if self.use("kind") else None
        self.start, self.end = self._period()

    def _moments(self) -> tuple[Floats, Floats | None]:
        if self.metered:
            return self.times("meter"), None
        roles = [role for role in ("stop", "restart") if self.use(role)]
        if mostly(self.roles["stop"], _COMPACT.fullmatch):
            self.roles |= {role: _with_hyphens(self.roles[role]) for role in roles}
        if mostly(self.roles["stop"], is_date):
            moments = self.dated(*roles)
        else:
            moments = [self.times(role) for role in roles]
            serial = not ((moments[0] < _SERIALS[0]) | (moments[0] > _SERIALS[1])).any()
            if not serial or words.unit_in(self.roles["stop"].header):
                return moments[0], moments[1] if moments[1:] else None
            self.table.notes.append("The stops were taken for a spreadsheet's day numbers.")
            moments = list(map(_from_serial, moments))
        self.calendar, self.tick = True, self.unit_seconds
        stop = self._at_time_of_day(moments[0], "stop_time")
        if moments[1:]:
            return stop, self._at_time_of_day(moments[1], "restart_time")
        if "restart_time" not in self.roles:
            return stop, None
        restart = self._at_time_of_day(moments[0], "restart_time")
        overnight = np.flatnonzero(restart < stop)
        restart[overnight] += DAY
        self.table.notes.extend(self.table.remark(overnight, "taken to restart on the next day"))
        return stop, restart

    def _at_time_of_day(self, days: Floats, role: str) -> Floats:
        if not self.use(role):
            return days
        clock = Stamps(self.table, self.roles[role], clock=True).time_of_day()
        if role.removesuffix("_time") in self.roles:
            missing = np.isnan(clock) != np.isnan(days)
            self.table.refuse_cells(self.roles[role], missing, "does not go with the date")
        return days // DAY * DAY + clock

    def implied_unit(self, values: Floats) -> str | None:
        if self.spans is None:
            return self.unit
        for unit in (self.unit, "h", "min", "d", "s"):
            scaled = values * (factor(unit, self.unit) or np.nan)
            if np.isclose(scaled, self.spans, rtol=0.05).mean() > 0.5:
                return unit
        return self.unit

    def _read_durations(self) -> None:
        repairs, outages = self.durations("repair"), self.durations("downtime")
        whole_days = self.calendar and not np.nan_to_num(self.stop % DAY).any()
        stated = repairs if outages is None else outages
        if self.restart is not None and self.spans is not None:
            whole_days = whole_days and not np.nan_to_num(self.restart % DAY).any()
            for role, values in (("repair", repairs), ("downtime", outages)):
                if values is not None:
                    self._check_against_dates(role, values - self.spans, whole_days)
            if stated is None:
                stated = self.spans
            else:
                exact = np.isnan(self.spans) | (whole_days & ~np.isnan(stated))
                stated = np.where(exact, stated, self.spans)
        self.outages = stated
        self.repairs = stated if repairs is None else repairs
        # With no time of day, two stops of one day only seem to overlap.
        timed = repairs is not None or outages is not None
        self.overlap_allowed = DAY if whole_days and timed else _SLACK
        if self.metered or stated is None:
            self.restart = self.stop
        else:
            self.restart = self.stop + stated * self.tick

    def _check_against_dates(self, role: str, excess: Floats, whole_days: bool) -> None:
        column = self.roles[role]
        unit = factor(words.unit_in(column.header), self.unit) or 1.0
        # A duration may have been rounded to the digits that its column shows.
        whole = all(cell.isdigit() for cell in column.cells if cell)
        slack = max(unit * (0.5 if whole else 0.05), DAY / self.tick * whole_days) + _SLACK
        spans = np.asarray(self.spans)
        self.table.refuse(
            np.flatnonzero((excess if role == "repair" else np.abs(excess)) > slack),
            lambda row: (
                f"{column}: {quote(column.cells[row])} contradicts the dates, which are "
                f"{spans[row]:g} {self.unit or 'units'} apart. If it is only the time at work, "
                "pass --column repair=HEADER"
            ),
        )

    def _period(self) -> tuple[float | None, float | None]:
        given = {"--start": self.options.get("start"), "--end": self.options.get("end")}
        columns = [Column(1, k, [str(v).strip()]) for k, v in given.items() if v is not None]
        table = Table("options", columns, np.array([1]))
        moments = {}
        if self.calendar:
            stamps = [Stamps(table, column) for column in columns]
            order = self.options.get("dates") or order_shown(stamps) or self.order
            moments = {each.column.header: each.seconds(order) for each in stamps}
        for column in columns:
            if not self.calendar:
                table.refuse_cells(
                    column, np.array([not is_amount(column.cells[0])]), "is not a number"
                )
                plain = Numbers(table, None, columns).amounts(replace(column, header=""))
                moments[column.header] = plain[0] * (factor(plain[1], self.unit) or 1)
            table.refuse_cells(column, np.isnan(moments[column.header]), "is not a date")
        start, end = (float(moments[flag][0]) if flag in moments else None for flag in given)
        if start is not None and end is not None and end <= start:
            raise self.table.error("--end must come after --start")
        if start is None and self.metered and "cumul" in words.fold(self.roles["meter"].header):
            start = 0.0
        return start, end

    def _observed(self, rows: Indices, notes: list[str]) -> Indices:
        """The rows in order of time, checked, and without those outside the period."""
        restart = np.asarray(self.restart)
        rows = rows[np.lexsort((restart[rows], self.stop[rows]))]
        before, after = rows[:-1], rows[1:]
        self.table.refuse(
            before[np.isnan(restart[before])], lambda _: "this stop has no end, but is not the last"
        )
        clash = restart[before] - self.stop[after] > self.overlap_allowed
        other = dict(zip(after[clash], self.table.lines[before[clash]], strict=True))
        self.table.refuse(after[clash], lambda row: f"this stop overlaps that of row {other[row]}")
        outside = np.zeros(len(rows), bool)
        if self.start is not None:
            outside |= self.stop[rows] < self.start
        if self.end is not None:
            outside |= self.stop[rows] > self.end
        notes += self.table.remark(rows[outside], "outside the observed period, not used")
        return rows[~outside]

    def log(self, rows: Indices) -> Log:
        notes: list[str] = []
        restarts = np.asarray(self.restart)
        start, end = self.start, self.end
        if start is not None:  # a stop may be under way as observation begins
            earlier = np.nan_to_num(restarts[rows[self.stop[rows] < start]], nan=end or start)
            start = float(earlier.max(initial=start))
        rows = self._observed(rows, notes)
        if not len(rows) and (start is None or end is None):
            raise self.table.error("no stop lies in the observed period. Pass --start and --end")
        failed = np.ones(len(rows), bool) if self.kinds is None else self.kinds[rows] == 0
        failures = rows[failed]
        since = np.append(self.stop[rows[0]] if start is None else start, restarts[rows])
        until = np.append(self.stop[rows], since[-1] if end is None else end)
        runs = np.fmax(until - since, 0) / self.tick
        if len(rows) > 1 and not runs.any():
            raise self.table.error(
                "each stop begins as the one before ends, so there is no running time. "
                "If these are periods, pass --column count=HEADER for their failures"
            )
        lives, rest = join_runs(runs, np.append(failed, False))
        if start is None:
            notes.append("With no --start, the time up to the first failure is not counted.")
            lives = lives[1:]
        if end is None:
            notes.append("With no --end, observation ends with the last stop.")
        elif len(rows) and since[-1] > end:
            notes += self.table.remark(rows[-1:], "ends after --end, and its whole length counts")
        low = np.append(lives, [rest] if rest else [])
        by_kind = {}
        if self.kinds is not None and self.outages is not None:
            by_kind = totals_by_kind(self.kinds[rows], self.outages[rows])
        return Log(
            shape="dates",
            time_unit=self.unit,
            low=low,
            high=np.append(lives, [np.inf] if rest else []),
            count=np.ones(len(low)),
            in_order=True,
            repairs=self.known(self.repairs, failures, notes),
            outages=self.known(self.outages, failures, notes),
            stops_by_kind=by_kind,
            up_time=float(low.sum()),
            failures=len(lives),
            ends_on_failure=not rest,
            reading=tuple(notes),
        )


def _with_hyphens(column: Column) -> Column:
    """``20250113`` is a date, unless the header gives it a unit."""
    if words.unit_in(column.header):
        return column
    return replace(column, cells=[_COMPACT.sub(r"\1-\2-\3", cell) for cell in column.cells])


def _from_serial(days: Floats) -> Floats:
    return np.round((days - _SERIAL_OF_1970) * DAY)
