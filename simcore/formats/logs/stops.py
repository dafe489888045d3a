"""Logs of stops, by date or by a running total, from which the running times follow."""

from dataclasses import replace

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.codes import FAILED, KINDS, NO_STOP, Labels
from simcore.formats.logs.dated import Dated
from simcore.formats.logs.record import Log, successive
from simcore.formats.logs.shape import join_runs, totals_by_kind
from simcore.formats.logs.state_log import in_words, is_running_flag, next_moments, state_column
from simcore.formats.logs.timeline import Timeline
from simcore.formats.tables.dates import DAY
from simcore.formats.tables.table import Floats, Indices, Mask, quote
from simcore.formats.tables.units import factor

_SLACK = 1e-6
_OTHER_STOP = KINDS.index("maintenance")
_FEWEST_JUDGED = 3


class Stops(Dated):
    spans: Floats | None = None
    """The time from each stop to its restart."""
    daily = of_states = False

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
        self._read_states()
        self.repeats = self.quantities() if self.role == "cumulative" else None
        if self.roles.has("quantity") and self.repeats is None and "stop" not in self.roles.chosen:
            self.refuse_tallies(
                "failures have one date. Give each period a start and an end, or pass "
                f"{self.roles.ignoring(self.roles['quantity'])} if each row is one stop"
            )
        self.kinds = self._kinds()
        self.start, self.end = self.period()
        from_new = self.role == "cumulative" or words.says(
            self.roles[self.role].header, "cumulative"
        )
        if self.start is None and self.metered and from_new:
            self.start = 0.0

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

    def _read_states(self) -> None:
        """In a log of states, each row lasts until the next, and running is no stop."""
        column = None if self.metered else state_column(self.roles)
        if column is None or (
            self.roles.chosen & {"state", "kind"} and column is not self.roles.get("kind")
        ):
            return
        following = next_moments(self.stop, self.machines)
        if is_running_flag(column) and self.spans is None:
            self.outages = self.repairs = None  # they stand on the restarts' rows, if anywhere
        if self.outages is None:
            self.restart, self.outages = following, (following - self.stop) / self.tick
        elif 2 * np.isclose(self.restart, following, 0, self.tick / 50).sum() < len(following) - 1:
            return
        for role in [role for role in ("state", "mode") if self.roles.get(role) is column]:
            del self.roles[role]
        self.roles["kind"] = in_words(column) if is_running_flag(column) else column
        self.of_states = True

    def _kinds(self) -> Labels:
        """Each row's place in KINDS, from its kind, its flag, its mode and its duration."""
        kinds, flag = None, self.roles.get("state")
        if self.roles.has("kind") and (flag is None or self._has_known_kinds()):
            self.use("kind")
            kinds = self.codes.kinds(self.roles["kind"], of_states=self.of_states)
        kinds = np.zeros(len(self.table), np.int8) if kinds is None else kinds
        if flag is not None:
            other = self.states() != FAILED
            # A box that is not ticked is a notice with no breakdown, not a stop of another kind.
            unticked = flag.empty & (self.roles.seen.meaning(flag) in ("event", "count"))
            kinds = np.where(other & (kinds == 0), np.where(unticked, NO_STOP, _OTHER_STOP), kinds)
        elif self.use("mode") and not self.roles.sorts_stops:
            kinds = self.codes.kinds_in_modes(self.roles["mode"])
        if self.repeats is not None:
            kinds[self.repeats == 0] = _OTHER_STOP
        if not self.of_states:
            kinds[self._good_days()] = NO_STOP
            self.table.notes.extend(self.table.remark(kinds == NO_STOP, "no stop, not used"))
        return kinds

    def _has_known_kinds(self) -> bool:
        return "kind" in self.roles.chosen or all(map(words.kind_named, self.roles["kind"].values))

    def _good_days(self) -> Mask:
        """A sheet with a row for each day or shift shows no down time where there was no stop."""
        if self.stated is None or self.spans is not None or self.metered:
            return np.zeros(len(self.table), bool)
        good, zeros, said = ~(self.stated > 0), self.stated == 0, self.codes.said_of("0")
        if said is not None:
            return np.asarray(zeros & (said == "none"))
        self.daily = bool(zeros.any() or good.sum() > 1) and self.is_regular(self.stop)
        unplanned = any(words.says(column.header, "unplanned") for _, column in self.used)
        if not self.daily and (unplanned or 3 * zeros.sum() > len(zeros)):
            warning = "no down time, yet taken for failures. Pass --code 0=none or --code 0=failure"
            self.table.warnings.extend(self.table.remark(zeros, warning))
        return good & self.daily

    def log(self, rows: Indices) -> Log:
        notes: list[str] = []
        start, end = self._period_of(rows)
        rows = rows[self.kinds[rows] != NO_STOP]
        if self.repeats is not None:
            rows = np.repeat(rows, self.repeats[rows].clip(1).astype(int))
        rows = rows[np.lexsort((self.restart[rows], self.stop[rows]))]
        start = self._first_run(rows, start, end)
        rows = self._without_repeats(self._observed(rows, start, end, notes), notes)
        line = self._timeline(rows)
        notes += self.table.remark(rows[line.merged], "within the stop before, and merged with it")
        runs, counted = line.runs(start, end) / self.tick, line.counted()
        lives, rest = join_runs(runs, np.append(counted, False))
        skip, modes = int(start is None), self.modes_of(rows)
        modes = modes if modes is None else line.modes(modes)
        log = successive(
            lives[skip:], rest, None if modes is None else modes[skip:], "dates", self.unit
        )
        if self.metered and self.repairable and len(log.low):
            log = _from_age(log, self.stop[rows[0]] if start is None else start)
        if start is None:
            notes.append("With no --start, the time up to the first failure is not counted.")
        if end is None and not (self.metered and rest):
            notes.append("With no --end, observation ends with the last stop.")
        elif end is not None and len(rows) and line.reach[-1] > end:
            notes += self.table.remark(rows[-1:], "ends after --end, and its whole length counts")
        if self.outages is not None:
            log = self._with_durations(log, line, rows, notes)
        unended = rows[:-1][np.isnan(line.restart[:-1])]
        warnings = self.table.remark(unended, "no end, so taken to last no time. Fill it in")
        return replace(
            log, reading=tuple(notes), warnings=(*warnings, *self._crowding_warnings(line, runs))
        )

    def _period_of(self, rows: Indices) -> tuple[float | None, float | None]:
        """A log of states shows when observation began and ended, unless the user says."""
        if not self.of_states:
            return self.start, self.end
        first, last = self.stop[rows].min(), np.fmax(self.stop[rows], self.restart[rows]).max()
        begins_running = self.kinds[rows[self.stop[rows].argmin()]] == NO_STOP
        start = first if self.start is None and begins_running else self.start
        return start, last if self.end is None else self.end

    def _first_run(self, rows: Indices, start: float | None, end: float | None) -> float | None:
        """When the machine first runs under observation, which a stop under way puts off."""
        if start is None:
            return None
        earlier = self.restart[rows[self.stop[rows] < start]]
        if len(earlier) == len(rows) and np.isnan(earlier[-1:]).any():
            return end or start
        return float(np.fmax.reduce(earlier, initial=start))

    def _observed(
        self, rows: Indices, start: float | None, end: float | None, notes: list[str]
    ) -> Indices:
        outside = np.zeros(len(rows), bool)
        if self.start is not None:
            outside |= self.stop[rows] < self.start
        if self.end is not None:
            outside |= self.stop[rows] > self.end
        notes += self.table.remark(rows[outside], "outside the observed period, not used")
        if outside.all() and None in (start, end) and len(self.machines) == 1:
            raise self.table.error("no stop lies in the observed period. Pass --start and --end")
        return rows[~outside]

    def _without_repeats(self, rows: Indices, notes: list[str]) -> Indices:
        ties = np.flatnonzero(np.diff(self.stop[rows]) == 0) + 1
        if self.metered or not len(ties):
            return rows
        for column in self.table.columns:
            own, before = (column.texts[column.codes[rows[n]]] for n in (ties, ties - 1))
            ties = ties[own == before]
        if self.whole_days and self.stated is None:
            notes += self.table.remark(rows[ties], "a repeat, taken for another stop on that day")
            return rows
        notes += self.table.remark(rows[ties], "a repeat of another row, not used")
        return np.delete(rows, ties)

    def _timeline(self, rows: Indices) -> Timeline:
        tolerance = _SLACK
        if self.daily or self.of_states:  # a stop goes on in a row that begins as it ends
            tolerance = -_SLACK
        elif self.whole_days and self.stated is not None:  # two stops of a day only seem to overlap
            tolerance = DAY
        ties = not (self.metered or self.whole_days)
        return Timeline(self.stop[rows], self.restart[rows], self.kinds[rows] == 0, tolerance, ties)

    def _with_durations(self, log: Log, line: Timeline, rows: Indices, notes: list[str]) -> Log:
        lengths, failures = np.asarray(self.outages)[rows], rows[line.counted()]
        repairs = outages = line.outages(lengths, self.tick)
        if self.repairs is not None:
            repairs = line.repairs(self.repairs[rows], outages)
        added = (lengths - line.covered() / self.tick).clip(0)
        return replace(
            log,
            repairs=self.known(repairs, failures, notes),
            outages=self.known(outages, failures, notes),
            stops_by_kind=totals_by_kind(self.kinds[rows], added) if self.roles.sorts_stops else {},
        )

    def _crowding_warnings(self, line: Timeline, runs: Floats) -> list[str]:
        """Stops that mostly overlap, or fill most of the time, are likely to be something else."""
        stops, merged = len(line.stop), line.merged.sum()
        if self.outages is None or self.metered or self.daily or self.of_states or stops < 2:
            return []
        hopeless = not runs.any() and len(self.machines) == 1
        if hopeless and not merged and not (self.whole_days and self.stated is not None):
            raise self.table.error(
                "each stop begins as the one before ends, so there is no running time. "
                "If these are periods, pass --column count=HEADER for their failures"
            )
        crowded = merged >= _FEWEST_JUDGED and 4 * merged > stops
        down = np.nansum(line.restart - line.stop) / self.tick
        long = stops >= _FEWEST_JUDGED and down > runs.sum()
        if not (hopeless or crowded or long) or not (other := self._other_reading()):
            return []
        if not self.roles.has("machine"):
            other += ", or --column machine=HEADER if the log has several machines"
        if hopeless:
            raise self.table.error(f"the stops overlap or fill most of the time, so {other}")
        return [f"The stops overlap or fill most of the time, so {other}."]

    def _other_reading(self) -> str | None:
        roles = self.roles
        if roles.has("restart") and "stop" not in roles.chosen:
            stop, restart = roles["stop"], roles["restart"]
            pair = ("installed", "removed") if self.calendar else ("period_start", "period_end")
            lives = " ".join(map(roles.option, pair, (stop, restart)))
            stops = roles.option("stop", stop)
            return f"{stop} and {restart} may bound lives. Pass {lives} or {stops}"
        if roles.has("downtime") and "downtime" not in roles.chosen and not roles.has("restart"):
            column = roles["downtime"]
            options = " or ".join(roles.option(r, column) for r in ("life", "meter", "downtime"))
            return f"{column} may not be down times in {self.unit}. Pass {options}"
        return None


def _from_age(log: Log, age: float) -> Log:
    """A meter tells a repairable system's age, which its first run does not start from 0."""
    entry = np.zeros(len(log.low))
    entry[0] = age
    return replace(log, low=log.low + entry, high=log.high + entry, entry=entry) if age else log
