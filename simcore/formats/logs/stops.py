"""Logs of stops, by date or by a running total, from which the running times follow."""

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.codes import FAILED, KINDS, NO_STOP
from simcore.formats.logs.dated import Dated
from simcore.formats.logs.record import Log
from simcore.formats.logs.shape import join_runs, totals_by_kind
from simcore.formats.tables.dates import DAY
from simcore.formats.tables.table import Floats, Indices, Mask, quote
from simcore.formats.tables.units import factor

_SLACK = 1e-6
_OTHER_STOP = KINDS.index("maintenance")
_FEWEST_JUDGED = 3


class Stops(Dated):
    spans: Floats | None = None

    def read(self) -> None:
        self.role = next(role for role in ("stop", "cumulative", "meter") if self.roles.has(role))
        self.metered = self.role != "stop"
        self.stop, restart = self._stops_and_restarts()
        self.require(self.role, np.isnan(self.stop))
        if restart is not None:
            self.table.refuse(
                np.flatnonzero(restart < self.stop), lambda _: "the restart is before its stop"
            )
            self.spans = (restart - self.stop) / self.tick
        self.whole_days = self.calendar and not any(
            np.nan_to_num(moments % DAY).any()
            for moments in (self.stop, restart)
            if moments is not None
        )
        self._read_durations()
        if self.roles.has("quantity") and "stop" not in self.roles.chosen:
            self.refuse_tallies(
                "failures have one date. Give each period a start and an end, or pass "
                f"{self.roles.ignoring(self.roles['quantity'])} if each row is one stop"
            )
        self.by_kind = False
        self.kinds = self._kinds()
        self.start, self.end = self.period()
        if self.start is None and self.metered:
            from_new = self.role == "cumulative" or words.says(
                self.roles["meter"].header, "cumulative"
            )
            self.start = 0.0 if from_new else None

    def _stops_and_restarts(self) -> tuple[Floats, Floats | None]:
        if self.roles.has("restart") and not self.metered:
            stop, restart = self.moments("stop", "restart")
            return stop, restart
        (stop,) = self.moments(self.role)
        if not (self.calendar and self.roles.has("restart_time")):
            return stop, None
        restart = self.at_time_of_day(stop + self.zones[0], "restart")
        overnight = np.flatnonzero(restart < stop)
        restart[overnight] += DAY
        self.table.notes.extend(self.table.remark(overnight, "taken to restart on the next day"))
        return stop, restart

    def implied_unit(self, values: Floats) -> str | None:
        if self.spans is None:
            return self.unit
        for unit in (self.unit, "h", "min", "d", "s"):
            scaled = values * (factor(unit, self.unit) or np.nan)
            if np.isclose(scaled, self.spans, rtol=0.05)[values > 0].sum() > (values > 0).sum() / 2:
                return unit
        return self.unit

    def _read_durations(self) -> None:
        tick = self.tick
        repairs, outages = self.durations("repair"), self.durations("downtime")
        self.stated = stated = repairs if outages is None else outages
        if self.spans is not None:
            for role, values in (("repair", repairs), ("downtime", outages)):
                if values is not None:  # a form shows 0 for a duration that nobody filled in
                    values[(values == 0) & (self.spans != 0)] = np.nan
                    self._check_against_dates(role, values - self.spans)
            if stated is None:
                stated = self.spans
            else:
                exact = np.isnan(self.spans) | (self.whole_days & ~np.isnan(stated))
                stated = np.where(exact, stated, self.spans)
        self.outages, self.repairs = stated, repairs
        self.restart = self.stop if self.metered or stated is None else self.stop + stated * tick

    def _check_against_dates(self, role: str, excess: Floats) -> None:
        column, spans = self.roles[role], np.asarray(self.spans)
        unit = factor(words.unit_of(column.header), self.unit) or 1.0
        # A duration may have been rounded to the digits that its column shows.
        whole = all(map(str.isdigit, column.values))
        slack = max(unit * (0.5 if whole else 0.05), DAY / self.tick * self.whole_days) + _SLACK
        at_work = f"{self.roles.option('repair', column)} if it is only the time at work, or "
        self.table.refuse(
            np.flatnonzero((excess if role == "repair" else np.abs(excess)) > slack),
            lambda row: (
                f"{column}: {quote(column[row])} contradicts the dates, which are {spans[row]:g} "
                f"{self.unit or 'units'} apart. Pass {at_work if excess[row] < 0 else ''}"
                f"{self.roles.ignoring(column)}"
            ),
        )

    def _kinds(self) -> Indices:
        """Each row's place in KINDS, from its kind, its flag, its mode and its duration."""
        kinds, flag = None, self.roles.get("state")
        if not self.metered and self.outages is None and "stop" not in self.roles.chosen:
            self._refuse_restart_rows()
        if self.roles.has("kind") and (flag is None or self._has_known_kinds()):
            self.use("kind")
            kinds = self.codes.kinds(self.roles["kind"])
        self.by_kind = kinds is not None
        kinds = np.zeros(len(self.table), np.intp) if kinds is None else kinds
        if flag is not None:
            other = self.states() != FAILED
            # A box that is not ticked is a notice with no breakdown, not a stop of another kind.
            unticked = flag.empty & (self.roles.seen.meaning(flag) in ("event", "count"))
            kinds = np.where(other & (kinds == 0), np.where(unticked, NO_STOP, _OTHER_STOP), kinds)
        elif self.use("mode") and not self.by_kind:
            kinds = self.codes.kinds_in_modes(self.roles["mode"])
        kinds[self._good_days()] = NO_STOP
        self.table.notes.extend(self.table.remark(kinds == NO_STOP, "no stop, not used"))
        return kinds

    def _has_known_kinds(self) -> bool:
        return "kind" in self.roles.chosen or all(map(words.kind_named, self.roles["kind"].values))

    def _refuse_restart_rows(self) -> None:
        for column in self.table.columns:
            if self.roles.seen.content[column] == "label" and len(column.values) < 10:
                sides = {text: words.meaning_of(text, "date") for text in column.values}
                ups = [
                    text
                    for text, side in sides.items()
                    if side in ("failure end", "start", "installed")
                ]
                if ups and {"stop", "failure"} & set(sides.values()):
                    cause = "is a restart. Put it on the row of its stop, or pass "
                    cause += (
                        f"{self.roles.option('stop', self.roles['stop'])} if each row is one stop"
                    )
                    self.table.refuse_cells(column, column.where(ups.__contains__), cause)

    def _good_days(self) -> Mask:
        """A sheet with a row for each day or shift shows no down time where there was no stop."""
        self.daily = False
        if self.stated is None or self.spans is not None or self.metered:
            return np.zeros(len(self.table), bool)
        good, said = ~(self.stated > 0), self.codes.said_of("0")
        if said is not None or not good.any():
            return good & (said == "none")
        zeros = self.stated == 0
        self.daily = bool(zeros.any() or good.sum() > 1) and self.is_regular(self.stop)
        if not self.daily and 3 * zeros.sum() > len(zeros):
            self.table.warnings.extend(
                self.table.remark(
                    zeros,
                    "no down time, yet taken for failures. Pass --code 0=none or --code 0=failure",
                )
            )
        return good & self.daily

    def log(self, rows: Indices) -> Log:
        notes: list[str] = []
        warnings: list[str] = []
        rows = rows[self.kinds[rows] != NO_STOP]
        start, end = self.start, self.end
        if start is not None:  # a stop may be under way as observation begins
            earlier = self.restart[rows[self.stop[rows] < start]]
            is_open = len(earlier) and np.isnan(earlier).all() and len(earlier) == len(rows)
            start = float((end or start) if is_open else np.fmax.reduce(earlier, initial=start))
        rows = self._observed(rows, notes)
        if not len(rows) and (start is None or end is None) and len(self.machines) == 1:
            raise self.table.error("no stop lies in the observed period. Pass --start and --end")
        stop, restart = self.stop[rows], self.restart[rows]
        warnings += self.table.remark(
            rows[:-1][np.isnan(restart[:-1])],
            "a stop with no end, which was taken to last no time. Fill in its end",
        )
        reach = np.fmax.accumulate(np.fmax(restart, stop))
        first = stop[:1] if start is None else [start]
        since = np.append(first, reach) if len(first) else np.zeros(1)
        until = np.append(stop, since[-1] if end is None or not len(first) else end)
        runs = np.fmax(until - since, 0) / self.tick
        if len(rows) and np.isnan(restart[-1]):
            runs[-1] = 0
        joined = self._joined(rows, since[:-1], notes)
        self._doubt(rows, runs, joined, warnings)
        failed, outages, repairs = self._failures(rows, since[:-1], joined)
        lives, rest = join_runs(runs, np.append(failed, False))
        failures = rows[failed]
        if start is None:
            notes.append("With no --start, the time up to the first failure is not counted.")
            lives = lives[1:]
        if end is None and not (self.metered and self.roles.has("state")):
            notes.append("With no --end, observation ends with the last stop.")
        elif end is not None and len(rows) and since[-1] > end:
            notes += self.table.remark(rows[-1:], "ends after --end, and its whole length counts")
        low = np.append(lives, [rest] if rest else [])
        by_kind = {}
        if self.by_kind and self.outages is not None:
            by_kind = totals_by_kind(self.kinds[rows], self._added(rows, since[:-1], joined))
        return Log(
            shape="dates",
            time_unit=self.unit,
            low=low,
            high=np.append(lives, [np.inf] if rest else []),
            count=np.ones(len(low)),
            modes=self.modes_of(failures[start is None :], extra=bool(rest)),
            in_order=True,
            repairs=self.known(repairs, failures, notes),
            outages=self.known(outages, failures, notes),
            stops_by_kind=by_kind,
            up_time=float(low.sum()),
            failures=len(lives),
            ends_on_failure=not rest,
            reading=tuple(notes),
            warnings=tuple(warnings),
        )

    def _observed(self, rows: Indices, notes: list[str]) -> Indices:
        """The rows in order of time, without repeats and those outside the period."""
        rows = rows[np.lexsort((self.restart[rows], self.stop[rows]))]
        outside = np.zeros(len(rows), bool)
        if self.start is not None:
            outside |= self.stop[rows] < self.start
        if self.end is not None:
            outside |= self.stop[rows] > self.end
        notes += self.table.remark(rows[outside], "outside the observed period, not used")
        rows = rows[~outside]
        ties = np.flatnonzero(np.diff(self.stop[rows]) == 0) + 1
        if self.metered or not len(ties):
            return rows
        same = [
            c.texts[c.codes[rows[ties]]] == c.texts[c.codes[rows[ties - 1]]]
            for c in self.table.columns
        ]
        repeats = ties[np.all(same, axis=0)]
        if self.whole_days and self.stated is None:
            notes += self.table.remark(
                rows[repeats], "as another row, and taken for a second stop of that day"
            )
            return rows
        notes += self.table.remark(rows[repeats], "a repeat of another row, not used")
        return np.delete(rows, repeats)

    def _joined(self, rows: Indices, reach: Floats, notes: list[str]) -> Mask:
        """The stops that begin before those before them have ended."""
        overlap = reach - self.stop[rows]
        if self.metered:
            return np.zeros(len(rows), bool)
        if self.daily:
            joined = overlap > -_SLACK
        elif self.whole_days:  # with no time of day, two stops of one day only seem to overlap
            joined = overlap > (_SLACK if self.stated is None else DAY)
        else:
            joined = (overlap > _SLACK) | (np.diff(self.stop[rows], prepend=np.nan) == 0)
        joined[:1] = False
        notes += self.table.remark(rows[joined], "within the stop before, and merged with it")
        return joined

    def _added(self, rows: Indices, reach: Floats, joined: Mask) -> Floats:
        """The down time of each stop, less what the stops before it already cover."""
        covered = np.where(joined, reach - self.stop[rows], 0) / self.tick
        return np.asarray((np.asarray(self.outages)[rows] - covered).clip(0))

    def _failures(
        self, rows: Indices, reach: Floats, joined: Mask
    ) -> tuple[Mask, Floats | None, Floats | None]:
        """The first failure of each merged stop, with the down time and the time at work."""
        failed = self.kinds[rows] == 0
        failures = rows[failed]
        follows = np.diff(np.cumsum(~joined)[failed], prepend=0) == 0
        failed[np.flatnonzero(failed)[follows]] = False
        if self.outages is None:
            return failed, None, None
        own = np.append(
            np.nan, np.fmax.accumulate(np.fmax(self.restart[failures], self.stop[failures]))
        )[:-1]
        firsts = np.flatnonzero(~follows)
        outages = _sums(self._added(failures, np.fmax(own, self.stop[failures]), follows), firsts)
        if self.repairs is None:
            return failed, outages, outages
        repairs = _sums(self.repairs[failures], firsts)
        return (
            failed,
            outages,
            np.where(np.diff(firsts, append=len(failures)) > 1, np.fmin(repairs, outages), repairs),
        )

    def _doubt(self, rows: Indices, runs: Floats, joined: Mask, warnings: list[str]) -> None:
        """Stops that mostly overlap, or fill most of the time, are likely to be something else."""
        if self.outages is None or self.metered or len(rows) < 2:
            return
        roles, down = self.roles, np.nansum(self.outages[rows])
        if not runs.any() and not joined.any() and not self.whole_days:
            raise self.table.error(
                "each stop begins as the one before ends, so there is no running time. "
                "If these are periods, pass --column count=HEADER for their failures"
            )
        crowded = joined.sum() >= _FEWEST_JUDGED and 4 * joined.sum() > len(rows)
        if (
            not (crowded or down > runs.sum())
            or self.daily
            or (len(rows) < _FEWEST_JUDGED and runs.any())
        ):
            return
        if roles.has("restart") and "stop" not in roles.chosen:
            pair = ("installed", "removed") if self.calendar else ("period_start", "period_end")
            other = " ".join(map(roles.option, pair, (roles["stop"], roles["restart"])))
            cause = f"{roles['stop']} and {roles['restart']} may bound lives, and not stops"
            ask = f"{other} or {roles.option('stop', roles['stop'])}"
        elif roles.has("downtime") and "downtime" not in roles.chosen and not roles.has("restart"):
            column = roles["downtime"]
            cause = f"{column} may not be down times in {self.unit}"
            ask = " or ".join(roles.option(role, column) for role in ("life", "meter", "downtime"))
        else:
            return
        machine = (
            "" if roles.has("machine") else ", or --column machine=HEADER for several machines"
        )
        doubt = f"stops overlap or fill most of the time, so {cause}. Pass {ask}{machine}"
        if not runs.any() and len(self.machines) == 1:
            raise self.table.error(f"the {doubt}")
        warnings.append(f"The {doubt}.")


def _sums(values: Floats, firsts: Indices) -> Floats:
    return np.add.reduceat(values, firsts) if len(firsts) else values
