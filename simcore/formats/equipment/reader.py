"""From an equipment list, and the sheets beside it, to a System."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path

import numpy as np

from simcore.formats.equipment import other_sheets
from simcore.formats.equipment.cells import Cells, Flow, per_time
from simcore.formats.equipment.draft import Draft
from simcore.formats.equipment.fields import EQUIPMENT, FIELDS, SETTINGS, TEXT_KINDS
from simcore.formats.equipment.grids import Grid, read_grids
from simcore.formats.equipment.headers import find_settings, find_sheet
from simcore.formats.equipment.plant import OUTPUTS, Group, add_components, add_structure, groups_of
from simcore.formats.equipment.rows import LIVES, Record, read_tags
from simcore.formats.equipment.sheets import Sheet
from simcore.formats.equipment.words import could_change_answer, meanings_of, sense_of
from simcore.formats.files import read_bytes
from simcore.formats.model_file import collector_paused, with_duplicates_shared
from simcore.formats.tables.dates import is_date
from simcore.formats.tables.numbers import Numbers
from simcore.formats.tables.table import Column, Table, quote
from simcore.model.errors import ModelError, Problem, did_you_mean, listing
from simcore.model.flow import greatest_flows
from simcore.model.system import (
    System,
    build_quietly,
    demand_of,
    graph_of,
    keep_warnings_on_reading,
    warnings_about,
)
from simcore.model.units import converting

_SHORT = 2_000_000
_NEEDED = "An equipment list has a column Tag, and one of Rate, MTBF, or Shape and Scale"
_TEMPLATE = "For a template: simcore examples template --copy ."


def read(path: Path) -> tuple[System, list[Problem]]:
    return read_content(read_bytes(path), str(path))


def has_trains(headers: Iterable[str]) -> bool:
    """Whether these are the headers of an equipment list, and of no log with an MTBF."""
    titles = {one.title for header in headers for one in meanings_of(header, EQUIPMENT)}
    return {"Tag", "Train", "Arrangement"} <= titles and not titles.isdisjoint(LIVES)


def holds_list(path: Path) -> bool:
    """For a short file that was given as something else."""
    try:
        grids = read_grids(read_bytes(path, limit=_SHORT), str(path))
        return any(_is_whole(find_sheet(grid, EQUIPMENT)) for grid in grids)
    except ModelError:
        return False


@collector_paused()
def read_content(content: bytes, source: str) -> tuple[System, list[Problem]]:
    sheets, warnings = _sheets_of(read_grids(content, source), source)
    draft = Draft(source, Cells(_numbers(sheets)))
    _fill(draft, sheets)
    try:
        with converting(draft.fields["time_unit"]):
            draft.fields["components"] = with_duplicates_shared(draft.fields["components"])
        system = build_quietly(draft.fields)
    except ModelError as error:
        raise ModelError(*map(draft.located, error.problems)) from None
    warnings += [problem for sheet in sheets.values() for problem in sheet.unused()]
    warnings += [problem for sheet in sheets.values() for problem in sheet.warnings]
    warnings += map(draft.located, _unfilled(system))
    # A result and its report name the file, and not the folders of whoever ran it.
    name = Path(source).name
    keep_warnings_on_reading(system, (w.at(w.place.replace(source, name, 1)) for w in warnings))
    return system, [*warnings, *map(draft.located, warnings_about(system))]


def _sheets_of(grids: list[Grid], source: str) -> tuple[dict[str, Sheet], list[Problem]]:
    grids = [grid for grid in grids if any(map(any, grid.rows))]
    named = [(sense_of(grid.name or "", "sheets"), grid) for grid in grids]
    others = [(kind, grid) for kind, grid in named if kind and kind != EQUIPMENT and grids[1:]]
    rest = [grid for grid in grids if not any(grid is other for _, other in others)]
    sheets, warnings = {EQUIPMENT: _the_list(rest or grids, source)}, []
    for kind, grid in others:
        if kind in sheets:
            cause = f"this holds the {kind}, and so does {quote(sheets[kind].grid.name or '')}"
            raise ModelError(Problem(cause, place=grid.place()))
        sheet = find_settings(grid) if kind == SETTINGS else find_sheet(grid, kind)
        if sheet is None:
            cause = f"this sheet is NOT USED, since it has none of {', '.join(FIELDS[kind])}"
            warnings.append(Problem(cause, place=grid.place()))
        elif sheet.rows:
            sheets[kind] = sheet
    for grid in (grid for grid in rest if grid is not sheets[EQUIPMENT].grid):
        hint = did_you_mean(grid.name or "", [kind for kind in FIELDS if kind not in sheets])
        cause = "this sheet is not used"
        if hint or could_change_answer(grid.name or "") or _list_in(grid):
            cause = f"this sheet is NOT USED, and what it holds may change the answer.{hint}"
        warnings.append(Problem(cause, place=grid.place()))
    read = [sheets[EQUIPMENT].grid, *(grid for _, grid in others)]
    hidden = (grid for grid in read if grid.appearance.is_hidden)
    cause = "this sheet is hidden, and is used like the others"
    return sheets, [*warnings, *(Problem(cause, place=grid.place()) for grid in hidden)]


def _list_in(grid: Grid) -> bool:
    try:
        return _is_whole(find_sheet(grid, EQUIPMENT))
    except ModelError:
        return True


def _is_whole(sheet: Sheet | None) -> bool:
    return bool(sheet and "Tag" in sheet.headers and sheet.headers.keys() & LIVES)


def _the_list(grids: list[Grid], source: str) -> Sheet:
    if not grids:
        raise ModelError(Problem(f"the file is empty. {_TEMPLATE}", place=source))
    lists = list(filter(_list_in, grids)) if grids[1:] else grids
    lists = [grid for grid in lists if not grid.appearance.is_hidden] or lists
    named = [grid for grid in lists or grids if sense_of(grid.name or "", "sheets") == EQUIPMENT]
    if len(lists) > 1 and len(named) != 1:
        cause = (
            f"several sheets hold a list: {listing([grid.name or '' for grid in lists])}. Put the "
            f"whole plant in one, and name it '{EQUIPMENT}'"
        )
        raise ModelError(Problem(cause, place=source))
    grid = (named or lists or grids)[0]
    sheet = find_sheet(grid, EQUIPMENT)
    if sheet is None or not _is_whole(sheet):
        place = grid.place(sheet.header_row if sheet else None)
        raise ModelError(Problem(_why_no_list(grid, sheet), place=place))
    return sheet


def _why_no_list(grid: Grid, sheet: Sheet | None) -> str:
    if sheet and sheet.headers.keys() & LIVES:
        return f"no column is named Tag. {_NEEDED}"
    widest = max(grid.rows[:10], key=lambda row: sum(map(bool, row)))
    header = grid.rows[sheet.header_row] if sheet else widest
    found = f"{_NEEDED}, and this has {listing([cell[:40] for cell in header if cell], shown=12)}."
    log = "If it is a log of failures or lives,"
    if sum(any(map(is_date, row)) for row in grid.rows[:20]) > 1:
        log = "It looks like a log of failures, so"
    return f"this is not a model. {found} {log} try: simcore fit {grid.source}\n{_TEMPLATE}"


def _numbers(sheets: dict[str, Sheet]) -> Numbers:
    """The decimal mark of the whole file shows in its figures."""
    cells = [
        cell
        for sheet in sheets.values()
        for title in sheet.headers
        if FIELDS[sheet.kind][title].kind not in (*TEXT_KINDS, "date")
        for row in sheet.rows
        if (cell := sheet.cell(row, title))
    ]
    grid = sheets[EQUIPMENT].grid
    table = Table(grid.source, [], np.empty(0, int), grid.delimiter)
    advice = "Write thousands with no separator, or add a 0 to the decimals"
    return Numbers(table, None, [Column.of("", cells or [""])], advice)


def _fill(draft: Draft, sheets: dict[str, Sheet]) -> None:
    sheet = sheets[EQUIPMENT]
    settings = other_sheets.read_settings(draft, sheets[SETTINGS]) if SETTINGS in sheets else {}
    groups = groups_of(sheet, read_tags(sheet, draft.cells))
    tanks = other_sheets.read_tanks(draft, sheets["Tanks"]) if "Tanks" in sheets else []
    _settle_flows(draft, sheets, groups, settings.get("Demand"), [one for *_, one in tanks])
    add_components(draft, sheet, groups)
    places = add_structure(draft, sheet, groups)
    if tanks:
        other_sheets.add_tanks(draft, sheets["Tanks"], tanks, places)
    if "Shutdowns" in sheets:
        other_sheets.add_shutdowns(draft, sheets["Shutdowns"], places)
    if "Crews" in sheets:
        other_sheets.add_crews(draft, sheets["Crews"])
    if "Spares" in sheets:
        other_sheets.add_spares(draft, sheets["Spares"])
    _check_resources(draft, sheet, {r: one for group in groups for r, one in group.records.items()})
    draft.fields["time_unit"] = draft.cells.time_unit or "h"
    draft.fields["flow_unit"] = per_time(draft.cells.flow_unit, draft.cells.time_unit)[0]


def _settle_flows(
    draft: Draft,
    sheets: dict[str, Sheet],
    groups: list[Group],
    demand: Flow | None,
    tanks: list[Record],
) -> None:
    """What 100% stands for, if anything is a percentage, and the demand."""
    records = {row: one for group in groups for row, one in group.records.items()}
    capacities = {row: one["Capacity"] for row, one in records.items() if one.get("Capacity")}
    flows = [demand, *capacities.values(), *(one.get(t) for one in tanks for t in ("Fill", "Draw"))]
    has_percentages = any(one.arrangement and one.arrangement.percentage for one in groups)
    has_percentages |= any(flow and flow.is_percentage for flow in flows)
    if not capacities:
        has_percentages |= any(one.get(title) for one in records.values() for title in OUTPUTS)
        has_percentages |= bool(tanks) and not all(demand and one.get("Fill") for one in tanks)
    if demand and not demand.amount:
        raise sheets[SETTINGS].error(sheets[SETTINGS].rows[0], "Demand", "must be above 0")
    if has_percentages:
        is_in_units = draft.cells.flow_unit not in (None, "%")
        draft.full_flow = Fraction(100)
        if demand and not demand.is_percentage and is_in_units:
            draft.full_flow = demand.amount
        elif demand and not demand.is_percentage and demand.amount > 100:
            cause = "the list has percentages. Write this as one, or give it a unit such as m³/h"
            raise sheets[SETTINGS].error(sheets[SETTINGS].rows[0], "Demand", cause)
        elif bare := [row for row, flow in capacities.items() if not flow.is_percentage]:
            cause = (
                "the list has percentages. Write this as one too, or say what 100% is: give the "
                "sheet Settings a Demand with its unit"
            )
            raise sheets[EQUIPMENT].error(bare[0], "Capacity", cause)
        elif is_in_units:
            place = sheets.get(SETTINGS) or sheets["Tanks"]
            cause = f"what is 100% in {draft.cells.flow_unit}? Give the sheet Settings that Demand"
            raise place.error(place.rows[0], "Flow unit", cause)
    draft.demand = draft.flow(demand) if demand else draft.full_flow
    draft.fields["demand"] = draft.demand and float(draft.demand)


def _check_resources(draft: Draft, sheet: Sheet, records: dict[int, Record]) -> None:
    for title, kind in (("Crew", "Crews"), ("Spare", "Spares")):
        rows = {one[title]: row for row, one in reversed(records.items()) if one.get(title)}
        known, names = draft.fields.get(kind.lower()), sorted(rows, key=rows.__getitem__)
        if known is None and title == "Crew" and names:
            draft.fields["crews"] = dict.fromkeys(names, 1)
            cause = (
                f"no sheet Crews gives the size of {listing(names)}, so each does one job at a time"
            )
            sheet.warn([rows[names[0]]], title, cause)
        elif name := next((name for name in names if name not in (known or ())), None):
            hint = did_you_mean(name, known or ())
            cause = f"'{name}' is not in the sheet {kind}.{hint}"
            if known is None:
                cause = f"'{name}' needs a Stock and a Lead time, in a workbook's sheet {kind}"
            raise sheet.error(rows[name], title, cause)


def _unfilled(system: System) -> Iterator[Problem]:
    """Tags pass 100% by default, which leaves nothing to fill a tank with."""
    graph, demand = graph_of(system), demand_of(system)
    flows = greatest_flows(graph) if graph.tanks else []
    for store, stage in zip(graph.tanks, graph.stages, strict=False):
        if demand and stage is not None and flows[stage] <= demand.peak:
            yield Problem(
                f"what feeds '{store.tank.name}' passes no more than the demand, so the tank fills "
                "only while what follows it is short. Give those tags a Capacity, such as 120%",
                ("structure", "series", store.place),
            )
