"""From the rows of the list to its tags: totals set aside, and what is written once filled in."""

import math
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from simcore.formats.equipment.cells import Cells
from simcore.formats.equipment.sheets import Sheet
from simcore.formats.equipment.words import sense_of, spelling_of
from simcore.formats.tables.table import quote
from simcore.formats.tables.words import fold, is_total

Record = dict[str, Any]

LIVES = ("Rate", "MTBF", "Shape", "Scale")
OF_SYSTEMS = ("Arrangement", "Switch success", "Switch delay", "Revert")
_NAMES = ("Tag", "System", "Train")
_OF_HEADINGS = {"System", "Train", *OF_SYSTEMS}
_OF_TAGS = {*_NAMES, *OF_SYSTEMS, "Description", "Capacity", "Source"}
_TOTAL = re.compile(r"(?i)(?=[tsam])(?:tota|\bs[uo]m|average|moyenne|mean)")
_COMMENTED_OUT = re.compile(r"#(?!\d+\b(?!-))|//")
_SUM = re.compile(r"(?i)=(?:sum|subtotal|average)\(.*:")


@dataclass
class Tag:
    name: str
    row: int
    """The first that names it."""
    records: dict[int, Record] = field(default_factory=dict)
    system: str | None = None
    train: str | None = None

    @property
    def modes(self) -> dict[int, Record]:
        return {row: one for row, one in self.records.items() if one.keys() - _OF_TAGS}


def read_tags(sheet: Sheet, cells: Cells) -> list[Tag]:
    _set_aside(sheet)
    tags = _gathered(sheet, sheet.records(cells))
    if not tags:
        raise sheet.error(None, None, "there are no rows of equipment under the header")
    _fill_trains(sheet, tags, _fill_systems(sheet, tags))
    return tags


def once(sheet: Sheet, records: dict[int, Record], title: str, owner: str) -> tuple[int, Any]:
    """The row and the value of what a tag or a system has one of, however often it is written."""
    given = [(row, one[title]) for row, one in records.items() if one.get(title) is not None]
    for row, value in given[1:]:
        if value != given[0][1]:
            own, first = (quote(sheet.cell(at, title)) for at in (row, given[0][0]))
            cause = f"{owner} has the {title} {own} here, and {first} in row"
            raise sheet.error(row, title, f"{cause} {sheet.grid.numbers[given[0][0]]}")
    return given[0] if given else (next(iter(records)), None)


def _set_aside(sheet: Sheet) -> None:
    systems = set(map(fold, {sheet.cell(row, "System") for row in sheet.rows}))
    kept, remarks = [], []
    for row in sheet.rows:
        cells = list(filter(None, sheet.grid.rows[row]))
        if len(cells) == 1 and not any(sheet.cell(row, title) for title in _OF_HEADINGS):
            if fold(cells[0]) in systems and not _heads_modes(sheet, row):
                continue  # the title of the rows below
            if _is_remark(sheet, row, cells[0]):
                remarks.append(row)
                continue
        if not _is_total(sheet, row, systems):
            kept.append(row)
    if kept[1:] and _is_bare_sum(sheet, kept):
        kept.pop()
    sheet.warn(remarks, None, "this row is taken for a remark, and is not used")
    hidden = [row for row in kept if row in sheet.grid.appearance.hidden_rows]
    sheet.warn(hidden, None, "this row is hidden, and is used like the others")
    sheet.rows = kept


def _is_total(sheet: Sheet, row: int, systems: set[str]) -> bool:
    """A mode may well be named 'Total loss', and a tag 'MAX-1'."""
    if not _TOTAL.search("\n".join(sheet.grid.rows[row])):
        return False
    labels = list(filter(_TOTAL.search, sheet.grid.rows[row]))
    tag, mode = sheet.cell(row, "Tag"), sheet.cell(row, "Failure mode")
    if mode and mode not in labels:
        return sense_of(tag) == "total"
    if mode:
        return sense_of(mode) == "total" and not sheet.cell(row, "MTTR")
    if not tag:
        return any(_SUM.match(c) or is_total(c) or fold(c).endswith("total") for c in labels)
    rest = re.sub(r"^(?:sub |sous )?total | (?:sub )?total$", "", fold(tag))
    is_summary = is_total(tag) and tag.rstrip(": ").isalpha()
    return is_summary or sense_of(tag) == "total" or (rest != fold(tag) and rest in systems)


def _heads_modes(sheet: Sheet, row: int) -> bool:
    if row + 1 == len(sheet.grid.rows) or not (tag := sheet.cell(row, "Tag")):
        return False
    return bool(sheet.cell(row + 1, "Failure mode")) and sheet.cell(row + 1, "Tag") in ("", tag)


def _is_remark(sheet: Sheet, row: int, text: str) -> bool:
    """Of a row with one cell. A name alone may be that of a tag whose figures are missing."""
    if not any(sheet.cell(row, title) for title in ("Tag", "Failure mode", *LIVES)):
        return True
    is_sentence = len(text.split()) > 2 or ":" in text or fold(text) in ("end", "fin")
    is_first = bool(sheet.grid.rows[row][0] or sheet.cell(row, "Tag"))
    return is_sentence and is_first and not _heads_modes(sheet, row)


