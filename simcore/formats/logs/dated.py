"""Columns of moments, which are dates or readings of a clock or meter, and the observed period."""

from functools import cached_property

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.evidence import COMPACT_CLOCK, COMPACT_DATE, are_serials
from simcore.formats.logs.shape import Shape
from simcore.formats.tables.dates import DAY, Stamps, is_date, order_shown, zone_offset
from simcore.formats.tables.numbers import Numbers, is_amount
from simcore.formats.tables.table import Column, Floats, Table
from simcore.formats.tables.units import bracketed, factor
from simcore.model.units import SECONDS

_SERIAL_OF_1970 = 25_569
_UNIX_TIMES = (1e8, 4e9)


class Dated(Shape):
    """Moments are kept in ticks: seconds for dates, so that their differences are exact."""

    calendar = False
    order: str | None = None
    zones: tuple[float, float] = (0, 0)
    """How far the first and the last date of the log are ahead of UTC."""

    @cached_property
    def tick(self) -> int:
        if not self.calendar:
            return 1
        self.unit = self.unit or "h"
        if self.unit not in SECONDS:
            raise self.table.error(f"dates cannot be put in {self.unit}")
        return SECONDS[self.unit]

    def moments(self, *roles: str) -> list[Floats]:
        """The columns of these roles, each with its column of times of day if it has one."""
        first = self.roles[roles[0]]
        if words.unit_of(first.header) is None and first.mostly(COMPACT_DATE.fullmatch):
            columns = [self.roles[role].rewritten(_with_hyphens) for role in roles]
            moments = self._dates(columns)
        elif first.mostly(is_date) or (self.roles.is_dated() and not first.mostly(is_amount)):
            moments = self._dates([self.roles[role] for role in roles])
        else:
            moments = self._numbers(roles)
        for role in roles:
            self.use(role)
        if not self.calendar:
            return moments
        moments = [self.at_time_of_day(m, role) for m, role in zip(moments, roles, strict=True)]
        for column in self.roles.free("zone", None, content="label", test=_names_zones)[:1]:
            self.used.append(("zone", column))
            ahead = np.array([zone_offset(text) or 0 for text in column.each_text()])[column.codes]
            self.zones = ahead[np.nanargmin(moments[0])], ahead[np.nanargmax(moments[0])]
            return [local - ahead for local in moments]
        zones = [_zone_in(self.roles[role].header) for role in roles]
        if None in zones or self.zones != (0, 0):
            return moments
        return list(np.array(moments) - np.subtract.outer(np.array(zones), np.array(zones[:1])))

    def is_regular(self, moments: Floats) -> bool:
        """Whether the rows come by the day, the shift or the week, and not by the stop."""
        steps = np.concatenate([np.diff(np.sort(moments[rows])) for rows in self.machines.values()])
        if len(steps) < 2:
            return False
        usual = np.median(steps)
        even = (np.abs(steps - usual) <= usual / 9).mean() > 0.5  # months differ by a ninth
        if not self.calendar or usual > DAY:
            return bool(even and (usual == 1 or usual / DAY in (7, 28, 29.5, 30, 30.5, 31)))
        return bool(even or not (steps % DAY).any())

    def _dates(self, columns: list[Column]) -> list[Floats]:
        stamps = [Stamps(self.table, column) for column in columns]
        self.order = self.options.get("dates") or order_shown(stamps)
        moments = [each.seconds(self.order) for each in stamps]
        if self.order and any(each.either_order.any() for each in stamps):
            self.table.notes.append(f"Dates were read {self.order}.")
        self.calendar = True
        return [self._in_utc(*pair) for pair in zip(moments, stamps, strict=True)]

    def _in_utc(self, moments: Floats, stamps: Stamps) -> Floats:
        if np.isnan(stamps.ahead).all():
            return moments
        ahead = stamps.offsets()
        zoned = np.flatnonzero(~np.isnan(ahead + moments))
        zoned = zoned[np.argsort(moments[zoned], kind="stable")]
        if not len(zoned):
            return moments
        self.zones = ahead[zoned[0]], ahead[zoned[-1]]
        # A date with no zone is in that of the next date that has one.
        nearest = np.searchsorted(moments[zoned], moments).clip(max=len(zoned) - 1)
        return np.asarray(moments - np.where(np.isnan(ahead), ahead[zoned[nearest]], ahead))

    def _numbers(self, roles: tuple[str, ...]) -> list[Floats]:
        moments = [self.times(role) for role in roles]
        first = self.roles[roles[0]]
        if words.unit_of(first.header) or roles[0] in ("meter", "cumulative"):
            return moments
        if are_serials(moments[0]):
            self.table.notes.append(f"{first} was taken for a spreadsheet's day numbers.")
            self.calendar = True
            return [np.round((days - _SERIAL_OF_1970) * DAY) for days in moments]
        for scale in (1, 1000):
            if (
                (moments[0] > scale * _UNIX_TIMES[0]) & (moments[0] < scale * _UNIX_TIMES[1])
            ).all():
                self.table.notes.append(f"{first} was taken for Unix times.")
                self.calendar = True
                return [values / scale for values in moments]
        return moments

    def at_time_of_day(self, days: Floats, role: str) -> Floats:
        if not self.use(f"{role}_time"):
            return days
        column = self.roles[f"{role}_time"]
        if column.mostly(COMPACT_CLOCK.fullmatch):
            column = column.rewritten(lambda text: COMPACT_CLOCK.sub(r"\1:\2:\3", text))
        stamps = Stamps(self.table, column, clock=True)
        clock = stamps.time_of_day()
        if role in self.roles:  # SAP writes 00:00:00 beside a date that is empty
            missing = np.where(np.isnan(days), clock > 0, np.isnan(clock))
            self.table.refuse_cells(column, missing, "does not go with the date")
        return self._in_utc(days // DAY * DAY + clock, stamps)

    def period(self) -> tuple[float | None, float | None]:
        """The moments of ``--start`` and ``--end``."""
        given = {"--start": self.options.get("start"), "--end": self.options.get("end")}
        columns = [Column.of(k, [str(value)]) for k, value in given.items() if value is not None]
        table = Table("options", columns, np.array([1]))
        moments = {}
        if self.calendar:
            stamps = [Stamps(table, column) for column in columns]
            order = self.options.get("dates") or order_shown(stamps) or self.order
            for each in stamps:
                zone = self.zones[each.column.header == "--end"]
                moments[each.column.header] = each.seconds(order) - np.nan_to_num(
                    each.offsets(), nan=zone
                )
        for column in columns:
            if not self.calendar:
                table.refuse_cells(column, ~column.where(is_amount), "is not a number")
                values, unit = Numbers(table, None, columns).amounts(column)
                moments[column.header] = values * (factor(unit, self.unit) or 1)
            table.refuse_cells(column, np.isnan(moments[column.header]), "is not a date")
        start, end = (float(moments[flag][0]) if flag in moments else None for flag in given)
        if start is not None and end is not None and end <= start:
            raise self.table.error("--end must come after --start")
        return start, end


def _zone_in(header: str) -> float | None:
    return next((zone for zone in map(zone_offset, bracketed(header)) if zone is not None), None)


def _names_zones(column: Column) -> bool:
    return len(column.values) > 1 and None not in map(zone_offset, column.values)


def _with_hyphens(text: str) -> str:
    """``20250113`` is a date, and ``202501130800`` a date and a time."""
    if text == "00000000":
        return ""
    if not (match := COMPACT_DATE.fullmatch(text)):
        return text
    return "{}-{}-{} {}:{}:{}".format(*match.groups("00"))
