"""The sheets beside the list: Settings, Crews, Spares, Tanks and Shutdowns."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from simcore.formats.equipment.cells import NoUnitError, Volume
from simcore.formats.equipment.draft import Draft
from simcore.formats.equipment.fields import FIELDS
from simcore.formats.equipment.plant import block_name
from simcore.formats.equipment.rows import Record
from simcore.formats.equipment.sheets import Sheet
from simcore.formats.equipment.words import sense_of
from simcore.formats.tables.units import unit_named
from simcore.model.errors import did_you_mean
from simcore.model.units import hours_in

STUDY = ("author", "date", "revision")
_DAY, _WEEK = 24, 7


def read_settings(draft: Draft, sheet: Sheet) -> Record:
    """All go into the draft but the demand, whose meaning depends on the list."""
    [(row, units)] = sheet.records(draft.cells, ("Time unit", "Flow unit")).items()
    time_unit = units.get("Time unit")
    if time_unit and not hours_in(time_unit) and hours_in(unit_named(time_unit)):
        time_unit = unit_named(time_unit)
    draft.cells.time_unit, draft.cells.flow_unit = time_unit, units.get("Flow unit")
    record = _records(draft, sheet)[row]
    keys = _keys(sheet, record, but=("Time unit", "Flow unit", "Demand"))
    study = {key: keys.pop(key) for key in STUDY if key in keys}
    draft.fields |= keys | ({"study": study} if study else {})
    draft.origins |= {(one.key,): (sheet, row) for one in FIELDS[sheet.kind].values()}
    return record


def _records(draft: Draft, sheet: Sheet) -> dict[int, Record]:
    """As in a model file, a time with no unit is in hours. A warning says so."""
    for title, header in sheet.headers.items():
        if FIELDS[sheet.kind][title].kind == "time" and not header.unit:
            bare = [row for row in sheet.rows if _lacks_unit(draft, sheet.cell(row, title))]
            sheet.warn(bare, title, "this time has no unit, and is taken to be in hours")
            sheet.headers[title] = header._replace(unit="h" * bool(bare))
    return sheet.records(draft.cells)


def _lacks_unit(draft: Draft, cell: str) -> bool:
    try:
        draft.cells.time(cell, "")
    except ValueError as error:
        return isinstance(error, NoUnitError)
    return False


def _keys(sheet: Sheet, record: Record, but: tuple[str, ...] = ()) -> dict[str, Any]:
    fields = FIELDS[sheet.kind]
    given = ((title, value) for title, value in record.items() if value is not None)
    return {
        fields[title].key: value for title, value in given if fields[title].key and title not in but
    }


def _named(draft: Draft, sheet: Sheet, *needed: str) -> Iterator[tuple[str, int, Record]]:
    first, rows = next(iter(FIELDS[sheet.kind])), dict[str, int]()
    for row, record in _records(draft, sheet).items():
        if not record or sense_of(record.get(first) or "") == "total":
            continue
        for title in (first, *needed):
            if record.get(title) is None:
                what = f"no {title}" if title != first else f"no name under {title}"
                raise sheet.error(row, title, f"this row has {what}")
        if rows.setdefault(name := record[first], row) != row:
            raise sheet.error(
                row, first, f"'{name}' is in row {sheet.grid.numbers[rows[name]]} too"
            )
        draft.origins[sheet.kind.lower(), name] = sheet, row
        yield name, row, record


def add_crews(draft: Draft, sheet: Sheet) -> None:
    crews = draft.fields["crews"] = {}
    for name, row, record in _named(draft, sheet, "Size"):
        crew = _keys(sheet, record, but=("Shift start",))
        start, end, days = map(record.get, ("Shift start", "Shift end", "Days a week"))
        if (start is None) != (end is None) or (start is not None and start == end):
            raise sheet.error(row, "Shift end", "a shift needs a start, and an end that differs")
        if days is not None and not 0 < days <= _WEEK:
            raise sheet.error(row, "Days a week", f"must be from 1 to {_WEEK}, got {days}")
        if start is not None or days not in (None, _WEEK):
            if not (hours := hours_in(draft.cells.time_unit or "h")):
                raise sheet.error(row, "Shift start", "shifts need a Time unit such as h")
            crew["shifts"] = shifts_of(
                start or 0, _DAY if end is None else end, days or _WEEK, hours
            )
        if crew["size"] < 1:
            raise sheet.error(row, "Size", f"must be at least 1, got {crew['size']}")
        crews[name] = crew if len(crew) > 1 else crew["size"]


def shifts_of(start: float, end: float, days: int, hours: Fraction) -> dict[str, Any]:
    """The week starts at time zero, with its working days. ``hours`` make the unit of time."""
    days, every = (1, _DAY) if days == _WEEK else (days, _WEEK * _DAY)
    end += _DAY * (end <= start)
    windows = [(day * _DAY + start, day * _DAY + end) for day in range(days)]
    if end > every:
        windows = [(0, end - every), *([(start, every)] if start < every else [])]
    scaled = tuple(tuple(float(Fraction(time) / hours) for time in one) for one in windows)
    return {"every": float(every / hours), "windows": scaled}


def add_spares(draft: Draft, sheet: Sheet) -> None:
    pools = _named(draft, sheet, "Stock", "Lead time")
    draft.fields["spares"] = {name: _keys(sheet, record) for name, _, record in pools}


def add_shutdowns(draft: Draft, sheet: Sheet, places: dict[str, int]) -> None:
    shutdowns = draft.fields["shutdowns"] = {}
    for name, row, record in _named(draft, sheet, "Duration"):
        if record.get("Every") is None and record.get("First") is None:
            raise sheet.error(row, "Every", "this row has no Every, nor a First for a single stop")
        shutdowns[name] = _keys(sheet, record, but=("Stops",))
        if (text := record.get("Stops")) and (text in places or sense_of(text) != "all"):
            names = [_known(sheet, row, "Stops", one, places) for one in _split(text, places)]
            blocks = ((one, block_name(one, draft.fields["components"])) for one in names)
            shutdowns[name]["of"] = [b if b in draft.fields["blocks"] else a for a, b in blocks]


def _split(text: str, known: dict[str, int], marks: str = "\n;,") -> list[str]:
    if (name := " ".join(text.split())) in known or not marks:
        return [name] if name else []
    return [name for part in re.split(marks[0], text) for name in _split(part, known, marks[1:])]


def _known(sheet: Sheet, row: int, title: str, name: str, places: dict[str, int]) -> str:
    alike = (one for one in places if one.casefold() == name.casefold())
    if (found := name if name in places else next(alike, None)) is None:
        cause = f"the list has no system or tag '{name}'.{did_you_mean(name, places)}"
        raise sheet.error(row, title, cause)
    return found


def read_tanks(draft: Draft, sheet: Sheet) -> list[tuple[str, int, Record]]:
    return list(_named(draft, sheet, "Volume"))


def add_tanks(
    draft: Draft, sheet: Sheet, tanks: list[tuple[str, int, Record]], places: dict[str, int]
) -> None:
    series = draft.fields["structure"]["series"]
    origins = [draft.origins.pop(("structure", "series", at), None) for at in range(len(series))]
    # A tank stands half a place after or before a system.
    items = [
        (float(at), item, origin)
        for at, (item, origin) in enumerate(zip(series, origins, strict=True))
    ]
    for name, row, record in tanks:
        sides = {
            places[_known(sheet, row, title, record[title], places)] + step
            for title, step in (("After", 0.5), ("Before", -0.5))
            if record.get(title)
        }
        if len(sides) != 1:
            cause = "After and Before are not next to one another in the list"
            advice = "Name the system that fills it in the column After"
            raise sheet.error(
                row, "After", cause if sides else f"where does '{name}' stand? {advice}"
            )
        items.append((sides.pop(), {"tank": _tank(draft, sheet, row, record)}, (sheet, row)))
    items.sort(key=lambda item: item[0])
    series[:] = [item for _, item, _ in items]
    draft.origins |= {("structure", "series", at): one for at, (*_, one) in enumerate(items) if one}


def _tank(draft: Draft, sheet: Sheet, row: int, record: Record) -> dict[str, Any]:
    tank: dict[str, Any] = {"name": record["Tank"]}
    for title in ("Volume", "Start"):
        volume: Volume | None = record.get(title)
        if volume is None:
            continue
        whole = {"amount": 1, "time": draft.demand, "share": tank.get("volume")}[volume.kind]
        if whole is None:
            cause = "a time needs a Demand in the sheet Settings" if volume.kind == "time" else ""
            raise sheet.error(row, title, cause or "give an amount or a time, not a percentage")
        tank[title.lower()] = float(volume.amount * Fraction(whole))
    if record["Volume"].kind == "amount" and draft.full_flow and not draft.cells.flow_unit:
        hours = f"{tank['volume'] / (draft.demand or 100):g} {draft.cells.time_unit or 'h'}"
        cause = f"flows are in per cent, so this meets the demand for {hours}. If so, write that"
        sheet.warn([row], "Volume", cause)
    flows = (title for title in ("Fill", "Draw") if record.get(title))
    return tank | {title.lower(): float(draft.flow(record[title])) for title in flows}
