"""The same list, as people lay it out and as programs save it."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from simcore import parallel, series
from tests.formats.equipment.lists import (
    PUMPS,
    as_csv,
    as_xlsx,
    book_of,
    loaded,
    refusal,
    saved,
    tidy,
    with_warnings,
)

TEXT = tidy(PUMPS)
HEADER, BODY = TEXT.split("\n", 1)
FRENCH = (
    "Repère,Système,File,Redondance,Mode de défaillance,Taux de défaillance (par million d'heures),"
    "Temps de réparation (heures),Délai (h),Production restante\n"
)
NAMES = "Tag,System,Train,Arrangement,Failure mode,Rate,MTTR,Delay,Output\n"

LAYOUTS = {
    "titles": f"Plant 7\nDate:,2025-03-14,Revision:,2\nSystem:,All\n\n{TEXT}",
    "margin": "".join(f",{line}\n" for line in TEXT.splitlines()),
    "reversed columns": "".join(",".join(r.split(",")[::-1]) + "\n" for r in TEXT.splitlines()),
    "French": FRENCH + BODY,
    "units row": f"{NAMES}-,,,,,1e-6/h,h,hours,\n{BODY}",
    "units twice": f"{HEADER}\n,,,,,(per 1e6 h),(h),(h),(-)\n{BODY}",
    "headings above": f"Equipment,,,,Failures,,Maintenance,,\n{TEXT}",
    "blank rows": TEXT.replace("\nP-B,Pumps,B,,Seal", "\n\n,,,,\nP-B,Pumps,B,,Seal"),
    "totals": TEXT.replace("\nP-A,Pumps,A,2x", "\n,Inlet Total,,,,2.5\nP-A,Pumps,A,2x")
    + "Total Pumps,,,,,210\nTOTAL,,,,,212.5,2472\n",
    "bare sum": f"{TEXT},,,,,212.5\n",
    "header again": TEXT.replace("\nM-A", f"\n{HEADER}\n# second page\nM-A"),
    "case of names": TEXT.replace("M-B,Pumps,B", "M-B,pumps ,b"),
    "ditto marks": TEXT.replace("P-B,Pumps,B,,Bearing,25,16.5", "idem,idem,idem,,Bearing,25,idem"),
    "written once": f"""{HEADER}
V-1,Inlet,,,Leak,2.5,6,,
P-A,Pumps,A,2x50%,Seal,60,16.5,72,70%
,,,,Bearing,25,16.5,,
M-A,,,,Winding,20,1200,,
P-B,,B,,Seal,60,16.5,72,70%
,,,,Bearing,25,16.5,,
M-B,,,,Winding,20,1200,,""",
    "headings between": f"""{HEADER}
