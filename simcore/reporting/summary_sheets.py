"""The sheets that a result's workbook starts with: the answer, and the ranked losses."""

from dataclasses import astuple

import xarray as xr

from simcore.formats.result_sheets import Sheets
from simcore.model.system import System
from simcore.reporting.headline import headline
from simcore.reporting.losses import Level, Losses, losses
from simcore.reporting.result_tables import notes_on, status_lines, without_redundant


def summary_sheets(result: xr.Dataset, system: System | None) -> Sheets:
    result = without_redundant(result)
    rows: list[list[object]] = [["figure", "value", "low", "high", "meaning"]]
    for figure in headline(result, system):
        number = figure.estimate
        cells = astuple(number) if number else (figure.value, None, None)
        rows.append([figure.title, *cells, figure.meaning])
    # So that no reader of this sheet alone misses that a run was partial or is not trusted.
    rows.append([])
    rows.extend([line] for line in (*status_lines(result), *notes_on(result)))
    sheets: Sheets = {"Answer": rows}
    if lost := losses(result, system):
        sheets |= {f"Losses by {level}": _ranking(lost, level) for level in lost.rankings}
    return sheets


def _ranking(lost: Losses, level: Level) -> list[list[object]]:
    ranked = lost.rankings[level]
    rows: list[list[object]] = [
        [level, "system", lost.heading or "criticality", "low", "high", "share"]
    ]
    rows.extend([one.name, one.within, *astuple(one.amount), one.share] for one in ranked)
    return rows if any(one.within for one in ranked) else [[row[0], *row[2:]] for row in rows]
