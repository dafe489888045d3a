import io

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from simcore import ModelError
from simcore.formats.workbook_writer import workbook_of


def values_in(content):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()


def test_text_stays_text():
    texts = ["=1+1", "+A1", "-x", "@SUM(A1)", "#N/A", "007", "1e5", "a\x1bb", "_x0041_", "é\nb"]
    content = workbook_of({"Texts": [texts, texts]})
    assert values_in(content) == [texts, texts]
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert {cell.data_type for row in sheet.rows for cell in row} == {"s"}


def test_numbers_keep_every_digit():
    row = [0.1 + 0.2, np.float64(4e-5), np.int64(3), True, None, np.nan, np.inf]
    content = workbook_of({"Numbers": [list("abcdefg"), row]})
    assert values_in(content)[1] == [0.1 + 0.2, 4e-5, 3, True, "", "", "inf"]


def test_the_header_is_frozen_and_has_its_notes():
    content = workbook_of({"A": [["Tag", "Rate"], ["x" * 30, 1]]}, {"A": {"Rate": "With a unit."}})
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert (sheet.freeze_panes, sheet["A1"].comment) == ("A2", None)
    assert sheet["B1"].comment.text == "With a unit."
    assert sheet.column_dimensions["A"].width > 30 > sheet.column_dimensions["B"].width


def test_titles_are_made_legal_and_distinct():
    content = workbook_of({"a/b": [], "A:B": [], "x" * 40: [], "x" * 41: []})
    titles = openpyxl.load_workbook(io.BytesIO(content)).sheetnames
    assert titles == ["a b", "A B 2", "x" * 31, "x" * 29 + " 2"]


def test_a_table_that_no_sheet_can_hold_is_refused():
    with pytest.raises(ModelError, match="'Wide' is too large"):
        workbook_of({"Wide": [range(20_000)]})
