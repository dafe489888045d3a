"""Results and tables that are written to .xlsx."""

from pathlib import Path

import openpyxl
import pytest

import simcore

PLANT = """\
simcore: 1
name: "=HYPERLINK(1)"
mission: 2 y
components:
  "=1+1": {mtbf: 1000, mttr: 100}
  "007": {modes: {"@leak": {mtbf: 100, mttr: 1}, "1e5": {mtbf: 5000, mttr: 1}}}
blocks: {"+Feed": {series: ["=1+1"]}, "-Export": {series: ["007"]}}
structure: {series: ["-Export", "+Feed"]}
"""


@pytest.fixture
def workbook(cli):
    def of(line):
        Path("plant.yaml").write_text(PLANT)
        assert cli(f"{line} -o out.xlsx").status == 0
        book = openpyxl.load_workbook("out.xlsx")
        assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
        return {sheet.title: list(sheet.values) for sheet in book}

    return of


def test_a_result_has_a_sheet_for_each_table_and_text_stays_text(workbook):
    sheets = workbook(f"run plant.yaml --histories 500 --seed {2**62 + 1}")
    assert list(sheets)[:5] == [
        "Answer",
        *(f"Losses by {by}" for by in ("system", "tag", "mode")),
        "System",
    ]
    assert [row[0] for row in sheets["Losses by system"]] == ["system", "+Feed", "-Export"]
    assert [row[0] for row in sheets["By mode"][1:]] == ["007/@leak", "007/1e5"]
    assert [row[0] for row in sheets["By component"][1:]] == ["=1+1", "007"]
    run = dict(sheets["Run"])
    assert (run["name"], run["seed"]) == ("=HYPERLINK(1)", str(2**62 + 1))
    Path("again.yaml").write_text("\n".join(row[0] for row in sheets["Model"][1:]))
    assert simcore.load("again.yaml") == simcore.load("plant.yaml")


def test_every_number_of_the_result_is_there_to_the_last_digit(workbook):
    sheets = workbook("run plant.yaml --histories 500 --seed 1")
    result = simcore.simulate(simcore.load("plant.yaml"), histories=500, seed=1)
    assert sheets["Answer"][1][:2] == ("mean availability", result.mean_availability[0].item())
    for name, variable in result.items():
        if variable.ndim == 1:
            [found] = (row[1:5] for row in sheets["System"] if row[0] == name)
        else:
            [along] = set(variable.dims) - {"stat"}
            header, *rows = sheets[f"By {along}"]
            at = header.index(f"{name} se") - 1
            found = [cell for row in rows for cell in row[at : at + 4]]
        assert list(found) == variable.transpose(..., "stat").values.ravel().tolist()


@pytest.mark.parametrize(
    ("line", "sheet", "first"),
    [
        ("exact plant.yaml", "Answer", "mean availability"),
        ("cuts plant.yaml", "Cut sets", "=1+1"),
        ("importance plant.yaml", "Components", "=1+1"),
        ("sweep plant.yaml --vary mission=1y,2y --histories 50", "System", 8760),
        ("compare plant.yaml repairable_unit.yaml --mission 1y --histories 50", "System", "plant"),
        ("validate repairable_unit.yaml --histories 2000 --seed 1", "Comparisons", "exact"),
        ("timeline plant.yaml --seed 1", "Events", "failed"),
    ],
)
def test_every_command_that_writes_a_table_writes_a_workbook(workbook, line, sheet, first):
    sheets = workbook(line)
    assert next(iter(sheets)) == sheet
    assert first in sheets[sheet][1]


def test_a_saved_result_gives_the_workbook_of_its_run(workbook, cli):
    sheets = workbook("run plant.yaml --histories 500 --seed 1")
    cli("run plant.yaml --histories 500 --seed 1 -o plant.nc")
    assert workbook("show plant.nc") == sheets
