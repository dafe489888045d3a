"""Finding the table in a text or a workbook, whatever its columns mean."""

import zipfile
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcore import ModelError
from simcore.formats.tables import read_table, table
from simcore.formats.tables.dates import Stamps
from simcore.formats.tables.numbers import Numbers
from simcore.formats.tables.words import Lexicon

KNOWN = {"tag", "rate", "stop", "restart", "date", "time"}
PLAIN = {"Tag": ["P1", "P2"], "Rate": ["5", "7"]}


def read(path, **options):
    return read_table(path, lambda cell: int(cell.lower() in KNOWN), **options)


def cells(path, **options):
    found = read(path, **options)
    return {c.header: [c[row] for row in range(len(found))] for c in found.columns}


@pytest.fixture
def save(tmp_path):
    def write(content, merged=()):
        if isinstance(content, str):
            (tmp_path / "list.xls").write_text(content, encoding="utf-8")
            return tmp_path / "list.xls"
        book = openpyxl.Workbook()
        for row in content:
            book.active.append(row)
        for cell_range in merged:
            book.active.merge_cells(cell_range)
        book.save(tmp_path / "list.xlsx")
        return tmp_path / "list.xlsx"

    return write


@pytest.mark.parametrize(
    "text",
    [
        "Pump list\n\nTag;Rate\nP1;5\nP2;7\nSumme;12\nPrinted on Monday",
        'Pump list\n"Tag","Rate"\n"P1","5"\n"P2","7"',
        "| Tag | Rate |\n|-----|------|\n| P1 | 5 |\n| P2 | 7 |",
        "List  1\n|Tag|Rate|\n|P1|5|\n--------\nList  2\n|Tag|Rate|\n|P2|7|",
        "Tag   Rate\nP1    5\nP2    7\n(2 rows)",
        "<html><table><tr><th>Tag<th>Rate<tr><td>P1<td> 5&nbsp;<tr><td><b>P2</b><td>7</table>",
        "MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable"
        "\n\n<table border=3D1><tr><td>Tag<td>Ra=\nte<tr><td>P1<td>5<tr><td>P2<td>7</table>",
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="A"><Table>'
        + "".join(
            f"<Row><Cell><Data>{tag}</Data></Cell>"
            f'<Cell ss:Index="3"><Data>{rate}</Data></Cell></Row>'
            for tag, rate in [("Tag", "Rate"), ("P1", 5), ("P2", 7)]
        )
        + "</Table></Worksheet></Workbook>",
    ],
)
def test_layouts_of_text(save, text):
    assert cells(save(text)) == PLAIN


def test_the_rows_of_r_have_names_and_these_no_header(save):
    assert cells(save('"Tag" "Rate"\n"a" "P1" 5\n"b" "P2" 7')) == {"": ["a", "b"]} | PLAIN


def test_a_starred_row_of_a_printed_list_is_a_total(save):
    assert cells(save("|Tag|Kind|Rate|\n|P1|a|5|\n|*||5|"))["Rate"] == ["5"]


def test_a_cell_of_two_lines_does_not_shift_the_row_numbers(save):
    assert read(save('Tag,Rate\n"P1\nleft",5\n\nP2,7')).lines.tolist() == [2, 5]


def test_merged_cells_join_headers_and_repeat_names_but_not_amounts(save):
    rows = [["Tag", "Stop", None], [None, "Date", "Time"], ["P1", 5, 6], [None, None, 8]]
    expected = {"Tag": ["P1", "P1"], "Stop Date": ["5", ""], "Stop Time": ["6", "8"]}
    assert cells(save(rows, ["A1:A2", "B1:C1", "A3:A4", "B3:B4"])) == expected
    page = "<table><tr><th rowspan=2>Tag<th colspan=2>Stop<tr><th>Date<th>Time"
    page += "<tr><td rowspan=2>P1<td rowspan=2>5<td>6<tr><td>8</table>"
    assert cells(save(page)) == expected


def test_durations_of_over_a_day(save):
    found = read(save([["Time"], [timedelta(hours=36)], [time(2, 30)], [datetime(1900, 1, 2, 6)]]))
    hours, unit = Numbers(found, None, ()).amounts(found.columns[0])
    assert (hours.tolist(), unit) == ([36, 2.5, 54], "h")


def test_a_stored_number_is_certain_beside_a_typed_one(save):
    found = read(save([["Rate"], [1.125], ["2,5"]]))
    assert Numbers(found, ",", ()).amounts(found.columns[0])[0].tolist() == [1.125, 2.5]


def test_an_error_in_a_cell_is_no_blank(save):
    assert cells(save([["Rate"], [5], ["#DIV/0!"], [7]])) == {"Rate": ["5", "#DIV/0!", "7"]}


def test_a_formula_with_no_value_in_ods(tmp_path):
    number = '<table:table-cell office:value-type="float" office:value="5"/>'
    rows = [number, number, '<table:table-cell table:formula="of:=2*3"/>', number]
    spaces = "urn:oasis:names:tc:opendocument:xmlns"
    with zipfile.ZipFile(tmp_path / "list.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content xmlns:office="{spaces}:office:1.0" '
            f'xmlns:table="{spaces}:table:1.0"><table:table table:name="A">'
            + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
            + "</table:table></office:document-content>",
        )
    found = read(tmp_path / "list.ods")
    with pytest.raises(ModelError, match=r":3: .*'=2\*3' is a formula with no stored value"):
        found.refuse_formulas(found.columns[0])


def test_several_tables_need_a_choice(save):
    path = save("<table><tr><td>1<tr><td>2</table><table><tr><td>3<tr><td>4</table>")
    with pytest.raises(ModelError, match=r"'1', '2'\. Choose one with --sheet"):
        read(path)
    assert cells(path, sheet=2) == {"": ["3", "4"]}


@pytest.mark.parametrize("start", [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"])
def test_a_damaged_workbook(tmp_path, start):
    (tmp_path / "list.xls").write_bytes(start + bytes(600))
    with pytest.raises(ModelError, match="not a readable workbook"):
        read(tmp_path / "list.xls")


@pytest.mark.parametrize(
    "text",
    [
        "Mo., 3. März 2025 14:30 Uhr",
        "3 de marzo de 2025 2:30 p. m.",
        "mardi 3 mars 2025 à 14h30",
        "03MAR2025:14:30:00",
        "Mar 3, 2025 2:30 PM",
    ],
)
def test_spellings_of_a_date(save, text):
    found = read(save(f"Date;Tag\n{text};P1"))
    seconds = Stamps(found, found.columns[0]).seconds(None)
    assert seconds.astype("M8[s]") == np.datetime64("2025-03-03T14:30")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ASSETNUM", "asset num"),
        ("assetID", "asset id"),
        ("Stoerungsbeginn", "stoerung beginn"),
        ("Pumpenstörung", "pumpen storung"),
        ("nodes", "nodes"),
    ],
)
def test_words_that_are_run_together(text, words):
    lexicon = Lexicon({"any": "asset, num, id, Störung, Beginn, no, des"})
    assert lexicon.split(text) == words.split()


@settings(max_examples=30)
@given(st.lists(st.lists(st.sampled_from(["", "a", "b", "c", "1", "é" * 20]), max_size=4)))
def test_columns_give_back_their_rows(rows):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "_ROWS_AT_ONCE", 2)
        patch.setattr(table, "_MOST_KNOWN", 2)
        columns, size = table.tabulate(rows)
    found = {(n, c.number): c[n] for c in columns for n in range(size) if c[n]}
    assert found == {(n, k): c for n, row in enumerate(rows) for k, c in enumerate(row, 1) if c}
