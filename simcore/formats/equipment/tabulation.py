"""From a model to the rows of each sheet."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from simcore.formats.equipment.arrangement import Arrangement, read_arrangement
from simcore.formats.equipment.cells import per_time
from simcore.formats.equipment.fields import EQUIPMENT, FIELDS, SETTINGS
from simcore.formats.equipment.grids import letters
from simcore.formats.equipment.other_sheets import shifts_of
from simcore.formats.equipment.outline import Outline, Redundancy, Stretch
from simcore.formats.equipment.rows import Record
from simcore.model.component import Component, Mode, components_by_mode
from simcore.model.crews import Shifts
from simcore.model.errors import KeyPath, error_at
from simcore.model.laws import Exponential, Fixed, Law, Weibull
from simcore.model.structure import KOfN, Majority, Standby
from simcore.model.system import System, component_named, crews_of, demand_of
from simcore.model.units import hours_in
from simcore.model.value import given_fields

_FULL = 100


class Tabulation:
    """Each sheet as records by the titles of ``FIELDS``, with None for an empty cell."""

    def __init__(self, system: System, *, in_hours: bool) -> None:
        self.system, self.outline = system, Outline(system)
        self.time_unit = "h" if in_hours else system.time_unit or "h"
        self._scale = hours_in(system.time_unit) or 1 if in_hours else 1
        self.demand = steps.peak if (steps := demand_of(system)) else None
        self._components = {tag: component_named(system, tag) for tag in self.outline.tags}
        items = (item for stretch in self.outline.stretches for item in stretch.items)
        self.has_percentages = (
            self.demand == _FULL
            and all(one.capacity for one in self._components.values())
            and any(isinstance(item, Redundancy) and self._in_percent(item) for item in items)
        )
        # Flows in t/d would be read as flows to convert.
        is_label = per_time(system.flow_unit, self.time_unit)[1] == 1
        self.flow_unit = system.flow_unit if is_label else None
        self.sheets: dict[str, list[Record]] = {
            EQUIPMENT: self._equipment(),
            SETTINGS: [self._settings()],
            "Crews": list(self._crews()),
            "Spares": list(self._spares()),
            "Tanks": list(self._tanks()),
            "Shutdowns": list(self._shutdowns()),
        }

    def _time(self, time: float | None, power: int = 1) -> float | None:
        if time is None or self._scale == 1:
            return time
        return float(Fraction(repr(time)) * Fraction(self._scale) ** power)

    def _fixed(self, law: Law | None, path: KeyPath) -> float | None:
        if law is not None and not isinstance(law, Fixed):
            raise error_at(path, f"a list holds a fixed time here, and no {law.key} law")
        return self._time(law.value) if law else None

    def _equipment(self) -> list[Record]:
        records = [row for stretch in self.outline.stretches for row in self._stretch(stretch)]
        for title, word, evidence in (("System", "n/a", ()), ("MTTR", "never", ("Test interval",))):
            if any(one.get(key) is not None for one in records for key in (title, *evidence)):
                for record in (one for one in records if one.get(title) is None):
                    record[title] = word
        return records

    def _stretch(self, stretch: Stretch) -> Iterator[Record]:
        has_trains = any(isinstance(item, Redundancy) for item in stretch.items)
        for item in stretch.items:
            if isinstance(item, str):
                place = {"System": stretch.name, "Train": "common" if has_trains else None}
                yield from (place | row for row in self._tag(item, _FULL))
                continue
            once, arrangement = self._redundancy(item)
            share = arrangement.percentage or Fraction(_FULL, arrangement.need or 1)
            for number, train in enumerate(item.trains):
                for row in (row for tag in train for row in self._tag(tag, float(share))):
                    yield {"System": stretch.name, "Train": letters(number)} | once | row
                    once = {}

    def _in_percent(self, group: Redundancy) -> str | None:
        """Such as 3x50%, if that says what its trains pass and how many run."""
        if isinstance(group.block, KOfN | Majority):
            return None
        capacity = min(self._components[tag].capacity or 0 for tag in group.trains[0])
        for spelt in (f"{Decimal(f'{capacity:.9g}'):f}", f"{int(10 * capacity) / 10}"):
            if 1 <= capacity <= 10 * _FULL:
                found = read_arrangement(text := f"{len(group.trains)}x{spelt}%")
                runs = not isinstance(group.block, Standby) or found.running(_FULL) == group.need
                if runs and float(found.percentage or 0) == capacity:
                    return text
        return None

    def _redundancy(self, group: Redundancy) -> tuple[Record, Arrangement]:
        text = self._in_percent(group) if self.has_percentages else None
        text, record = text or f"{group.need}oo{len(group.trains)}", {}
        if isinstance(block := group.block, Standby):
            if block.dormancy not in (0, 1):
                raise error_at((*group.path, "dormancy"), "a list holds cold or hot standby only")
            text += " hot standby" if block.dormancy else " standby"
            record = {
                "Switch success": given_fields(block).get("switch_success"),
                "Switch delay": self._fixed(block.switch_delay, (*group.path, "switch_delay"))
                or None,
                "Revert": block.revert,
            }
        return {"Arrangement": text} | record, read_arrangement(text)

    def _tag(self, tag: str, usual_capacity: float) -> Iterator[Record]:
        whole = self._components[tag]
        path = ("components", tag if tag in self.system.components else tag.rpartition(".")[0])
        capacity: float | str | None = whole.capacity
        if self.has_percentages:
            capacity = None if capacity == usual_capacity else f"{capacity!r}%".replace(".0%", "%")
        for name, part in (components_by_mode(whole) if whole.modes else {"": whole}).items():
            mode: Mode | None = (whole.modes or {}).get(name)
            yield self._mode(part, (*path, "modes", name) if mode else path) | {
                "Tag": tag,
                "Capacity": capacity,
                "Failure mode": name or None,
                "Output": (mode and mode.output) or None,
                "Output in repair": (mode and mode.output_in_repair) or None,
            }

    def _mode(self, part: Component, path: KeyPath) -> Record:
        record: Record = {
            "Description": part.description,
            "Source": part.source,
            "Delay": self._fixed(part.logistic_delay, (*path, "logistic_delay")) or None,
            "Crew": part.crew,
            "Crew priority": part.priority or None,
            "Spare": part.spare,
            "Repair cost": (part.costs and part.costs.repair) or None,
        }
        match part.life:
            case Exponential() as life:
                record |= {"Rate": self._time(life.rate, -1), "MTBF": self._time(life.mean)}
            case Weibull(location=0) as life:
                record |= {"Shape": life.shape, "Scale": self._time(life.scale)}
            case _:
                cause = "a list holds an exponential life, or a Weibull life with no location"
                raise error_at((*path, "life"), cause)
        match part.repair:
            case Exponential() as repair if repair.rate != 0:
                record["MTTR"] = self._time(repair.scale)
            case Fixed() as repair:
                record |= {"MTTR": self._time(repair.value), "Repair law": "fixed"}
            case Law() as repair:
                cause = (
                    f"a list holds a fixed repair or one with an MTTR, and no such {repair.key} law"
                )
                raise error_at((*path, "repair"), cause)
        if test := part.inspection:
            if test.start != test.every:
                raise error_at((*path, "inspection", "first"), "a list cannot stagger inspections")
            if part.costs and part.costs.inspection:
                raise error_at(
                    (*path, "costs", "inspection"), "a list has no price for inspections"
                )
            record["Test interval"] = self._time(test.every)
        return record

    def _settings(self) -> Record:
        keys = given_fields(self.system) | (given_fields(s) if (s := self.system.study) else {})
        keys |= {"time_unit": self.time_unit, "flow_unit": self.flow_unit, "demand": self.demand}
        return {title: keys.get(one.key) for title, one in FIELDS[SETTINGS].items()}

    def _crews(self) -> Iterator[Record]:
        for name, crew in crews_of(self.system).items():
            call_out = self._fixed(crew.call_out, ("crews", name, "call_out"))
            shifts = self._shifts(crew.shifts, ("crews", name, "shifts")) if crew.shifts else {}
            yield {"Crew": name, "Size": crew.size, "Call-out": call_out} | shifts

    def _shifts(self, shifts: Shifts, path: KeyPath) -> Record:
        if hours := hours_in(self.time_unit):
            windows = sorted(shifts.windows)
            first, last = (
                [round(float(time * hours), 9) for time in one] for one in (windows[0], windows[-1])
            )
            for start, end in ((first[0], first[1]), (last[0], first[1])):
                for days in range(7, 0, -1):
                    end -= 24 * (end > 24)
                    made = shifts_of(start, end, days, hours)
                    if start != end and made == {"every": shifts.every, "windows": tuple(windows)}:
                        return {"Shift start": start, "Shift end": end, "Days a week": days}
        raise error_at(path, "a list holds one shift a day, on the first days of each week")

    def _spares(self) -> Iterator[Record]:
        for name, pool in self.system.spares.items():
            lead_time = self._fixed(pool.lead_time, ("spares", name, "lead_time"))
            yield {"Spare": name, "Stock": pool.stock, "Lead time": lead_time}

    def _tanks(self) -> Iterator[Record]:
        stretches = self.outline.stretches
        sides = [("Before", stretches[0], self.outline.first_tanks)]
        for side, stretch, tanks in [*sides, *(("After", one, one.tanks) for one in stretches)]:
            for tank in tanks:
                keys: dict[str, Any] = given_fields(tank)
                record = {title: keys.get(one.key) for title, one in FIELDS["Tanks"].items()}
                yield record | {side: stretch.name or stretch.items[0]}

    def _shutdowns(self) -> Iterator[Record]:
        systems = {stretch.name for stretch in self.outline.stretches}
        for name, one in self.system.shutdowns.items():
            path = ("shutdowns", name)
            stops = [
                stopped
                for entry in one.of or ()
                for stopped in ([entry] if entry in systems else self.outline.tags_under(entry))
            ]
            if other := next((s for s in stops if s not in systems | self.outline.tags), None):
                raise error_at((*path, "of"), f"'{other}' is no system or tag of the list")
            yield {
                "Shutdown": name,
                "Every": one.every,
                "First": one.first,
                "Duration": self._fixed(one.duration, (*path, "duration")),
                "Stops": ("\n" if ";" in "".join(stops) else "; ").join(stops) or None,
                "Renews": one.renews or None,
                "Cost": one.cost or None,
            }
