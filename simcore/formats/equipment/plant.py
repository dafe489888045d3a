"""From the tags of the list to the model's components, blocks and structure."""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from simcore.formats.equipment.arrangement import Arrangement
from simcore.formats.equipment.draft import Draft
from simcore.formats.equipment.fields import EQUIPMENT, FIELDS
from simcore.formats.equipment.rows import LIVES, OF_SYSTEMS, Record, Tag, once
from simcore.formats.equipment.sheets import Sheet
from simcore.formats.equipment.words import spelling_of
from simcore.formats.tables.table import quote
from simcore.model.errors import ModelError, Problem, listing

ONLY_MODE = "failure"
"""The name of a tag's only mode where it has none, and must have one to hold an Output."""
OUTPUTS = ("Output", "Output in repair")
_AS_THEY_ARE = ("Delay", "Crew", "Crew priority", "Spare", *OUTPUTS)
_NEED_A_REPAIR = ("Delay", "Crew", "Spare", "Repair cost", "Output in repair")
_WAITS = ("Delay", "Crew", "Spare", "Test interval", "Output in repair")
_KEYS = {title: one.key for title, one in FIELDS[EQUIPMENT].items()}
_ROUNDING = 0.02


@dataclass
class Group:
    """A system, or the tags in trains that have none."""

    name: str | None
    tags: list[Tag]
    records: dict[int, Record]
    trains: dict[str, list[str]]
    arrangement: Arrangement | None
    row: int
    """That of its arrangement, or else its first."""

    def __str__(self) -> str:
        return f"the system '{self.name}'" if self.name else "the list"


def groups_of(sheet: Sheet, tags: list[Tag]) -> list[Group]:
    members: dict[object, list[Tag]] = defaultdict(list)
    for tag in tags:
        members[tag.system or (None if tag.train else tag.row)].append(tag)
    return [_group(sheet, tags) for tags in members.values()]


def _group(sheet: Sheet, tags: list[Tag]) -> Group:
    trains = defaultdict(list)
    for tag in tags:
        if tag.train:
            trains[tag.train].append(tag.name)
    records = {row: record for tag in tags for row, record in tag.records.items()}
    group = Group(tags[0].system, tags, records, dict(trains), None, tags[0].row)
    group.row, group.arrangement = once(sheet, records, "Arrangement", str(group))
    count, written = len(trains), quote(sheet.cell(group.row, "Arrangement"))
    has = f"{group} has {count} train{'s' * (count != 1)} ({listing(list(trains))})"
    if group.arrangement is None and count > 1:
        like = f"{count}x100%, {count}x100% standby or {count - 1}oo{count}"
        raise sheet.error(group.row, "Arrangement", f"{has} and no Arrangement. Give one: {like}")
    if group.arrangement and (group.arrangement.trains or max(count, 2)) != max(count, 1):
        has = has if count else f"{group} has none. Name each tag's train in the column Train"
        cause = f"{written} is for {group.arrangement.trains or 'several'} trains, and {has}"
        raise sheet.error(group.row, "Arrangement", cause.replace(" 1 trains,", " 1 train,"))
    return group


def add_components(draft: Draft, sheet: Sheet, groups: list[Group]) -> None:
    components, problems = {}, list[Problem]()
    capacities = {
        tag.name: (tag, _capacity(draft, sheet, one, tag)) for one in groups for tag in one.tags
    }
    for tag, capacity in sorted(capacities.values(), key=lambda pair: pair[0].row):
        try:
            components[tag.name] = _component(draft, sheet, tag) | {"capacity": capacity}
        except ModelError as error:
            problems += error.problems
    if problems:
        raise ModelError(*problems)
    draft.fields["components"] = components
    _warn_of_slips(
        sheet, {r: one for tag, _ in capacities.values() for r, one in tag.modes.items()}
    )


