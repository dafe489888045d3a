"""A demand that is read from a table, as people save it."""

import datetime
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import simcore
from simcore import Demand, ModelError, ModelWarning
from simcore.formats.demand_file import changed_with_files
from simcore.model import limits
from simcore.results.provenance import notes_on_model
from tests.support import parse_model

pytestmark = pytest.mark.filterwarnings("error::simcore.ModelWarning")

MODEL = """\
simcore: 1
time_unit: h
flow_unit: MW
demand: {%s}
components:
  Unit: {capacity: 2000, life: {exponential: {mean: 900}}, repair: 20}
structure: Unit
"""
VALUES = (1530.5, 900.0, 0.0, 1200.25)
PLAIN = "load\n1530.5\n900\n0\n1200.25\n"


def rows(header, *times):
    return header + "\n" + "".join(f"{t},{v}\n" for t, v in zip(times, VALUES, strict=True))


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def load(content, keys="step: 1", file="load.csv"):
    if content is not None:
        Path(file).write_bytes(content.encode() if isinstance(content, str) else content)
    Path("m.yaml").write_text(MODEL % f"file: {file}, {keys}")
    return simcore.load("m.yaml")


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.removeprefix("load\n"),
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("\n", "\n\n"),
        PLAIN.replace(".", ","),
        PLAIN.replace("load", "Load\n(MW)"),
        PLAIN.replace("load", "Load (MWh)"),
        PLAIN.replace("load", "Hourly load\n-----"),
        "1530.5 MW\n900 MW\n0 MW\n1200.25 MW\n",
        "Site A\n\nHeure;Débit\n0;1 530,5\n1;900\n2;0\n3;1 200,25\n".encode("cp1252"),
        rows(",load", 0, 1, 2, 3),
        rows("time,load\nh,MW", 0, 1, 2, 3),
        rows("hour,2024", 23, 24, 1, 2),
        rows("minutes,load", 0, 60, 120, 180),
        rows("time,load", 45355.0, 45355.04167, 45355.08333, 45355.125),
        rows("time,load", "22:00", "23:00", "00:00", "01:00"),
        rows("time,load", "00:00 - 01:00", "01:00 - 02:00", "02:00 - 03:00", "03:00 - 04:00"),
        rows("day,time,load", "1/2/2024,22:00", ",23:00", "1/3/2024,00:00", ",01:00"),
        rows("date,hour,load", "2024-01-01,23", "2024-01-01,24", "2024-01-02,1", "2024-01-02,2"),
        rows("t,load", *(f"2024-03-31T0{h}:00+0{z}:00" for h, z in ("01", "11", "32", "42"))),
    ],
)
def test_a_table_is_read_as_it_was_saved(content):
    assert load(content).demand == Demand(values=VALUES, step=1)


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("price,LOAD (MW)", "load"),
        ("price,load_MW", "Load"),
        ("price,load", "2"),
        ("price,2025", "2025"),
    ],
)
def test_a_column_is_found_by_its_header_or_number(header, column):
    assert load(rows(header, 7, 5, 9, 8), f"column: {column}, step: 1").demand.values == VALUES


def test_a_workbook_is_read_from_its_sheet():
    book = openpyxl.Workbook()
    for sheet, scale in ((book.active, 2), (book.create_sheet("Winter"), 1)):
        for row in (["Forecast"], [], ["Time", "Load (MW)"]):
            sheet.append(row)
        for hour, value in enumerate(VALUES):
            sheet.append([datetime.datetime(2024, 1, 1, hour), value * scale])
    book.save("load.xlsx")
    assert load(None, "step: 1, sheet: Winter", "load.xlsx").demand.values == VALUES
    with pytest.raises(ModelError, match=r"several sheets.* the key 'sheet'"):
        load(None, file="load.xlsx")


def test_the_decimal_mark_is_asked_for_where_it_is_unclear():
    with pytest.raises(ModelError, match=r"load\.csv:2: .* Give the demand 'decimal: "):
        load("load\n1,530\n900\n")
    assert load(None, 'step: 1, decimal: "."').demand.values == (1530, 900)
    assert load(None, 'step: 1, decimal: ","').demand.values == (1.53, 900)