def _is_bare_sum(sheet: Sheet, rows: list[int]) -> bool:
    """Whether the last row has no label, and a figure that adds up those above it."""
    if any(sheet.cell(rows[-1], title) for title in (*_NAMES, "Failure mode")):
        return False
    for title in sheet.headers:
        with suppress(ValueError):
            *above, last = (float(sheet.cell(row, title).replace(",", ".") or 0) for row in rows)
            if last and sum(map(bool, above)) > 1 and math.isclose(sum(above), last, rel_tol=1e-3):
                return True
    return False


def _gathered(sheet: Sheet, records: dict[int, Record]) -> list[Tag]:
    tags: dict[str, Tag] = {}
    spellings: dict[tuple[str, str], str] = {}
    tag, heading = None, dict[int, Record]()
    for row, record in records.items():
        for title in ("System", "Train"):
            if name := record.get(title):
                record[title] = spellings.setdefault((title, spelling_of(name)), name)
        if name := record.get("Tag"):
            tag = tags.get(name) or tags.setdefault(name, Tag(name, row))
        elif not record.keys() - _OF_HEADINGS:
            heading[row] = record  # It holds for the rows below.
            continue
        elif tag is None or not record.get("Failure mode"):
            raise sheet.error(row, "Tag", "this row has no tag")
        tag.records |= {**heading, row: record}
        heading = {}
    for tag in tags.values():
        tag.system = once(sheet, tag.records, "System", f"'{tag.name}'")[1]
        tag.train = once(sheet, tag.records, "Train", f"'{tag.name}'")[1]
    _warn_of_typing(sheet, records, list(tags.values()))
    return list(tags.values())


def _warn_of_typing(sheet: Sheet, records: dict[int, Record], tags: list[Tag]) -> None:
    names = [record.get("Tag") for record in records.values()]
    if any(name and name == below for name, below in pairwise(names)):
        blank = [row for tag in tags for row, one in tag.modes.items() if not one.get("Tag")]
        sheet.warn(blank, "Tag", "this row has no tag, and is taken for a mode of the tag above")
    marked = [tag.row for tag in tags if _COMMENTED_OUT.match(tag.name)]
    sheet.warn(marked, "Tag", "this row has figures, so it is used, and is no comment")
    spellings: dict[str, Tag] = {}
    for tag in tags:
        if (other := spellings.setdefault(spelling_of(tag.name), tag)) is not tag:
            cause = f"'{tag.name}' is not taken for '{other.name}' of row"
            sheet.warn([tag.row], "Tag", f"{cause} {sheet.grid.numbers[other.row]}")


def _states(tag: Tag, title: str) -> bool:
    return any(title in record for record in tag.records.values())


def _fill_systems(sheet: Sheet, tags: list[Tag]) -> bool:
    """Whether systems are written once, and left blank below."""
    is_written_once = not any(a.system and a.system == b.system for a, b in pairwise(tags))
    filled, alone = False, []
    for above, tag in pairwise(tags):
        if above.system and not _states(tag, "System"):
            if is_written_once or tag.train:
                tag.system, filled = above.system, True
            else:
                alone.append(tag.row)
    sheet.warn(alone, "System", "this tag has no system, so it stands in series with the systems")
    return is_written_once and filled


def _fill_trains(sheet: Sheet, tags: list[Tag], are_systems_written_once: bool) -> None:
    """A blank is no train, unless the list writes each train once and leaves it blank below."""
    written = [
        (tag.system, one["Train"])
        for tag in tags
        for one in tag.records.values()
        if one.get("Train")
    ]
    by_system = defaultdict(list)
    for tag in tags:
        by_system[tag.system].append(tag)
    for members in by_system.values() if len(set(written)) == len(written) else ():
        runs: list[list[Tag]] = []
        for above, tag in zip([None, *members], members, strict=False):
            if tag.train:
                runs.append([tag])
            elif runs and runs[-1][-1] is above and not _states(tag, "Train"):
                runs[-1].append(tag)
        _fill_runs(sheet, runs, are_systems_written_once)
    for tag in tags:
        if tag.train and sense_of(tag.train) in ("common", "none"):
            tag.train = None


def _fill_runs(sheet: Sheet, runs: list[list[Tag]], are_systems_written_once: bool) -> None:
    """Each run is the tag that names a train, and the tags below it that name none."""
    blanks = [(run[0].train or "", tag) for run in runs for tag in run[1:]]
    if not blanks:
        return
    are_alike = len(set(map(len, runs))) == 1
    are_named_so = all(tag.name.endswith(train) for train, tag in blanks)
    if are_alike and (are_systems_written_once or are_named_so):
        for train, tag in blanks:
            tag.train = train
        return
    train, tag = blanks[0]
    advice = f"Write '{train}' if it belongs to that train, or '-' if to none"
    is_between = any(run[1:] for run in runs[:-1])
    if is_between and (are_systems_written_once or are_named_so):
        raise sheet.error(tag.row, "Train", f"is '{tag.name}' in the train above it? {advice}")
    if is_between or are_systems_written_once:
        cause = f"'{tag.name}' has no train, so it stands in series with the trains. {advice}"
        sheet.warn([tag.row for _, tag in blanks], "Train", cause)
