"""Tables with lists side by side, turned into tables with one life or stop to a row."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import count, takewhile

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.evidence import Evidence, is_flag, repeats
from simcore.formats.tables.table import Column, Indices, Table
from simcore.formats.tables.units import multiple_in
from simcore.formats.tables.words import fold

Chosen = Mapping[str, str | int]
Alike = Mapping[str, list[Column]]

_LIVES = ("between", "life", "running", "time", "duration", "unit", "failure time", "span", "age")
_NAMES = ("machine id", "machine", "item", "id")
_LISTS = ("time", "life", "suspension_time")
_HEADER_OF = {"between": "TBF", "downtime": "Downtime", "stop": "Downtime"}
_WIDEST_BLOCK = 5
_TAG = re.compile(r"(?:^|[ _])[A-Z]+\W?\d+\w?\b")
_NO_NAMES = re.compile(r"(?i)(?:[cvxyt]|col|column|var|field|time|unnamed)\W*\d+|[a-z]")


def stacked(table: Table, seen: Evidence, chosen: Chosen) -> tuple[Table, Chosen] | None:
    """The table and the user's choices anew, if it has several lives or stops to a row."""
    if lists := _two_lists(table, seen, chosen):
        table.notes.append(
            f"{lists[0]} was taken for the failures, and {lists[1]} for the suspensions."
        )
        rest = {role: name for role, name in chosen.items() if role not in _LISTS}
        others = [column for column in table.columns if column not in lists]
        times = {_common_header(table, lists, "Time"): lists}
        table = _stack(table, times, "State", ["failed", "suspended"], others)
        return table, {**rest, "life": "Time"}
    if not chosen and (ends := _ends_of_observation(table, seen)):
        return _with_end_rows(table, *ends), {"cumulative": "Age", "state": "State"}
    if not chosen and (blocks := _machine_blocks(table, seen)):
        names = [_shared_words(block) for block in blocks]
        headers = [column.header.removeprefix(names[0]).strip(" _-") for column in blocks[0]]
        alike = dict(zip(headers, map(list, zip(*blocks, strict=True)), strict=True))
        if _are_lists(names):
            table.notes.append("The groups of columns were taken for failures and suspensions.")
            return _stack(table, alike, "State", ["failed", "suspended"], []), {}
        table.notes.append("Each group of columns was taken for a machine.")
        return _stack_machines(table, seen, alike, names), {"machine": "Machine"}
    if columns := _machine_columns(table, seen, chosen):
        table.notes.append("Each column was taken for a machine.")
        if _first_row_names(seen, columns):
            table.notes.extend(table.remark(np.arange(1), "taken for the machines' names"))
            table = replace(table, columns=[replace(c, header=c[0]) for c in columns])
            table = table.take(np.arange(1, len(table)))
            columns = table.columns
        names = [re.sub(r"\s*[(\[].*", "", c.header) or f"column {c.number}" for c in columns]
        names = names if len(set(names)) == len(names) else [c.header for c in columns]
        name = _HEADER_OF.get(words.meaning_of(columns[0].header, "number") or "", "Time")
        times = {_common_header(table, columns, name): columns}
        return _stack_machines(table, seen, times, names), {"machine": "Machine"}
    return None


def _two_lists(table: Table, seen: Evidence, chosen: Chosen) -> list[Column]:
    picked = [table.column(chosen[role]) for role in ("time", "life") if role in chosen]
    if "suspension_time" in chosen:
        suspensions = [table.column(chosen["suspension_time"])]
    elif chosen.keys() - {"time", "life"}:
        return []
    else:
        listed = (
            c for c in table.columns if words.says(c.header, "censored", "censor", "survivors")
        )
        suspensions = [c for c in listed if seen.is_numeric(c) and not is_flag(c)]
    if not suspensions:
        return []
    numbers = [
        column
        for column in table.columns
        if seen.is_numeric(column) and column not in suspensions and not _is_index(seen, column)
    ]
    if "suspension_time" in chosen:
        if len(picked or numbers) != 1:
            raise table.error(
                "--column suspension_time needs --column time=HEADER for the failures"
            )
        return [*(picked or numbers), *suspensions]
    if len(numbers) != 1 or len(suspensions) != 1 or picked not in ([], numbers):
        return []
    if np.isnan(seen.values(suspensions[0])).all():
        return []
    ragged = (numbers[0].empty != suspensions[0].empty).any()
    failures = words.says(numbers[0].header, "failure", "life")
    alike = np.nanmedian(seen.values(suspensions[0])) > np.fmin.reduce(seen.values(numbers[0])) / 2
    return [*numbers, *suspensions] if (failures or ragged) and alike else []


