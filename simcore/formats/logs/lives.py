"""Logs of times: between failures, or with a state and a quantity."""

from dataclasses import replace

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.dates import is_date
from simcore.formats.logs.labels import read_failed, read_kinds
from simcore.formats.logs.record import Floats, Log
from simcore.formats.logs.roles import mostly
from simcore.formats.logs.shape import Shape, join_runs, totals_by_kind
from simcore.formats.logs.table import Indices, Mask
from simcore.model.errors import ModelError

_FEWEST_SUMMED = 3


class Lives(Shape):
    def read(self) -> None:
        self.refuse_period()
        self.failed = ~self._take_plus_signs()
        self.values = self.times("time")
        self.require("time", self.values)
        if self.use("state"):
            self.failed &= read_failed(self.table, self.roles["state"])
        self.repairs, self.outages = self.durations("repair"), self.durations("downtime")
        self.kinds = read_kinds(self.table, self.roles["kind"]) if self.use("kind") else None
        self.when = self._dates()
        self._refuse_bare_total()
        self.count = np.ones(len(self.values))
        if self.repairs is not None or self.outages is not None or self._is_up_time():
            self.refuse_tallies(
                "failures share one running time, which may be their sum. "
                "If each of them lasted that long, pass --column quantity=HEADER",
                unless="quantity",
            )
        if self.use("quantity"):
            self.count = self.numbers.counts(self.roles["quantity"])

    def _is_up_time(self) -> bool:
        return "state" not in self.roles and words.is_up_time(self.roles["time"].header)

    def _take_plus_signs(self) -> Mask:
        """``500+`` is the usual mark of a life that had not ended."""
        column = self.roles["time"]
        marked = np.array([cell.endswith("+") for cell in column.cells])
        if marked.any():
            cells = [c[:-1].strip() if c.endswith("+") else c for c in column.cells]
            self.roles["time"] = replace(column, cells=cells)
            self.table.notes.append("A time that ends in + was taken for a suspension.")
        return marked

    def _dates(self) -> Floats | None:
        if "stop" not in self.roles or not mostly(self.roles["stop"], is_date):
            return None
        try:
            (when,) = self.dated("stop")
        except ModelError:  # the times are enough, and the column is reported as not used
            return None
        return when if not np.isnan(when).any() and self.use("stop") else None

    def _refuse_bare_total(self) -> None:
        values, columns = self.values, self.table.columns
        if len(values) <= _FEWEST_SUMMED or not np.isclose(values[-1], values[:-1].sum(), 1e-9, 0):
            return
        last = np.array([len(values) - 1])
        others = [other for other in (self.repairs, self.outages) if other is not None]
        summed = any(other[-1] and np.isclose(other[-1], other[:-1].sum()) for other in others)
        if summed or any(column.cells[-2] and not column.cells[-1] for column in columns):
            self.table.refuse(last, lambda _: "this looks like a total. Label it Total")
        self.table.notes.extend(self.table.remark(last, "used, though the sum of the rows above"))

    def log(self, rows: Indices) -> Log:
        notes: list[str] = []
        if self.when is not None:
            rows = rows[np.argsort(self.when[rows], kind="stable")]
        notes += self.table.remark(rows[self.count[rows] == 0], "a quantity of 0")
        rows = rows[self.count[rows] > 0]
        low, failed, count = self.values[rows], self.failed[rows], self.count[rows]
        states = "state" in self.used or "quantity" in self.used or not failed.all()
        outages = self.repairs if self.outages is None else self.outages
        repairs = self.outages if self.repairs is None else self.repairs
        by_kind = {}
        if self.kinds is not None:
            failed = failed & (self.kinds[rows] == 0)
            if outages is not None:
                by_kind = totals_by_kind(self.kinds[rows], outages[rows] * count)
        failures = rows[failed]
        if outages is not None:
            failures = np.repeat(failures, count[failed].astype(int))
        if self.kinds is not None and not states:
            lives, rest = join_runs(low, failed)
            low = np.append(lives, [rest] if rest else [])
            failed, count = np.arange(len(low)) < len(lives), np.ones(len(low))
        in_order = not states or (
            outages is not None and bool((count == 1).all() and failed[:-1].all())
        )
        return Log(
            shape="states" if states else "times",
            time_unit=self.unit,
            low=low,
            high=np.where(failed, low, np.inf),
            count=count,
            in_order=in_order,
            repairs=self.known(repairs, failures, notes),
            outages=self.known(outages, failures, notes),
            stops_by_kind=by_kind,
            up_time=float(low @ count),
            failures=int(count[failed].sum()),
            ends_on_failure=bool(failed.any() and low[~failed].max(initial=0) <= low[failed].max())
            if states and not in_order
            else bool(failed.all()),
            reading=tuple(notes),
        )
