"""Finding a sheet's header among its titles, and giving each column its meaning."""

from collections.abc import Sequence

from simcore.formats.equipment.cells import is_unit
from simcore.formats.equipment.fields import EQUIPMENT, FIELDS, SETTINGS, TEXT_KINDS
from simcore.formats.equipment.grids import HEAD, Grid
from simcore.formats.equipment.sheets import DASHES, Header, Sheet
from simcore.formats.equipment.words import meanings_of, sense_of
from simcore.formats.tables.layout import COMMENT, RULED, is_value
from simcore.formats.tables.table import quote
from simcore.formats.tables.words import fold
from simcore.model.errors import ModelError, Problem


def find_sheet(grid: Grid, kind: str) -> Sheet | None:
    """The table under the row that names the most columns, if any row names two."""
    filled = [n for n, row in enumerate(grid.rows) if not all(map(RULED.fullmatch, row))]
    scores = [len(_titles_in(grid.rows[row], kind)) for row in filled[:HEAD]]
    if max(scores, default=0) < (2 if kind == EQUIPMENT else 1):
        return None
    at = scores.index(max(scores))
    header, last = grid.rows[filled[at]], at
    first = at - (at > 0 and _is_upper_half(grid.rows[filled[at - 1]], header, kind))
    while last + 1 < len(filled) and _is_lower_half(grid.rows[filled[last + 1]], header, kind):
        last += 1
    head = [grid.rows[row] for row in filled[first : last + 1]]
    rows = [row for row in filled[last + 1 :] if not _is_aside(grid.rows[row], head)]
    names = [_joined(cells, kind) for cells in zip(*head, strict=True)]
    sheet = _headed(Sheet(kind, grid, filled[at], {}, [], rows), names)
    if grid.delimiter:
        _check_widths(sheet, max(n + 1 for n, name in enumerate(names) if name))
    if kind == EQUIPMENT:
        settings = [row for row in filled[:first] if _has_setting(grid.rows[row])]
        sheet.warn(settings, None, "this setting is NOT USED: it belongs in a sheet named Settings")
    return sheet


def find_settings(grid: Grid) -> Sheet | None:
    """Settings stand one to a row, with the value and perhaps a unit beside, or else in columns."""
    across = find_sheet(grid, SETTINGS)
    has_values = across and any(sense_of(one.text, "layout") == "value" for one in across.others)
    if across and len(across.headers) > 1 and len(across.rows) == 1 and not has_values:
        return across
    columns = list(zip(*grid.rows, strict=True))
    scores = [len(_titles_in(column, SETTINGS)) for column in columns]
    if not any(scores) or (key := scores.index(max(scores))) + 1 == len(columns):
        return across
    rows = [row for row in range(len(grid.rows)) if columns[key][row]]
    titles = ([sense_of(cell, "layout") for cell in grid.rows[row]] for row in rows)
    at, layout = next(((n, one) for n, one in enumerate(titles) if "value" in one), (-1, []))
    value = layout.index("value") if layout else key + 1
    unit = layout.index("unit") if "unit" in layout else None if layout else value + 1
    header, rows = grid.rows[rows[at]], rows[at + 1 :]
    names = [columns[key][row] for row in rows]
    if unit is not None and unit < len(columns):
        units = (columns[unit][row] for row in rows)
        names = [
            f"{n} ({u})" if 0 < len(u.split()) < 3 else n for n, u in zip(names, units, strict=True)
        ]
    turned = Grid(grid.source, grid.name, [names, [columns[value][row] for row in rows]], [0, 0])
    sheet = Sheet(SETTINGS, turned, 0, {}, [], [1])
    sheet.setting_rows, sheet.value_column = [grid.numbers[row] for row in rows], value
    sheet.warnings += [
        Problem(f"the {grid.column(n, header[n])} is not used", place=grid.place())
        for n, sense in enumerate(layout)
        if n != key and sense is None and any(columns[n][row] for row in rows)
    ]
    return _headed(sheet, names)


def _titles_in(cells: Sequence[str], kind: str) -> set[str]:
    return {min(found).title for cell in cells if cell and (found := meanings_of(cell, kind))}


def _has_setting(title: list[str]) -> bool:
    """Whether a row above the header holds more than a name, an author or a date."""
    titles = _titles_in([cell.partition(":")[0] for cell in title], SETTINGS)
    return any(FIELDS[SETTINGS][one].kind not in ("text", "date") for one in titles)


