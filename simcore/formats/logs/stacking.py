"""Tables with lists side by side, turned into tables with one life or stop to a row."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.evidence import Evidence, is_flag
from simcore.formats.tables.table import Column, Indices, Table
from simcore.formats.tables.units import multiple_in
from simcore.formats.tables.words import fold

Chosen = Mapping[str, str | int]

_LIVES = ("between", "life", "running", "time", "duration", "unit", "failure time", "span", "age")
_NAMES = ("machine id", "machine", "item", "id")
_NO_NAMES = re.compile(r"(?i)(?:[cvxyt]|col|column|var|field|time|unnamed)\W*\d+|[a-z]")


def stacked(table: Table, seen: Evidence, chosen: Chosen) -> tuple[Table, Chosen] | None:
    """The table and the user's choices anew, if it has two lists or a column for each machine."""
    if lists := _two_lists(table, seen, chosen):
        table.notes.append(
            f"{lists[0]} was taken for the failures, and {lists[1]} for the suspensions."
        )
        rest = {
            role: name for role, name in chosen.items() if "time" not in role and role != "life"
        }
        others = [c for c in table.columns if c not in lists]
        return _stack(table, lists, "State", ["failed", "suspended"], others), {
            **rest,
            "life": "Time",
        }
    if columns := _machine_columns(table, seen, chosen):
        table.notes.append("Each column was taken for a machine.")
        dates = [c for c in table.columns if c not in columns and seen.content[c] == "date"]
        if unused := [str(c) for c in table.columns if c not in columns + dates]:
            table.notes.append(f"Columns not used: {', '.join(unused)}.")
        names = [re.sub(r"\s*[(\[].*", "", c.header) or f"column {c.number}" for c in columns]
        names = names if len(set(names)) == len(names) else [c.header for c in columns]
        return _stack(table, columns, "Machine", names, dates), {"machine": "Machine"}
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
    named = all(
        words.says(h, "machine", "item") or re.fullmatch(r"[A-Z]+\W?\d+\w?", h) for h in headers
    )
    if meanings <= {None, *_NAMES}:
        return columns if numbered or named else []
    lives = len(meanings) == 1 and meanings <= {*_LIVES, "downtime", "stop"}
    return columns if lives and named else []


def _stack(
    table: Table, columns: list[Column], label: str, names: list[str], others: list[Column]
) -> Table:
    for column in columns:
        table.refuse_formulas(column)
    parts: list[Indices] = [np.flatnonzero(~column.blank) for column in columns]
    for column, rows in zip(columns, parts, strict=True):
        gaps = np.flatnonzero(column.blank[: rows.max(initial=0)])
        table.notes.extend(table.remark(gaps, f"{column} is blank, not used"))
    rows, origin = np.concatenate(parts), np.repeat(np.arange(len(parts)), list(map(len, parts)))
    offsets = np.cumsum([0, *(len(column.texts) for column in columns)], dtype=np.int32)
    values = Column(
        len(table.columns) + 1,
        _common_header(table, columns, label),
        np.concatenate([column.texts for column in columns]),
        np.concatenate([column.stored for column in columns]),
        np.concatenate([c.codes + n for c, n in zip(columns, offsets, strict=False)]),
    ).take(rows + origin * len(table))
    labels = Column.of(label, names, values.number + 1).take(origin)
    kept = [column.take(rows) for column in others]
    return replace(table, columns=[*kept, values, labels], lines=table.lines[rows])


def _common_header(table: Table, columns: list[Column], label: str) -> str:
    headers = [column.header for column in columns]
    units = {words.unit_of(header) or words.unknown_unit(header) for header in headers} - {None}
    multiples = set(map(multiple_in, headers))
    if len(units) > 1 or len(multiples) > 1:
        raise table.error(f"{' and '.join(map(str, columns))} differ in their units")
    meaning = words.meaning_of(headers[0], "number") if label == "Machine" else None
    name = {"between": "TBF", "downtime": "Downtime", "stop": "Downtime"}.get(meaning or "", "Time")
    unit = [f"x{n}" for n in multiples - {1}] + [str(unit) for unit in units]
    return f"{name} ({' '.join(unit)})" if unit else name
