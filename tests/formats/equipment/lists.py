"""Lists written as text, and what comes of loading them."""

import csv
import textwrap
import warnings
from pathlib import Path

import openpyxl
import pytest

import simcore

PUMPS = """
    Tag,System,Train,Arrangement,Failure mode,Rate (per 1e6 h),MTTR (h),Delay (h),Output
    V-1,Inlet,,,Leak,2.5,6,,
    P-A,Pumps,A,2x50%,Seal,60,16.5,72,70%
    P-A,Pumps,A,,Bearing,25,16.5,,
    M-A,Pumps,A,,Winding,20,1200,,
    P-B,Pumps,B,,Seal,60,16.5,72,70%
    P-B,Pumps,B,,Bearing,25,16.5,,
    M-B,Pumps,B,,Winding,20,1200,,
"""


def tidy(text):
    return textwrap.dedent(text).strip("\n") + "\n"


def as_csv(text, name="list.csv", encoding="utf-8"):
    Path(name).write_bytes(tidy(text).encode(encoding))
    return name


def book_of(equipment, **sheets):
    """A workbook whose numbers are stored as numbers."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in {"List": equipment, **sheets}.items():
        sheet = book.create_sheet(name)
        for row in csv.reader(tidy(text).splitlines()):
            sheet.append([float(c) if c.replace(".", "").isdecimal() else c or None for c in row])
    return book


def saved(book):
    book.save("list.xlsx")
    return "list.xlsx"


def as_xlsx(equipment, **sheets):
    return saved(book_of(equipment, **sheets))


def with_warnings(file):
    with warnings.catch_warnings(record=True, action="always") as caught:
        system = simcore.load(file)
    return system, "\n".join(str(one.message) for one in caught)


def loaded(file):
    system, warned = with_warnings(file)
    assert not warned
    return system


def refusal(file):
    with pytest.raises(simcore.ModelError) as error:
        simcore.load(file)
    return str(error.value)
