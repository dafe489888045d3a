"""Logs of lives that ended within intervals: one to a row, grouped, or counted at readouts."""

import re
from dataclasses import replace

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.codes import END, FAILED, LEFT, SUSPENDED
from simcore.formats.logs.dated import Dated
from simcore.formats.logs.evidence import OPEN_ENDS, is_flag
from simcore.formats.logs.record import Log, separate
from simcore.formats.tables.table import Floats, Indices

_RANGE = re.compile(
    r"(?:de |from |von )?[\[\](]?(\d.*?) ?(?:[-–—;]|\b[àa]\b|to|bis|, ?) ?(.+?)[\[\])]?",
    re.IGNORECASE,
)
_ABOVE = re.compile(r"(?:>=?|≥|plus de|over|über|más de) ?(\d.*)|(\d.*?) ?(?:\+|et plus|and over)")
_BELOW = re.compile(r"(?:<=?|≤|moins de|under|unter|menos de) ?(\d.*)")
_NINES = re.compile(r"9{4,}")


class Periods(Dated):
    def read(self) -> None:
        self.refuse_period()
        if not self.roles.has("period_end"):
            self._split_ranges()
        self.low, self.high = self._bounds()
        self.counts = {
            role: self.numbers.counts(self.roles[role], blank_is_zero=role != "survivors")
            for role in ("count", "suspended", "survivors", "inspected")
            if self.use(role)
        }
        self.counts = self.counts or {"count": np.ones(len(self.table))}
        self.state = self.states(warn=False)
        self._heed_flags_of_exactness()
        if self.low is None:
            cause = "ends no period. If periods have starts, pass --column period_start=HEADER"
            self.table.refuse_cells(self.roles["period_end"], np.isnan(self.high), cause)
            self.entry = self.entries(self.high)
        else:
            self.require("period_start", np.isnan(self.low) & np.isnan(self.high))
            self.entry = self.entries(np.fmax(self.low, self.high))
        if self.entry is not None and self.counts.keys() != {"count"}:
            raise self.table.error("ages at entry do not go with counts of survivors")

    def _heed_flags_of_exactness(self) -> None:
        """In lifelines, an event of 1 is an exact time, and 0 any other: the bounds say which."""
        if self.low is None or not self.roles.has("state") or not is_flag(self.roles["state"]):
            return
        failed, exact = self.state == FAILED, self.low == self.high
        open_ended = np.isnan(self.high) & ~failed
        if (failed == exact).all() and (~failed & ~open_ended).any():
            self.state = np.where(open_ended, SUSPENDED, FAILED).astype(np.int8)
            self.table.notes.append(
                f"{self.roles['state']} marks only the exact times, so the bounds were followed."
            )

    def _bounds(self) -> tuple[Floats | None, Floats]:
        roles = [role for role in ("period_start", "period_end") if self.roles.has(role)]
        if len(roles) == 2 and self.roles.seen.content.get(self.roles["period_end"]) == "date":
            begins, ends = self.moments(*roles)
            return (begins - np.nanmin(begins)) / self.tick, (ends - np.nanmin(begins)) / self.tick
        bounds = []
        for role in roles:
            if any(map(_is_open, self.roles[role].values)):
                self.roles[role] = self.roles[role].rewritten(lambda t: "" if _is_open(t) else t)
            bounds.append(self.times(role))
        return bounds[0] if bounds[1:] else None, bounds[-1]

    def _split_ranges(self) -> None:
        """``0-225`` in one cell becomes a start and an end."""
        role = next((role for role in ("period", "time") if self.roles.has(role)), None)
        if role is None:
            raise self.table.error("no column ends the periods. Pass --column period_end=HEADER")
        column = self.roles[role]
        self.use(role)
        if self.roles.seen.is_numeric(column):
            self.roles["period_end"] = column
            return
        self.table.refuse_cells(column, ~column.where(_ends), "is not a period such as 0-225")
        self.roles["period_start"] = column.rewritten(lambda text: _ends(text)[0])
        self.roles["period_end"] = column.rewritten(lambda text: _ends(text)[1])

    def log(self, rows: Indices) -> Log:
        order = self.high if self.low is None else np.nan_to_num(self.low)
        rows = rows[np.argsort(order[rows], kind="stable")]
        low, high, notes = self._intervals(rows)
        self.table.refuse(rows[high < low], lambda _: "this period ends before it starts")
        count, withdrawn = self._failed_and_withdrawn(rows)
        entry = None if self.entry is None else self.entry[rows]
        ends = np.where(np.isinf(high), low, high)
        kept, left = (count > 0) | (low < high), withdrawn > 0
        failed = np.append(np.isfinite(high[kept]), np.zeros(left.sum(), bool))
        modes = self.modes_of(np.append(rows[kept], rows[left]), failed)
        low = np.append((low if entry is None else np.maximum(low, entry))[kept], ends[left])
        high = np.append(high[kept], np.full(left.sum(), np.inf))
        count = np.append(count[kept], withdrawn[left])
        entry = None if entry is None else entry[kept]
        log = separate(low, high, count, entry, modes, self.unit)
        return replace(log, ends_on_failure=not count[np.isinf(high)].any(), reading=tuple(notes))

    def _intervals(self, rows: Indices) -> tuple[Floats, Floats, list[str]]:
        high, state, notes = self.high[rows], self.state[rows], []
        if self.low is not None:
            low = np.nan_to_num(self.low[rows])
            notes += self.table.remark(
                rows[np.isnan(self.low[rows]) & (state != SUSPENDED)],
                "no start, so failed before the end",
            )
        elif "inspected" in self.counts:
            low, notes = np.zeros(len(rows)), ["Each unit was taken to be inspected only once."]
        elif self.roles.has("time"):
            low, notes = high, ["Failures were taken to be at the times given."]
        else:
            edges = np.unique(high)
            low = np.append(0, edges)[np.searchsorted(edges, high)]
            notes = ["Each period runs from the end of the one before."]
        # Where a state comes with one time only, that time is the end of the life or its bound.
        last, single = np.fmax(low, high), np.isnan(high) | (low == high)
        survived = (state == SUSPENDED) | (state == END)
        if self.roles.has("state"):
            high = np.where(np.isnan(high) & np.isin(state, (FAILED, LEFT)), low, high)
        notes += self.table.remark(
            rows[np.isnan(high) & ~survived], "no end, so taken for survivors"
        )
        low = np.where(survived, last, np.where((state == LEFT) & single, 0, low))
        return low, np.where(survived | np.isnan(high), np.inf, high), notes

    def _failed_and_withdrawn(self, rows: Indices) -> tuple[Floats, Floats]:
        counts = {role: values[rows] for role, values in self.counts.items()}
        withdrawn = counts.get("suspended", np.zeros(len(rows)))
        if "count" in self.roles and self.roles.seen.meaning(self.roles["count"]) == "tally":
            counts["count"] = np.diff(counts["count"], prepend=0)
            self.table.refuse(rows[counts["count"] < 0], lambda _: "the cumulative failures fall")
        if "count" not in counts and ("survivors" not in counts or self.low is not None):
            raise self.table.error("no column counts the failures. Pass --column count=HEADER")
        if "inspected" in counts:
            sound = counts["inspected"] - counts["count"]
            self.table.refuse(rows[sound < 0], lambda _: "more units failed than were inspected")
            return counts["count"], sound
        if "survivors" not in counts:
            return counts["count"], withdrawn
        alive = counts["survivors"]
        lost = -np.diff(alive, prepend=alive[0])
        if "count" not in counts:
            self.table.refuse(rows[lost < withdrawn], lambda _: "more survivors than before")
        count = counts.get("count", lost - withdrawn)
        gone = count + withdrawn
        if not lost.any() and gone[:-1].any():
            return count, withdrawn + np.where(rows == rows[-1], self._rest(alive[0], gone), 0)
        if np.array_equal(lost[1:], gone[1:]) and not self._are_at_start(alive, gone):
            return count, withdrawn + np.where(rows == rows[-1], alive[-1], 0)
        return count, self._withdrawn_from_risk(rows, alive, count, withdrawn)

    def _rest(self, units: float, gone: Floats) -> float:
        """The survivors of a population whose size stands on every row."""
        roles, column = self.roles, self.roles["survivors"]
        if "survivors" not in roles.chosen and roles.seen.meaning(roles["count"]) != "tally":
            raise self.table.error(
                f"{column} is the same on every row. Pass {roles.option('survivors', column)} if "
                f"these units were followed throughout, or {roles.option('inspected', column)} if "
                "each row has its own"
            )
        if units < gone.sum():
            raise self.table.error(f"the log counts more lives than the units under {column}")
        return float(units - gone.sum())

    def _are_at_start(self, alive: Floats, gone: Floats) -> bool:
        """Where the counts fit either reading, the header says which is meant."""
        either = np.array_equal(-np.diff(alive), gone[:-1]) and alive[-1] >= gone[-1]
        header = self.roles["survivors"].header
        return either and (words.says(header, "at_risk") or not words.says(header, "survivors"))

    def _withdrawn_from_risk(
        self, rows: Indices, at_risk: Floats, count: Floats, withdrawn: Floats
    ) -> Floats:
        """Units at risk at a period's start that neither fail nor start the next were withdrawn."""
        leaving = -np.diff(at_risk, append=0) - count
        stated = "suspended" in self.counts
        faulty = (leaving < withdrawn) | (stated & (leaving != withdrawn) & (rows != rows[-1]))
        column = self.roles["survivors"]
        self.table.refuse(
            rows[faulty],
            lambda _: (
                f"{column} does not follow the counts. If each row has its own units, "
                f"inspected once, pass {self.roles.option('inspected', column)}"
            ),
        )
        if not stated:
            self.table.notes.extend(
                self.table.remark(
                    rows[:-1][leaving[:-1] > 0],
                    "the units that neither failed nor went on were taken as withdrawn",
                )
            )
        return np.asarray(leaving)


def _is_open(text: str) -> bool:
    return text.lower() in OPEN_ENDS or bool(_NINES.fullmatch(text))


def _ends(text: str) -> tuple[str, ...]:
    if match := _ABOVE.fullmatch(text):
        return match[1] or match[2], ""
    if match := _BELOW.fullmatch(text):
        return "0", match[1]
    return match.groups() if (match := _RANGE.fullmatch(text)) else ()
