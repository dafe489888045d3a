"""Logs with one life to a row: a running time, or the dates on which a unit went in and out."""

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.codes import FAILED, INTERVAL, LEFT, SUSPENDED
from simcore.formats.logs.dated import Dated
from simcore.formats.logs.evidence import MARKS
from simcore.formats.logs.record import Log
from simcore.formats.logs.shape import ends_on_failure, join_runs, totals_by_kind, up_time
from simcore.formats.tables.table import Floats, Indices, Mask
from simcore.model.errors import ModelError

_FEWEST_SUMMED = 3


class Lives(Dated):
    """Running times, with or without their states, quantities and repair times."""

    def read(self) -> None:
        self.refuse_period()
        self.when = self._sorting_dates()
        longer, shorter = self._take_marks()
        self.values = self.times("time")
        self._require_times()
        successive = self.roles.has("repair", "downtime", "kind") or words.says(
            self.roles["time"].header, "between"
        )
        self.state = np.where(
            longer, SUSPENDED, np.where(shorter, LEFT, self.states(doubt=not successive))
        )
        if (self.state == INTERVAL).any():
            cause = "needs both ends. Pass --column period_start=HEADER --column period_end=HEADER"
            self.table.refuse_cells(self.roles["state"], self.state == INTERVAL, cause)
        self.entry = self.entries(self.values)
        self.repairs, self.outages = self.durations("repair"), self.durations("downtime")
        self.kinds = self.codes.kinds(self.roles["kind"]) if self.use("kind") else None
        self._take_days_for_runs()
        self._refuse_bare_total()
        self.count = self.quantities()
        self._check_tallies()

    def _take_marks(self) -> tuple[Mask, Mask]:
        """``500+`` and ``>500`` are lives that had not ended, and ``<500`` is one that had."""
        column = self.roles["time"]
        starts, ends = np.strings.startswith, np.strings.endswith
        longer = ends(column.texts, "+") | starts(column.texts, ">") | starts(column.texts, "≥")
        shorter = starts(column.texts, "<") | starts(column.texts, "≤")
        if longer.any() or shorter.any():
            self.roles["time"] = column.rewritten(lambda text: text.strip(MARKS))
            self.table.notes.append(
                "A time with + or > is a suspension, and one with < an upper bound."
            )
        return longer[column.codes], shorter[column.codes]

    def _sorting_dates(self) -> Floats | None:
        if not self.roles.is_dated() or not self.roles.has("stop"):
            return None
        try:
            (when,) = self.moments("stop")
        except ModelError:  # the times are enough, and the column is reported as not used
            return None
        return None if np.isnan(when).any() else when

    def _require_times(self) -> None:
        """The first failure of a dated log has no time since the one before."""
        missing = np.isnan(self.values)
        if self.when is not None and missing.any():
            firsts = np.array([rows[np.argmin(self.when[rows])] for rows in self.machines.values()])
            self.table.notes.extend(
                self.table.remark(
                    firsts[missing[firsts]], "no time since the failure before, not used"
                )
            )
            missing[firsts] = False
        self.require("time", missing)

    def _take_days_for_runs(self) -> None:
        """On a daily sheet of running hours, a day with no failure ends no life."""
        self.daily = False
        if self.when is None or not words.says(self.roles["time"].header, "running"):
            return
        if self.roles.has("state") and words.says(self.roles["state"].header, "failure"):
            self.daily = self.is_regular(self.when)
        if self.daily:
            self.kinds, self.state = (self.state != FAILED) * 1, np.full(len(self.table), FAILED)
            self.table.notes.append(
                "The rows' running times were added up from failure to failure."
            )

    def _refuse_bare_total(self) -> None:
        values, columns = self.values, self.table.columns
        if len(values) <= _FEWEST_SUMMED or not np.isclose(values[-1], values[:-1].sum(), 1e-9, 0):
            return
        last = np.array([len(values) - 1])
        others = [other for other in (self.repairs, self.outages) if other is not None]
        summed = any(other[-1] and np.isclose(other[-1], other[:-1].sum()) for other in others)
        if summed or any(column[-2] and not column[-1] for column in columns):
            self.table.refuse(last, lambda _: "this looks like a total. Label it Total")
        self.table.notes.extend(self.table.remark(last, "used, though the sum of the rows above"))

    def _check_tallies(self) -> None:
        """A row may give the total running time of several failures, and not the life of each."""
        if not self.roles.has("quantity"):
            return
        column = self.roles["quantity"]
        exact = self.roles.option("quantity", column)
        running = words.says(self.roles["time"].header, "running") and not self.roles.has("state")
        by_machine = self.roles.free("machine id", "machine", "item", "id") and not self.roles.has(
            "state"
        )
        if running or by_machine or self.repairs is not None or self.outages is not None:
            self.refuse_tallies(
                "failures share one running time, which may be their sum. If each of them lasted "
                f"that long, pass {exact}"
            )
        counted = self.roles.seen.meaning(column) == "count" and "quantity" not in self.roles.chosen
        if counted and not self.roles.has("state") and np.median(self.count) >= _FEWEST_SUMMED:
            self.table.warnings.append(
                f"{column} was taken for failures at those very times, and may count those found "
                f"at inspections. Pass {self.roles.option('period_end', self.roles['time'])} "
                f"or {exact}."
            )

    def log(self, rows: Indices) -> Log:
        if self.when is not None:
            rows = rows[np.argsort(self.when[rows], kind="stable")]
        notes = self.table.remark(rows[self.count[rows] == 0], "a quantity of 0")
        rows = rows[(self.count[rows] > 0) & ~np.isnan(self.values[rows])]
        values, state, count = self.values[rows], self.state[rows], self.count[rows]
        failed = (state == FAILED) | (state == LEFT)
        entry = None if self.entry is None else self.entry[rows]
        states = self.roles.has("state", "quantity", "entry") or bool((state != FAILED).any())
        states = states and not self.daily
        outages = self.repairs if self.outages is None else self.outages
        repairs = self.outages if self.repairs is None else self.repairs
        by_kind = {}
        if self.kinds is not None:
            failed &= self.kinds[rows] == 0
            if outages is not None and not self.daily:
                by_kind = totals_by_kind(self.kinds[rows], outages[rows] * count)
        failures = rows[failed]
        if self.kinds is not None and not states:
            lives, rest = join_runs(values, failed)
            low = np.append(lives, [rest] if rest else [])
            high, count = np.append(lives, [np.inf] if rest else []), np.ones(len(low))
            modes, failed = self.modes_of(failures, extra=bool(rest)), np.isfinite(high)
        else:
            low = np.where(state == LEFT, 0 if entry is None else entry, values)
            high, modes = np.where(failed, values, np.inf), self.modes_of(rows, failed)
        if outages is not None:
            failures = np.repeat(failures, count[failed].astype(int))
        single = bool((count == 1).all() and failed[:-1].all()) and entry is None
        in_order = not states or (outages is not None and single)
        return Log(
            shape="periods" if (low < high)[failed].any() else "states" if states else "times",
            time_unit=self.unit,
            low=low,
            high=high,
            count=count,
            entry=entry,
            modes=modes,
            in_order=in_order,
            repairs=None if repairs is None else self.known(repairs[failures], failures, notes),
            outages=None if outages is None else self.known(outages[failures], failures, notes),
            stops_by_kind=by_kind,
            up_time=up_time(low, high, count, entry),
            failures=int(count[failed].sum()),
            ends_on_failure=bool(failed.all()) if in_order else ends_on_failure(low, failed),
            reading=tuple(notes),
        )


