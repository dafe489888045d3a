"""The columns of words: states, kinds of stop and machines."""

import re

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.table import Column, Indices, Mask, Table, distinct, groups, quote
from simcore.model.errors import unknown

KINDS = ("failure", "maintenance", "changeover", "logistics", "operating")


def read_failed(table: Table, column: Column) -> Mask:
    texts, codes = distinct(column.cells)
    names = [None if text.startswith("-") else words.state_named(text) for text in texts]
    if {text.lower() for text in texts} == {"", "x"}:
        names = ["yes" if text else "no" for text in texts]
    if legend := words.legend_in(column.header):
        if len(legend) == 1 and len(others := set(filter(str.isdigit, texts)) - set(legend)) == 1:
            legend[others.pop()] = "suspended" if "failed" in legend.values() else "failed"
        names = [legend.get(text, name) for text, name in zip(texts, names, strict=True)]
    states = np.array([name or "" for name in names])[codes]
    table.refuse_cells(column, states == "", "is not a state. Write F (failed) or S (suspended)")
    inverted = words.meaning_of(column.header) == "suspended" or bool(
        re.search(r"surviv|running|service", words.fold(column.header))
    )
    if {"yes", "no"} & set(names):
        meaning = "suspended" if inverted else "failed"
        table.notes.append(f"In {column}, 1 or yes was taken for {meaning}.")
    return np.isin(states, ["failed", "no" if inverted else "yes"])


def read_kinds(table: Table, column: Column | None) -> Indices | None:
    """Each row's place in KINDS, or None if the log does not say which stops were what."""
    if column is None:
        return None
    texts, codes = distinct(column.cells)
    names = [words.kind_named(text) for text in texts]
    if None in names and set(names) <= {None, "failure"}:
        table.notes.append(f"{column} names no planned stop: every row was taken for a failure.")
        return None
    kinds = np.array([KINDS.index(name) if name else -1 for name in names])[codes]
    table.refuse_cells(column, kinds < 0, f"is not a kind of stop: {', '.join(KINDS)}")
    pairs = list(zip(texts, names, strict=True))[:20]
    table.notes.append(f"Kinds of stop: {', '.join(f'{quote(t)} is {n}' for t, n in pairs)}.")
    return kinds


def rows_by_machine(
    table: Table, column: Column | None, wanted: str | None
) -> dict[str | None, Indices]:
    everything = np.arange(len(table.lines))
    if column is None:
        if wanted is not None:
            raise table.error("no column names the machine. Pass --column machine=HEADER")
        return {None: everything}
    texts, codes = distinct(column.cells)
    blank = np.array([not text for text in texts])[codes]
    table.refuse_cells(column, blank & (everything == 0), "names no machine")
    table.notes.extend(table.remark(np.flatnonzero(blank), "taken for the machine above"))
    codes = codes[np.maximum.accumulate(np.where(blank, 0, everything))]
    keys, same = distinct([_key(text) for text in texts])
    names = dict(zip(same[::-1].tolist(), texts[::-1], strict=True))
    found = {keys[n]: (names[n], rows) for n, rows in enumerate(groups(same[codes])) if len(rows)}
    if wanted is None:
        return dict(found.values())
    if _key(str(wanted)) not in found:
        raise table.error(unknown("machine", str(wanted), list(filter(None, texts))[:50]))
    return dict([found[_key(str(wanted))]])


def _key(name: str) -> str:
    return " ".join(name.replace("\0", "").casefold().split())
