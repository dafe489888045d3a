"""The sheets that a result's workbook starts with: the answer, and the ranked losses."""

import xarray as xr

from simcore.formats.result_sheets import Sheets
from simcore.model.system import System
from simcore.reporting.headline import headline
from simcore.reporting.losses import losses
from simcore.reporting.result_tables import notes_on, status_lines, without_redundant


def summary_sheets(result: xr.Dataset, system: System | None) -> Sheets:
    result = without_redundant(result)
    rows: list[list[object]] = [["figure", "value", "low", "high", "meaning"]]
    for figure in headline(result, system):
        number = figure.estimate
        cells = (number.value, number.low, number.high) if number else (figure.value, None, None)
        rows.append([figure.title, *cells, figure.meaning])
    # So that no reader of this sheet alone misses that a run was partial or is not trusted.
    rows += [[], *([line] for line in (*status_lines(result), *notes_on(result)))]
    sheets: Sheets = {"Answer": rows}
    if lost := losses(result, system):
        for level, ranked in lost.rankings.items():
            header = [level, "in system", lost.heading or "criticality", "low", "high", "share"]
            table = [
                header,
                *(
                    [o.name, o.within, o.amount.value, o.amount.low, o.amount.high, o.share]
                    for o in ranked
                ),
            ]
            if not any(one.within for one in ranked):
                table = [[row[0], *row[2:]] for row in table]
            sheets[f"Losses by {level}"] = table
    return sheets