class UnitDates(Dated):
    """Units with the date on which each went in, and that on which it failed or came out."""

    def read(self) -> None:
        ends = [role for role in ("stop", "removed") if self.roles.has(role)]
        if not ends:
            raise self.table.error("no column ends the lives. Pass --column removed=HEADER")
        self.installed, *moments = self.moments("installed", *ends)
        self.require("installed", np.isnan(self.installed))
        self.left = np.fmin.reduce(moments)
        self.table.refuse(
            np.flatnonzero(self.left < self.installed), lambda _: "this life ends before it starts"
        )
        self.failed = self._failed(ends, moments[0])
        self.count = self.quantities()
        self.start, self.end = self.period()
        running = np.isnan(self.left)
        if self.roles.has("state"):
            self.table.refuse(
                np.flatnonzero(running & self.failed),
                lambda _: "this unit failed, but has no date for it",
            )
        if running.any() and self.end is None:
            self.table.refuse(
                np.flatnonzero(running)[:1],
                lambda _: (
                    "this unit is still in service. Pass --end DATE for when the log was drawn up"
                ),
            )
        self.table.notes.extend(self.table.remark(running, "still in service at --end"))
        self.left[running] = np.inf

    def _failed(self, ends: list[str], first_end: Floats) -> Mask:
        failed = self.states() == FAILED
        if self.use("kind") and (kinds := self.codes.kinds(self.roles["kind"])) is not None:
            failed &= kinds == 0
        elif ends == ["removed"] and failed.all() and not self.roles.has("state", "mode"):
            self.table.notes.append(
                f"Each date in {self.roles['removed']} was taken for a failure."
            )
        return np.asarray(failed & (self.roles.has("state") | ~np.isnan(first_end)))

    def log(self, rows: Indices) -> Log:
        start = -np.inf if self.start is None else self.start
        end = np.inf if self.end is None else self.end
        outside = (self.left[rows] < start) | (self.installed[rows] > end)
        notes = self.table.remark(rows[outside], "outside the observed period, not used")
        rows = rows[~outside & (self.count[rows] > 0)]
        installed, count = self.installed[rows], self.count[rows]
        low = (np.minimum(self.left[rows], end) - installed) / self.tick
        failed = self.failed[rows] & (self.left[rows] <= end)
        high = np.where(failed, low, np.inf)
        entry = (start - installed).clip(0) / self.tick if (installed < start).any() else None
        return Log(
            shape="states",
            time_unit=self.unit,
            low=low,
            high=high,
            count=count,
            entry=entry,
            modes=self.modes_of(rows, failed),
            up_time=up_time(low, high, count, entry),
            failures=int(count[failed].sum()),
            ends_on_failure=ends_on_failure(low, failed),
            reading=tuple(notes),
        )