@pytest.mark.parametrize(
    ("content", "keys", "cause"),
    [
        (None, "", "load.csv: no such file"),
        (PLAIN, "column: lod", "load.csv: unknown column 'lod'. Did you mean 'load'?"),
        ("5\n6\n", "column: load", "no header names the columns"),
        ("load,load\n5,6\n", "column: load", "several columns are named 'load'"),
        ("a,b\n5,6\n7,9\n", "", "several columns hold numbers. Choose one with 'column': 'a', 'b'"),
        ("hour,load\n0,\n1,\n", "", "there are times, and no demand"),
        ("hour,load\n0,5\n1,6,5\n2,7\n", "", "load.csv:3: column 3: '5' lies beyond the last"),
        ("hour,load\n0,5\n1\n2,7\n", "", "load.csv:3: 'load': an empty cell is no number"),
        ("0;5\n1;6;5\n2;7\n", "column: 2", "load.csv:2: column 3: '5' makes this row longer"),
        ("load\n5.5\n6,25\n7.5\n", "", "load.csv:3: 'load': '6,25' is not a number"),
        ("load\n5\n\n7\n8\n", "", "load.csv:3: the row is empty"),
        ("load\n\n7\n8\n", "", "load.csv:2: the row is empty"),
        ("load\nn/a\n7\n8\n", "", "load.csv:2: 'load': 'n/a' is no number"),
        ("load\n5\nhigh\n7\n", "", "load.csv:3: 'load': 'high' is not a number"),
        ("load\n5\n6 h\n7\n", "", "load.csv:3: 'load': '6 h' is not a number"),
        ("load\n5\n-6\n", "", "load.csv:3: 'load': '-6' is negative"),
        ("load\n0\n0\n", "", "the demand is zero all the time"),
        ("load\n5\n6\n7\n8\n26\n", "", "load.csv:6: 'load': '26' is the total of the rows above"),
        (rows("hour,load", 4, 3, 2, 1), "", "load.csv:3: the times in 'hour' run backwards"),
        (rows("hour,load", 1, 1, 1, 2), "", "load.csv:3: the times in 'hour' repeat"),
        (PLAIN, "colum: load", "unknown key 'colum'. Did you mean 'column'?"),
    ],
)
def test_a_fault_gets_the_models_line_and_the_files_row(content, keys, cause):
    with pytest.raises(ModelError, match=r"^m\.yaml:4: demand: ") as error:
        load(content, f"step: 1, {keys}")
    assert cause in str(error.value)


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "DEMAND_STEPS", 3)
    with pytest.raises(ModelError, match=r"load\.csv:5: 4 rows, and the limit is 3"):
        load(PLAIN)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (rows("hour,load", 0, 1, 3, 4), "load.csv:4: the times are not evenly spaced"),
        (rows("hour,load", 0, 1, 1, 2), "in 'hour', '1' follows '1'"),
        (rows("t,load", "0:00", "0:15", "0:30", "0:45"), "are 0.25 h apart, but each value is"),
        (rows("date,load", *(f"0{day}/01/2024" for day in "1234")), "are 24 h apart"),
        (PLAIN.replace("load", "load (kW)"), "is in another unit than the flow_unit, MW"),
        (PLAIN.replace("load", "load_gw"), "is in another unit"),
        (PLAIN.replace("load", "load\nkW"), "is in another unit"),
        (PLAIN.replace("load", "load (% of peak)"), "is in another unit"),
        (PLAIN.replace("load", "load (x1000 MW)"), "is in another multiple"),
        (rows("hour,load", 0, 1, 2, 3) + "Total,3630.75\n", "Row 6: a total, not used"),
        (rows("day,load", "Mon", "Tue", "\nWed", "Thu"), "load.csv:4: the row is empty"),
    ],
)
def test_what_may_be_wrong_gets_a_warning(content, doubt):
    with pytest.warns(ModelWarning, match=r"^m\.yaml:4: demand") as caught:
        system = load(content)
    assert system.demand.values == VALUES
    assert [doubt in str(warning.message) for warning in caught] == [True]
    assert [doubt in note for note in notes_on_model(system)] == [True]