def _is_index(seen: Evidence, column: Column) -> bool:
    return seen.is_row_number(column) and seen.values(column)[0] <= 1


def _machine_columns(table: Table, seen: Evidence, chosen: Chosen) -> list[Column]:
    asked = chosen.get("machine") == "headers" and all(c.header != "headers" for c in table.columns)
    if chosen.keys() - {"machine"} if asked else chosen:
        return []
    numbers = [c for c in table.columns if seen.is_numeric(c) and not _is_index(seen, c)]
    dates = [column for column in table.columns if seen.content[column] == "date"]
    columns = numbers or dates
    if asked:
        return columns
    labels = [column for column in table.columns if seen.content[column] == "label"]
    headers = [column.header for column in columns]
    if len(columns) < 2 or not all(headers) or any(map(_NO_NAMES.fullmatch, headers)):
        return []
    if any(seen.meaning(column) not in (None, "other") for column in labels):
        return []
    if any(is_flag(column) for column in columns) and not dates:
        return []
    meanings = {words.meaning_of(header, "number") for header in headers}
    patterns = {re.sub(r"\b(?:\d+|[a-z])\b", "#", fold(header)) for header in headers}
    numbered = len(patterns) == 1 and "#" in min(patterns) and len(set(headers)) == len(headers)
    named = all(words.says(header, "machine", "item") or _has_tag(header) for header in headers)
    if meanings <= {None, *_NAMES}:
        return columns if numbered or named else []
    lives = len(meanings) == 1 and meanings <= {*_LIVES, "downtime", "stop"}
    return columns if named and (lives or meanings == {"unit", "span"}) else []


def _has_tag(header: str) -> bool:
    """Such as P-101, alone or after other words. TBF1 and TBF2 number the times of one machine."""
    tag = _TAG.search(header)
    return tag is not None and words.meaning_of(tag[0], "number") not in ("between", "life")


def _first_row_names(seen: Evidence, columns: list[Column]) -> bool:
    """Machines that go by numbers leave a table with no header: 7907, 7908, then their times."""
    names = [column[0] for column in columns]
    if any(c.header for c in columns) or len(seen.table) < 2 or not all(map(str.isdecimal, names)):
        return False
    numbers = np.array(names, float)
    greatest = np.fmax.reduce([seen.values(column)[1:] for column in columns], axis=None)
    return bool((np.diff(numbers) == 1).all() or numbers.min() > greatest)


