"""Logs that count the failures in each period."""

import re
from dataclasses import replace

import numpy as np

from simcore.formats.logs.dates import is_date
from simcore.formats.logs.labels import read_failed
from simcore.formats.logs.numbers import is_amount
from simcore.formats.logs.record import Floats, Log
from simcore.formats.logs.roles import mostly
from simcore.formats.logs.shape import Shape
from simcore.formats.logs.table import Indices

_RANGE = re.compile(r"(?:de |from )?[\[\](]?(\d.*?) ?(?:[-–—;]|\bà\b|\ba\b|to|, ) ?(.+?)[\[\])]?")
_OPEN = re.compile(r"(?:>=?|≥|plus de|over) ?(\d.*)()|(\d.*?) ?(?:\+|et plus|and over)")
_ENDLESS = ("inf", "+inf", "infinity", "infini", "∞", "+∞")


class Periods(Shape):
    def read(self) -> None:
        self.refuse_period()
        if "period_end" not in self.roles:
            self._split_ranges()
        end = self.roles["period_end"]
        if mostly(end, is_date) and self.use("period_start") and self.use("period_end"):
            begins, ends = self.dated("period_start", "period_end")
            self.low: Floats | None = (begins - np.nanmin(begins)) / self.unit_seconds
            self.high = (ends - np.nanmin(begins)) / self.unit_seconds
        else:
            cells = ["" if cell.lower() in _ENDLESS else cell for cell in end.cells]
            self.roles["period_end"] = replace(end, cells=cells)
            self.low = self.times("period_start") if "period_start" in self.roles else None
            self.high = self.times("period_end")
        if self.low is None:
            self.require("period_end", self.high)
        else:
            self.require("period_start", self.low)
        self.counts = {
            role: self.numbers.counts(self.roles[role], blank_is_zero=role != "survivors")
            for role in ("count", "suspended", "survivors")
            if self.use(role)
        }
        self.failed = np.ones(len(self.high), bool)
        if self.use("state"):
            self.failed = read_failed(self.table, self.roles["state"])

    def _split_ranges(self) -> None:
        """``0-225`` in one cell becomes a start and an end."""
        column = self.roles["period"] if "period" in self.roles else self.roles["time"]
        if mostly(column, is_amount):
            self.roles["period_end"] = column
            return
        found = [_OPEN.fullmatch(cell) or _RANGE.fullmatch(cell) for cell in column.cells]
        unread = np.array([match is None for match in found])
        self.table.refuse_cells(column, unread, "is not a period such as 0-225")
        starts = [match[1] or match[3] for match in found if match]
        self.roles["period_start"] = replace(column, cells=starts)
        self.roles["period_end"] = replace(column, cells=[m[2] or "" for m in found if m])

    def log(self, rows: Indices) -> Log:
        rows = rows[np.argsort((self.high if self.low is None else self.low)[rows], kind="stable")]
        high = np.where(self.failed[rows] & ~np.isnan(self.high[rows]), self.high[rows], np.inf)
        low = np.append(0, self.high[rows][:-1]) if self.low is None else self.low[rows]
        notes = ["Each period runs from the end of the one before."] if self.low is None else []
        self.table.refuse(rows[high < low], lambda _: "this period ends before it starts")
        count, withdrawn = self._failed_and_withdrawn(rows)
        ends = np.where(np.isinf(high), low, high)
        if "suspended" in self.counts and self.low is None:
            low, notes = high, ["Failures were taken to be at the times given."]
        notes += self.table.remark(rows[np.isinf(high)], "no end, so taken for survivors")
        kept, left = (count > 0) | (low < high), withdrawn > 0
        low = np.append(low[kept], ends[left])
        high = np.append(high[kept], np.full(left.sum(), np.inf))
        count = np.append(count[kept], withdrawn[left])
        failed = np.isfinite(high)
        return Log(
            shape="periods" if (low < high)[failed].any() else "states",
            time_unit=self.unit,
            low=low,
            high=high,
            count=count,
            up_time=float(np.where(failed, (low + high) / 2, low) @ count),
            failures=int(count[failed].sum()),
            ends_on_failure=not count[~failed].any(),
            reading=tuple(notes),
        )

    def _failed_and_withdrawn(self, rows: Indices) -> tuple[Floats, Floats]:
        counts = {role: values[rows] for role, values in self.counts.items()}
        withdrawn = counts.get("suspended", np.zeros(len(rows)))
        if "survivors" not in counts:
            return counts["count"], withdrawn
        alive = counts["survivors"]
        lost = -np.diff(alive, prepend=alive[0])
        if "count" not in counts:
            if self.low is not None:
                raise self.table.error("no column counts the failures. Pass --column count=HEADER")
            self.table.refuse(rows[lost < withdrawn], lambda _: "more survivors than before")
        count = counts.get("count", lost - withdrawn)
        gone = count + withdrawn
        if np.array_equal(lost[1:], gone[1:]):
            left = alive[-1]
        else:  # the survivors are counted at each period's start
            self.table.refuse(
                rows[1:][lost[1:] != gone[:-1]], lambda _: "the survivors do not follow the counts"
            )
            left = max(alive[-1] - gone[-1], 0)
        return count, withdrawn + np.where(rows == rows[-1], left, 0)