def test_months_are_evenly_spaced():
    months = rows("month,load", *(f"2023-0{month}-01" for month in "1234"))
    assert load(months, "step: 730").demand.step == 730


def test_the_file_is_found_from_any_folder_and_through_a_link(monkeypatch):
    Path("study/data").mkdir(parents=True)
    Path("study/data/load.csv").write_text(PLAIN)
    Path("study/m.yaml").write_text(MODEL % r"file: data\load.csv, step: 1")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert simcore.load("../study/m.yaml").demand.values == VALUES
    try:
        Path("link.yaml").symlink_to("../study/m.yaml")
    except OSError:
        pytest.skip("this account cannot make links")
    assert simcore.load("link.yaml").demand.values == VALUES


def test_a_saved_model_has_the_numbers_and_a_stored_one_reads_no_file():
    system = load(PLAIN)
    with pytest.raises(ModelError, match=r"only a model that simcore\.load reads"):
        parse_model(Path("m.yaml").read_text())
    Path("load.csv").unlink()
    simcore.save(system, "saved.yaml")
    assert simcore.load("saved.yaml") == system


def test_a_change_can_name_another_step_column_or_file():
    system = load("hour,a,b\n0,5,8\n1,6,9\n", "column: a, step: 1")
    Path("other.csv").write_text("a\n3\n4\n")

    def demand(changes):
        result, warnings = changed_with_files(system, changes)
        return result.demand, [warning.path for warning in warnings]

    assert demand({"demand.column": "b"}) == (Demand(values=[8, 9], step=1), [])
    assert demand({"demand.step": 2}) == (Demand(values=[5, 6], step=2), [("demand", "step")])
    assert demand({"demand.file": "other.csv"}) == (Demand(values=[3, 4], step=1), [])
    assert demand({"demand": {"file": Path("other.csv"), "step": 3}})[0].step == 3
    assert demand({"demand": 70}) == (70, [])


def test_only_a_demand_file_loads_numpy_and_none_loads_pandas():
    load(PLAIN)
    Path("plain.yaml").write_text(MODEL % "values: [1, 2], step: 1")
    program = (
        "import sys, simcore\n"
        "simcore.load('plain.yaml'); assert 'numpy' not in sys.modules\n"
        "simcore.load('m.yaml'); assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


PHASED = MODEL.replace("demand: {%s}\n", "").replace(
    "structure: Unit",
    """phases:
  Idle: {duration: 1, structure: Unit, demand: 0}
  Peak v1.2:
    duration: 4
    structure: Unit
    demand: {file: load.csv, column: low, step: 1}""",
)


def load_phased(content):
    Path("load.csv").write_text(content)
    Path("m.yaml").write_text(PHASED)
    return simcore.load("m.yaml")


def test_a_phase_reads_its_demand_from_a_file_and_can_change_the_column():
    system = load_phased("low,high\n1,10\n2,20\n")
    assert system.phases["Peak v1.2"].demand == Demand(values=[1, 2], step=1)
    other, _ = changed_with_files(system, {'phases."Peak v1.2".demand.column': "high"})
    assert other.phases["Peak v1.2"].demand == Demand(values=[10, 20], step=1)
    named = {"phases.Idle.demand": {"file": "load.csv", "column": "high", "step": 0.5}}
    assert changed_with_files(system, named)[0].phases["Idle"].demand.values == (10, 20)


def test_a_fault_in_a_phases_file_has_the_phases_line():
    place = r"m.yaml:11: phases.Peak v1.2.demand: load.csv"
    with pytest.raises(ModelError, match=f"{place}:3"):
        load_phased("low,high\n1,10\n-2,20\n")
    with pytest.warns(ModelWarning, match=place):
        system = load_phased("low (kW),high\n1,10\n2,20\n")
    assert any("kW" in note for note in notes_on_model(system))