def _is_upper_half(row: list[str], header: list[str], kind: str) -> bool:
    """Whether it names a column that the header leaves blank, or has only a unit for."""
    pairs = zip(row, header, strict=True)
    return any(meanings_of(own, kind) and (not below or is_unit(below)) for own, below in pairs)


def _is_lower_half(row: list[str], header: list[str], kind: str) -> bool:
    """Whether each cell is a unit, or else a name under a heading such as Weibull."""

    def completes(cell: str, above: str) -> bool:
        if not (meanings := meanings_of(above, kind)):
            return is_unit(cell) or bool(meanings_of(cell, kind)) or not is_value(cell)
        if FIELDS[kind][min(meanings).title].kind in TEXT_KINDS:
            return _is_filler(cell) or bool(meanings_of(f"{above} {cell}", kind))
        return is_unit(cell) or bool(meanings_of(f"{above} {cell}", kind))

    pairs = [pair for pair in zip(row, header, strict=True) if pair[0] not in ("", pair[1])]
    pairs = [(cell, above) for cell, above in pairs if not _is_filler(cell)]
    tells = not pairs or any(is_unit(cell) or meanings_of(cell, kind) for cell, _ in pairs)
    return tells and all(completes(*pair) for pair in pairs)


def _is_filler(cell: str) -> bool:
    """What a row of units has under a column that has none."""
    bare = cell.strip("()[] ").lower()
    return bare in ("", *DASHES) or sense_of(bare, "layout") in ("unit", "text")


def _joined(cells: Sequence[str], kind: str) -> str:
    """The name of a column whose header has several rows."""
    parts = [cell for cell in dict.fromkeys(cells) if not _is_filler(cell)]
    if len(parts) < 2:
        return " ".join("".join(parts or cells[:1]).split())
    unit = parts.pop().strip("()[]") if is_unit(parts[-1]) else ""
    names = (" ".join(parts), *reversed(parts))
    name = " ".join(next((n for n in names if meanings_of(n, kind)), names[0]).split())
    return f"{name} ({unit})" if unit else name


def _is_aside(row: list[str], head: list[list[str]]) -> bool:
    """The header again, as on each printed page, or a comment."""
    cells = list(filter(None, row))
    return row in head or bool(COMMENT.match(cells[0]) and not any(map(is_value, cells)))


def _headed(sheet: Sheet, names: list[str]) -> Sheet:
    """Give each column its meaning, the more usual names first."""
    found = [(one, n) for n, name in enumerate(names) for one in meanings_of(name, sheet.kind)]
    # Unless a Scale lacks its Shape, beta is that of a common cause.
    if {one.title for one, _ in found} & {"Shape", "Scale"} == {"Scale"}:
        betas = (n for n, name in enumerate(names) if fold(name) in ("beta", "β"))
        found += [(meanings_of("Shape", EQUIPMENT)[0], n) for n in betas]
    ranks: dict[str, int] = {}
    for (rank, title, unit), column in sorted(found):
        header = Header(column, names[column], unit)
        if any(one.column == column for one in sheet.headers.values()):
            continue
        if title not in sheet.headers or _is_empty(sheet, sheet.headers[title]):
            sheet.headers[title], ranks[title] = header, rank
        elif not _is_empty(sheet, header) and (
            rank == ranks[title] or FIELDS[sheet.kind][title].kind not in TEXT_KINDS
        ):
            other = quote(sheet.headers[title].text)
            cause = f"this gives the {title}, and so does {other}. Remove or rename one of them"
            raise ModelError(Problem(cause, place=sheet.place(sheet.header_row, header)))
    used = {one.column for one in sheet.headers.values()}
    sheet.others = [Header(n, name) for n, name in enumerate(names) if n not in used]
    return sheet


def _is_empty(sheet: Sheet, header: Header) -> bool:
    return not any(sheet.grid.rows[row][header.column] for row in sheet.rows)


def _check_widths(sheet: Sheet, named: int) -> None:
    """A decimal comma among commas pushes each later cell into the next column."""
    grid = sheet.grid
    width = max(named, grid.widths.get(sheet.header_row, 0))
    # Some programs end every row but the header with a separator.
    usual = min((grid.widths[row] for row in sheet.rows if row in grid.widths), default=0)
    for row in sheet.rows:
        if any(grid.rows[row][width:]) or grid.widths.get(row, 0) > max(width, usual):
            cause = (
                "this row has more cells than the header. Put a cell that holds "
                f"{quote(grid.delimiter or '')} in quotation marks"
            )
            raise sheet.error(row, None, cause)
