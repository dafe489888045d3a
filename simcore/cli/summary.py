"""Results, comparisons and sweeps as pages of text."""

from collections.abc import Iterable

import xarray as xr

from simcore.cli.tables import paragraph, table
from simcore.cli.terminal import can_show
from simcore.reporting import choices, rows
from simcore.reporting.notes import notes_on

_COMPONENTS_SHOWN = 5


def summary(
    result: xr.Dataset, *, title: str, curves: bool = False, exact: xr.Dataset | None = None
) -> str:
    """A simulation with any exact values beside it, or exact values alone."""
    result, exact = rows.telling(result), xr.Dataset() if exact is None else exact
    tables = [
        rows.system_table(result, exact),
        rows.curve_table(result, exact) if curves else None,
        *rows.breakdowns(result, exact, components=_COMPONENTS_SHOWN).values(),
    ]
    methods = remarks("Method", result.attrs.get("methods", "").splitlines())
    return _page(result, title, [*map(_drawn, filter(None, tables)), methods], exact)


def comparison_page(result: xr.Dataset) -> str:
    differences = [
        f"{paragraph(f'{title}:')}\n{_drawn(gaps)}"
        for title, gaps in choices.difference_tables(result).items()
    ]
    return _page(result, "Designs compared", [_drawn(choices.designs_table(result)), *differences])


def sweep_page(result: xr.Dataset, title: str) -> str:
    best, words = choices.choose(result)
    sections = [_drawn(choices.sweep_table(result, best)), "\n".join(map(paragraph, words))]
    return _page(result, title, sections)


def remarks(kind: str, lines: Iterable[str]) -> str:
    return "\n".join(paragraph(f"{kind}: {line}", indent="  ") for line in lines)


def heading(result: xr.Dataset, title: str) -> str:
    return "\n".join(map(paragraph, [title, *rows.status_lines(result)]))


def _page(
    result: xr.Dataset, title: str, sections: Iterable[str], exact: xr.Dataset | None = None
) -> str:
    notes = remarks("Note", notes_on(result, exact))
    return "\n\n".join(filter(None, [heading(result, title), *sections, notes]))


def _drawn(content: rows.Table) -> str:
    return table(content.header, content.written("±" if can_show("±") else "+/-"))