def _capacity(draft: Draft, sheet: Sheet, group: Group, tag: Tag) -> float | None:
    if own := once(sheet, tag.records, "Capacity", f"'{tag.name}'")[1]:
        return float(draft.flow(own))
    if draft.full_flow is None:
        return None
    share, arrangement = Fraction(1), group.arrangement
    if arrangement and (tag.train or not group.trains):
        share = (
            arrangement.percentage / 100
            if arrangement.percentage
            else share / (arrangement.need or 1)
        )
    return float(draft.full_flow * share)


def _component(draft: Draft, sheet: Sheet, tag: Tag) -> dict[str, Any]:
    rows: dict[str | None, int] = {}
    spellings: dict[str, str] = {}
    records = tag.modes or {tag.row: tag.records[tag.row]}
    for row, record in records.items():
        name = record.get("Failure mode")
        name = spellings.setdefault(spelling_of(name), name) if name else None
        if name in rows or (rows and None in (name, next(iter(rows)))):
            other = sheet.grid.numbers[rows.get(name, next(iter(rows.values())))]
            cause = f"'{tag.name}' is in row {other} too. Give each of its rows a Failure mode"
            if name in rows and name:
                cause = f"'{tag.name}' has the mode '{name}' in row {other} too"
            raise sheet.error(row, "Failure mode" if name else "Tag", cause)
        rows[name] = row
    modes = {name: _mode(sheet, row, records[row]) for name, row in rows.items()}
    component: dict[str, Any] = {}
    for title in ("Description", "Source"):
        given = [one[title] for one in tag.records.values() if one.get(title)]
        own = {name: records[row].get(title) for name, row in rows.items()}
        # A source beside one mode says nothing of the others, while a description does.
        if len(set(map(spelling_of, set(given)))) == 1 and (
            title == "Description" or all(own.values())
        ):
            component[_KEYS[title]] = given[0]
            continue
        headings = (one.get(title) for row, one in tag.records.items() if row not in records)
        component[_KEYS[title]] = next(filter(None, headings), None)
        for name, text in own.items():
            modes[name] |= {_KEYS[title]: text} if text else {}
    draft.origins["components", tag.name] = sheet, next(iter(records))
    if None in modes and not any(_KEYS[title] in modes[None] for title in OUTPUTS):
        return component | modes[None]
    for name, row in rows.items():
        draft.origins["components", tag.name, "modes", name or ONLY_MODE] = sheet, row
    return component | {"modes": {name or ONLY_MODE: mode for name, mode in modes.items()}}


def _mode(sheet: Sheet, row: int, record: Record) -> dict[str, Any]:
    mode: dict[str, Any] = {"life": _life(sheet, row, record)}
    if (mttr := record.get("MTTR")) is not None:
        is_fixed = not mttr or record.get("Repair law") == "fixed"
        mode["repair"] = mttr if is_fixed else {"exponential": {"mean": mttr}}
    elif title := next(filter(record.get, _NEED_A_REPAIR), None):
        raise sheet.error(row, title, "this has no effect, since the row has no MTTR")
    mode |= {_KEYS[title]: record[title] for title in _AS_THEY_ARE if record.get(title)}
    if interval := record.get("Test interval"):
        mode["inspection"] = {"every": interval}
    if cost := record.get("Repair cost"):
        mode["costs"] = {"repair": cost}
    return mode


def _life(sheet: Sheet, row: int, record: Record) -> dict[str, Any]:
    rate, mean, shape, scale = map(record.get, LIVES)
    if shape is not None or scale is not None:
        if rate is not None or mean is not None:
            title = "Rate" if rate is not None else "MTBF"
            raise sheet.error(row, title, f"give either {title}, or Shape and Scale, not both")
        if shape is None or scale is None:
            title = "Shape" if shape is None else "Scale"
            raise sheet.error(row, title, f"a Weibull life needs a {title} too")
        return {"weibull": {"shape": shape, "scale": scale}}
    if rate is None and mean is None:
        title = next(title for title in LIVES if title in sheet.headers)
        cause = (
            "this row has no Rate, MTBF, or Shape and Scale. For what never fails, give a Rate of 0"
        )
        raise sheet.error(row, title, cause)
    if (
        rate is not None
        and mean is not None
        and not math.isclose(rate * mean, 1, rel_tol=_ROUNDING)
    ):
        written = quote(sheet.cell(row, "Rate"))
        raise sheet.error(row, "MTBF", f"this is not 1 over the Rate, {written}. Give one of them")
    return {"exponential": {"mean": mean} if rate is None else {"rate": rate}}


