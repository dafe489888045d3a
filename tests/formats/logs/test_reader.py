from datetime import datetime, time
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from simcore import ModelError
from simcore.formats.logs import ReadingOptions, read_logs

CASES = Path(__file__).parents[2] / "cases" / "logs"


def read(data, **options):
    return read_logs(data, options=ReadingOptions(**options))[0]


def saved(folder, text):
    (folder / "log.csv").write_text(text, encoding="utf-8")
    return folder / "log.csv"


@pytest.mark.parametrize(
    ("name", "failures", "up_time"),
    [("grenailleuse.txt", 6, 3985), ("presse.csv", 10, 412), ("life_test.csv", 10, 7771)],
)
def test_samples(name, failures, up_time):
    log = read(CASES / name)
    assert (log.failures, log.up_time) == (failures, up_time)


def test_the_observed_period_less_the_stops_is_the_up_time():
    log = read(CASES / "pompe.csv", start="06/01/2025 06:00", end="26/02/2026 22:00")
    assert (log.failures, log.up_time, log.ends_on_failure) == (7, 10_000 - 65.5, False)


@pytest.mark.parametrize(
    ("text", "low"),
    [
        ("2,5\n1,320\n7", [2.5, 1.32, 7]),
        ("sep=;\n# note\nTBF;TTR\n2h30;1\n1:15;1", [2.5, 1.25]),
        ("10,F,2\n20,S,3", [10, 20]),
        ("TBF;N°\n5;1\n7;2\n12;Total", [5, 7]),
        ("Classe;Effectif\n0-10;2\n10-20;3", [0, 10]),
        ("Date;Heure;Durée (min)\n14/01/2025;10:00;30\n13/01/2025;08h00;60", [25]),
        ("Date;Début;Fin\n13/01/2025;23:00;01:00\n14/01/2025;10:00;", [9]),
    ],
)
def test_spellings(tmp_path, text, low):
    assert read(saved(tmp_path, text)).low.tolist() == low


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("TBF\n515\n1,320", ":3: .*--decimal"),
        ("TBF\n5\n-3", ":3: .*negative"),
        ("5\nabc\n7", ":2: .*not a number"),
        ("TBF;TTR\n5;1\n6;1\n7;2\n18;4", ":5: .*total"),
        ("Date\n03/04/2025\n05/06/2025", "--dates"),
        ("Start,End\n2025-01-02,2025-01-01", ":2: .*before its stop"),
        ("Start,End,Duration (h)\n2025-01-01 08:00,2025-01-01 10:00,5", ":2: .*contradicts"),
    ],
)
def test_refusals_name_row_and_cause(tmp_path, text, message):
    with pytest.raises(ModelError, match=message):
        read(saved(tmp_path, text))


def test_a_workbook_with_date_and_time_cells(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Heure", "Durée"])
    book.active.append([datetime(2025, 4, 3), time(8), time(2, 30)])
    book.active.append([datetime(2025, 4, 4), time(9), time(1)])
    book.save(tmp_path / "log.xlsx")
    assert read(tmp_path / "log.xlsx").low.tolist() == [22.5]


def test_machines_are_read_apart():
    logs = read_logs(pd.DataFrame({"Machine": list("ABA"), "TBF": [1.125, 2, 3]}))
    assert {log.machine: log.up_time for log in logs} == {"A": 4.125, "B": 2}
    assert read([1.125, 2]).up_time == 3.125