def _machine_blocks(table: Table, seen: Evidence) -> list[list[Column]]:
    """Groups such as ``Pump 1 TBF`` and ``Pump 1 TTR``, as a merged header makes them."""
    columns = [column for column in table.columns if not _is_index(seen, column)]
    for width in range(2, min(len(columns) // 2, _WIDEST_BLOCK) + 1):
        blocks = [columns[n : n + width] for n in range(0, len(columns), width)]
        names = list(map(_shared_words, blocks))
        rests = {
            tuple(column.header.removeprefix(name) for column in block)
            for name, block in zip(names, blocks, strict=True)
        }
        named = all(name and words.meaning_of(name, "number") in (None, *_NAMES) for name in names)
        if (named or _are_lists(names)) and len(rests) == 1 and len(set(min(rests))) == width:
            return blocks if len(set(names)) == len(names) else []
    return []


def _are_lists(names: list[str]) -> bool:
    return len(names) == 2 and all(map(words.says, names, ("failure", "censored")))


def _shared_words(columns: list[Column]) -> str:
    places = zip(*(re.split("(?=[ _])", column.header) for column in columns), strict=False)
    return "".join(place[0] for place in takewhile(lambda each: len(set(each)) == 1, places))


def _ends_of_observation(table: Table, seen: Evidence) -> tuple[Column, Column, Column] | None:
    """The machines, their ages at failure, and the age to which each was watched, on its rows."""
    machines = [c for c in table.columns if seen.meaning(c) in _NAMES and repeats(c)]
    numbers = [c for c in table.columns if seen.is_numeric(c) and c not in machines]
    ends = [c for c in numbers if words.says(c.header, "end", "censor", "censored", "survivors")]
    ages = [c for c in numbers if c not in ends and seen.meaning(c) in (*_LIVES[1:], "cumulative")]
    if not len(machines) == len(ends) == len(ages) == 1 or len(numbers) > 2:
        return None
    codes, last = machines[0].distinct()[1], seen.values(ends[0])
    firsts = np.unique(codes, return_index=True)[1]
    fits = (last == last[firsts][codes]).all() and not (seen.values(ages[0]) > last).any()
    return (machines[0], ages[0], ends[0]) if fits else None


def _with_end_rows(table: Table, machine: Column, ages: Column, ends: Column) -> Table:
    table.notes.append(f"{ages} was taken for ages from new, and {ends} for the last of each.")
    first = np.zeros(len(table), bool)
    first[np.unique(machine.distinct()[1], return_index=True)[1]] = True
    once = replace(
        ends,
        texts=np.append(ends.texts, ""),
        stored=np.append(ends.stored, False),
        codes=np.where(first, ends.codes, len(ends.texts)),
    )
    others = [column for column in table.columns if column not in (ages, ends)]
    both = {_common_header(table, [ages, ends], "Age"): [ages, once]}
    return _stack(table, both, "State", ["failed", "end"], others)


def _stack_machines(table: Table, seen: Evidence, alike: Alike, names: list[str]) -> Table:
    rest = [c for c in table.columns if not any(c in columns for columns in alike.values())]
    dates = [column for column in rest if seen.content[column] == "date"]
    if unused := [str(column) for column in rest if column not in dates]:
        table.notes.append(f"Columns not used: {', '.join(unused)}.")
    return _stack(table, alike, "Machine", names, dates)


def _stack(table: Table, alike: Alike, label: str, names: list[str], others: list[Column]) -> Table:
    """Columns that are alike go under one another, and ``names`` say which each row came from."""
    parts: list[Indices] = []
    for block in zip(*alike.values(), strict=True):
        for column in block:
            table.refuse_formulas(column)
        blank = np.all([column.blank for column in block], axis=0)
        parts.append(np.flatnonzero(~blank))
        if label == "Machine":
            gaps = np.flatnonzero(blank[: parts[-1].max(initial=0)])
            table.notes.extend(table.remark(gaps, f"{block[0]} is blank, not used"))
    rows, origin = np.concatenate(parts), np.repeat(np.arange(len(parts)), list(map(len, parts)))
    numbers = count(table.columns[-1].number + 1)
    columns = [column.take(rows) for column in others]
    for header, each in alike.items():
        columns.append(_joined(each, header, next(numbers)).take(rows + origin * len(table)))
    columns.append(Column.of(label, names, next(numbers)).take(origin))
    return replace(table, columns=columns, lines=table.lines[rows])


def _joined(columns: list[Column], header: str, number: int) -> Column:
    offsets = np.cumsum([0, *(len(column.texts) for column in columns)], dtype=np.int32)
    return Column(
        number,
        header,
        np.concatenate([column.texts for column in columns]),
        np.concatenate([column.stored for column in columns]),
        np.concatenate([c.codes + n for c, n in zip(columns, offsets, strict=False)]),
    )


def _common_header(table: Table, columns: list[Column], name: str) -> str:
    headers = [column.header for column in columns]
    units = {words.unit_of(header) or words.unknown_unit(header) for header in headers} - {None}
    multiples = set(map(multiple_in, headers))
    if len(units) > 1 or len(multiples) > 1:
        raise table.error(f"{' and '.join(map(str, columns))} differ in their units")
    unit = [f"x{n}" for n in multiples - {1}] + [str(unit) for unit in units]
    return f"{name} ({' '.join(unit)})" if unit else name
