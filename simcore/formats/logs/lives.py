"""Logs with one life to a row: a running time, or the dates on which a unit went in and out."""

from dataclasses import replace

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.codes import FAILED, INTERVAL, LEFT
from simcore.formats.logs.dated import Dated
from simcore.formats.logs.evidence import MARKS, repeats
from simcore.formats.logs.record import Log, separate, successive
from simcore.formats.logs.shape import join_runs, totals_by_kind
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
        between = words.says(self.roles["time"].header, "between")
        state = self.states(warn=not (between or self.roles.has("repair", "downtime", "kind")))
        if (state == INTERVAL).any():
            cause = "needs both ends. Pass --column period_start=HEADER --column period_end=HEADER"
            self.table.refuse_cells(self.roles["state"], state == INTERVAL, cause)
        self.left = shorter | (state == LEFT)
        self.failed = self.left | ((state == FAILED) & ~longer)
        self.has_states = self.roles.has("state", "quantity", "entry") or bool(
            self.left.any() or not self.failed.all()
        )
        self._read_entries()
        self.repairs, self.outages = self.durations("repair"), self.durations("downtime")
        self.kinds = self.codes.kinds(self.roles["kind"]) if self.use("kind") else None
        if self.kinds is not None:
            self.failed &= self.kinds == 0
            self.has_states |= self._are_separate_units()
        self._take_days_for_runs()
        self._refuse_bare_total()
        self.count = self.quantities()
        self.table.notes.extend(self.table.remark(self.count == 0, "a quantity of 0"))
        self.kept = (self.count > 0) & ~np.isnan(self.values)
        self._check_tallies()

    def _read_entries(self) -> None:
        time = self.roles["time"]
        if self.roles.since_entry:
            if not self.roles.has("entry"):
                raise self.table.error("--column follow_up needs --column entry=HEADER")
            self.values = self.values + np.nan_to_num(self.times("entry"))
            self.table.notes.append(f"{time} was taken for the time since entry.")
        self.entry = self.entries(self.values)
        settled = self.roles.since_entry or "time" in self.roles.chosen
        if self.entry is None or settled or self.roles.seen.meaning(time) != "duration":
            return
        # Times since entry would now and then be shorter than the age at entry.
        longer = len(self.values) - np.searchsorted(np.sort(self.values), self.entry)
        if self.entry.any() and np.log(longer / len(self.values)).sum() > np.log(0.01):
            self.table.warnings.append(
                f"{time} was taken for the age at the end, and may be the time since entry. Pass "
                f"{self.roles.option('time', time)} or {self.roles.option('follow_up', time)}."
            )

    def _are_separate_units(self) -> bool:
        """Whether planned work ends a unit's life, rather than pausing a machine's run."""
        roles = self.roles
        if words.says(roles["kind"].header, "removal") or roles.seen.meaning(roles["time"]) in (
            "life",
            "age",
        ):
            return True
        names = roles.free("machine id", "machine", "item", "id", content="label")
        return self.when is None and any(not repeats(column) for column in names)

    def _take_marks(self) -> tuple[Mask, Mask]:
        """``500+``, ``500*`` and ``>500`` are lives that had not ended, unlike ``<500``."""
        column = self.roles["time"]
        longer, shorter = np.strings.endswith(column.texts, "+"), column.worded.copy()
        longer |= np.strings.endswith(column.texts, "*")
        if (lettered := np.strings.endswith(column.texts, " S")).any() and not lettered.all():
            cause = "may be in seconds, or a suspension. Write s for the one, or + for the other"
            self.table.refuse_cells(column, lettered[column.codes], cause)
        marks = np.array([text[:1] for text in column.texts[shorter].tolist()], "U1")
        longer[shorter] |= np.isin(marks, list(">≥"))
        shorter[column.worded] = np.isin(marks, list("<≤"))
        if longer.any() or shorter.any():
            self.roles["time"] = column.rewritten(lambda text: text.strip(MARKS))
            self.table.notes.append(
                "A time with +, * or > is a suspension, and one with < an upper bound."
            )
        return longer[column.codes], shorter[column.codes]

    def _sorting_dates(self) -> Floats | None:
        if (
            not self.roles.is_dated()
            or not self.roles.has("stop")
            or self.roles["stop"].blank.any()
        ):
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
        if missing.any():
            self._refuse_two_lists(missing)
        self.require("time", missing)

    def _refuse_two_lists(self, missing: Mask) -> None:
        for other in self.roles.free(content="number", test=lambda c: (c.blank != missing).all()):
            lists = (self.roles["time"], other)
            options = (
                " ".join(map(self.roles.option, ("time", "suspension_time"), pair))
                for pair in (lists, lists[::-1])
            )
            raise self.table.error(
                f"{lists[0]} and {other} may list failures and suspensions. "
                f"Pass {' or '.join(options)}"
            )

    def _take_days_for_runs(self) -> None:
        """On a daily sheet of running hours, a day with no failure ends no life."""
        self.daily = False
        if self.when is None or not words.says(self.roles["time"].header, "running"):
            return
        down = self.repairs if self.outages is None else self.outages
        if self.roles.has("state"):
            flagged = words.says(self.roles["state"].header, "failure")
            self.daily = flagged and self.is_regular(self.when)
        elif down is not None and self.kinds is None and not (down > 0).all():
            self.daily = self.is_regular(self.when)
            self.failed &= (down > 0) | (not self.daily)
        if self.daily:
            self.kinds, self.has_states = (~self.failed).astype(np.int8), False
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
        if not (kept := self.kept[rows]).all():
            rows = rows[kept]
        notes: list[str] = []
        failed = self.failed[rows]
        if self.kinds is not None and not self.has_states:
            lives, rest = join_runs(self.values[rows], failed)
            log = successive(lives, rest, self.modes_of(rows[failed]), "times", self.unit)
        else:
            log = self._separate_lives(rows, failed)
        if self.repairs is not None or self.outages is not None:
            log = self._with_durations(log, rows, notes)
        return replace(log, reading=tuple(notes))

    def _separate_lives(self, rows: Indices, failed: Mask) -> Log:
        whole = self.when is None and len(rows) == len(self.values) and not self.left.any()
        low, left = self.values if whole else self.values[rows], self.left[rows]
        high = np.where(failed, low, np.inf) if self.has_states else low
        entry = None if self.entry is None else self.entry[rows]
        low[left] = 0 if entry is None else entry[left]
        count = self.count[rows] if self.roles.has("quantity") else self.count[: len(rows)]
        log = separate(low, high, count, entry, self.modes_of(rows, failed), self.unit)
        return log if self.has_states else replace(log, shape="times", in_order=True)

    def _with_durations(self, log: Log, rows: Indices, notes: list[str]) -> Log:
        """Where the log has only one of repair and down times, it stands for both."""
        known = [values for values in (self.repairs, self.outages) if values is not None]
        failed, count = self.failed[rows], self.count[rows]
        failures = np.repeat(rows[failed], count[failed].astype(int))
        if self.kinds is not None and not self.daily:
            by_kind = totals_by_kind(self.kinds[rows], known[-1][rows] * count)
            log = replace(log, stops_by_kind=by_kind)
        # Repairs show that the lives follow one another, if only the last can be a suspension.
        if (count == 1).all() and failed[:-1].all() and self.entry is None and self.has_states:
            log = replace(log, in_order=True, ends_on_failure=bool(failed.all()))
        repairs, outages = (self.known(known[n][failures], failures, notes) for n in (0, -1))
        return replace(log, repairs=repairs, outages=outages)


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
        log = separate(low, high, count, entry, self.modes_of(rows, failed), self.unit)
        return replace(log, reading=tuple(notes))