,Inlet
V-1,,,,Leak,2.5,6,,
,Pumps,,2x50%
P-A,,A
,,,,Seal,60,16.5,72,70%
,,,,Bearing,25,16.5,,
M-A,,A,,Winding,20,1200,,
P-B,,B
,,,,Seal,60,16.5,72,70%
,,,,Bearing,25,16.5,,
M-B,,B,,Winding,20,1200,,""",
}


@pytest.fixture
def pumps():
    system = loaded(as_csv(TEXT, "plain.csv"))
    assert system.blocks["Pumps"] == parallel(series("P-A", "M-A"), series("P-B", "M-B"))
    return system


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_changes_nothing(layout, save, pumps):
    assert loaded(save(LAYOUTS[layout])) == pumps


@pytest.mark.parametrize(
    ("mark", "encoding", "name"),
    [(";", "cp1252", "l.csv"), ("\t", "utf-16", "l.txt"), ("|", "utf-8-sig", "l.dat")],
)
def test_french_text_is_read(mark, encoding, name, pumps):
    text = (FRENCH + BODY).replace(",", mark).replace(".", ",").replace("1200", "1\xa0200")
    assert loaded(as_csv(text.replace("\n", "\r\n"), name, encoding)) == pumps


def test_a_mark_in_every_row_is_not_taken_for_the_separator():
    system = loaded(as_csv("Tag,MTBF (h),Source\nA,9,Handbook; 12\nB,9,Handbook; 14"))
    assert system.components["B"].source == "Handbook; 14"


def test_names_that_look_like_totals_are_kept():
    text = "Tag,Failure mode,MTBF (h),MTTR (h)\nMAX-1,Partial,9,1\n,Total,9,1\n,Total loss,9,1"
    assert list(loaded(as_csv(text)).components["MAX-1"].modes) == [
        "Partial",
        "Total",
        "Total loss",
    ]


def test_a_first_system_named_like_a_column_is_no_header():
    system = loaded(as_csv("System,Tag,MTBF (h)\nProduction\n,A,9"))
    assert system.blocks == {"Production": series("A")}


def test_a_footnote_is_named(pumps):
    system, warned = with_warnings(as_csv(f"{TEXT}Figures are from the site's records"))
    assert (system, warned) == (
        pumps,
        "list.csv, row 9: this row is taken for a remark, and is not used",
    )


def test_blank_trains_that_could_be_either_are_asked_about():
    text = (
        "Tag,System,Train,Arrangement,MTBF (h)\nP1,S,A,1oo2,9\nM1,,,,9\nP2,,B,,9\nM2,,,,9\nV,,{},,9"
    )
    assert "row 3, column C 'Train': is 'M1' in the train above" in refusal(as_csv(text.format("")))
    block = loaded(as_csv(text.format("-"))).blocks["S"]
    assert block == series(parallel(series("P1", "M1"), series("P2", "M2")), "V")


def formatted():
    """With merged cells, percentages that are numbers, and a formula."""
    book = book_of(TEXT.replace("Output", "Output (%)").replace(",A,", ",1,").replace(",B,", ",2,"))
    sheet = book.active
    for cells in ("A3:A4", "A6:A7", "B3:B8", "C3:C5", "C6:C8", "D3:D8", "G3:G4"):
        sheet.merge_cells(cells)
    for cell, shown in (("I3", "0%"), ("I6", "0.0 %")):
        sheet[cell], sheet[cell].number_format = 0.7, shown
    return book


def test_merged_cells_and_percentages_are_read_as_they_show(pumps):
    assert loaded(saved(formatted())) == pumps


def test_a_formula_needs_its_value():
    book = formatted()
    book.active["F2"], book.active["G2"] = "=5/2", "#REF!"
    first, second = refusal(saved(book)).splitlines()
    assert "sheet 'List', row 2, column F 'Rate (per 1e6 h)': '=5/2' is a formula with no" in first
    assert "'#REF!' is the error of a formula" in second


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_libreoffice_saves_the_same_list(suffix, pumps, tmp_path):
    book = formatted()
    book.active["F2"], book.active.row_dimensions[5].hidden = "=5/2", True
    profile = f"-env:UserInstallation={(tmp_path.parent / 'libreoffice').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", "out"]
    subprocess.run([*command, saved(book)], check=True, capture_output=True)
    system, warned = with_warnings(Path("out", f"list.{suffix}"))
    assert system == pumps
    assert warned.endswith("row 5: this row is hidden, and is used like the others")


def test_a_web_page_passes_for_a_workbook(pumps):
    rows = "".join(
        f"<tr><td>{row.replace(',', '</td><td>')}</td></tr>" for row in TEXT.splitlines()
    )
    assert loaded(as_csv(f"<html><table>{rows}</table></html>", "list.xls")) == pumps


def test_numbers_are_names():
    system = loaded(as_xlsx("Tag,System,MTBF (h)\n101,20,1.234\n102,20,9"))
    assert system.blocks == {"20": series("101", "102")}
    assert system.components["101"].life.mean == 1.234


def test_the_list_is_found_among_sheets(pumps):
    book = book_of("Cover page", Data=TEXT, Old=TEXT.replace("2.5", "9"))
    assert "several sheets hold a list: 'Data', 'Old'" in refusal(saved(book))
    book["Old"].sheet_state = "hidden"
    system, warned = with_warnings(saved(book))
    assert system == pumps
    assert re.search("'List': this sheet is not used\n.*'Old': this sheet is NOT USED", warned)


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "the file is empty"), (b"PK\x03\x04", "not a readable workbook")]
)
def test_a_damaged_workbook_is_refused(content, cause):
    Path("list.xlsx").write_bytes(content)
    assert cause in refusal("list.xlsx")