def _warn_of_slips(sheet: Sheet, records: dict[int, Record]) -> None:
    failing = {row: one for row, one in records.items() if one.get("Rate") != 0}
    is_repaired = any(one.get("MTTR") is not None for one in records.values())
    sheet.warn(
        [
            r
            for r, one in failing.items()
            if "MTTR" not in one and (is_repaired or "Test interval" in one)
        ],
        "MTTR",
        "with no MTTR, this failure is never repaired. If that is meant, write 'never'",
    )
    sheet.warn(
        [
            row
            for row, one in failing.items()
            if one.get("Output") and one.get("MTTR") is not None and not any(map(one.get, _WAITS))
        ],
        "Output",
        "this holds only until the repair starts, which is at once. Give the row a Delay, or an "
        "'Output in repair'",
    )


def add_structure(draft: Draft, sheet: Sheet, groups: list[Group]) -> dict[str, int]:
    """Gives, for the name of each system and tag, its place in the top-level series."""
    blocks: dict[str, Any] = {}
    series: list[Any] = []
    places: dict[str, int] = {}
    for group in groups:
        block = _block(draft, sheet, group)
        places |= dict.fromkeys((tag.name for tag in group.tags), len(series))
        if group.name is None:
            draft.origins["structure", "series", len(series)] = sheet, group.row
            series.append(block if group.trains else group.tags[0].name)
        else:
            name = block_name(group.name, draft.fields["components"])
            blocks[name], draft.origins["blocks", name] = block, (sheet, group.row)
            series.append(name)
    draft.fields |= {"blocks": blocks, "structure": {"series": series}}
    return places | {group.name: at for at, group in enumerate(groups) if group.name}


def block_name(system: str, components: dict[str, Any]) -> str:
    return f"{system} (system)" if system in components else system


def _block(draft: Draft, sheet: Sheet, group: Group) -> dict[str, Any]:
    arrangement = group.arrangement or Arrangement(1)
    switching: dict[str, Any] = {}
    for title in OF_SYSTEMS[1:]:
        row, value = once(sheet, group.records, title, str(group))
        if value is not None and (arrangement.dormancy is None or not group.trains):
            raise sheet.error(row, title, f"this has no effect, since {group} is not in standby")
        switching |= {} if value is None else {_KEYS[title]: value}
    demand = (
        100 * draft.demand / draft.full_flow if draft.demand and draft.full_flow else Fraction(100)
    )
    if (
        arrangement.percentage
        and (most := arrangement.percentage * (arrangement.trains or 1)) < demand
    ):
        cause = f"{group} passes {float(most):g}% at most, so the plant never meets its demand"
        sheet.warn([group.row], "Arrangement", cause)
    if len(group.trains) < 2 and not switching:
        return {"series": [tag.name for tag in group.tags]}
    units = [names[0] if len(names) == 1 else {"series": names} for names in group.trains.values()]
    need = arrangement.running(demand)
    block: dict[str, Any] = {"k_of_n": {"of": units, "need": need}}
    if arrangement.dormancy is not None:
        block = {
            "standby": {"of": units, "need": need, "dormancy": arrangement.dormancy, **switching}
        }
    elif arrangement.percentage or need == 1:
        block = {"parallel": units}
    first = next(tag for tag in group.tags if tag.train)
    items = [
        block if tag is first else tag.name for tag in group.tags if tag is first or not tag.train
    ]
    return {"series": items} if items[1:] else block
