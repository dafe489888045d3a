"""Public trees against SCRAM's answers. Set SIMCORE_SLOW to solve the two slowest exactly."""

import csv
import math
import os
from pathlib import Path

import pytest

import simcore
from simcore.formats.open_psa import read
from tests.formats.open_psa.mef import probability
from tests.support import assert_agrees, at_end

SLOWEST = () if "SIMCORE_SLOW" in os.environ else ("cea9601.xml", "edf9203.xml")


def known_answers():
    if "SIMCORE_CORPUS" not in os.environ:
        return []
    table = Path(os.environ["SIMCORE_CORPUS"], "open-psa", "expected.csv").read_text()
    return [row for row in csv.DictReader(table.splitlines()) if row["probability"]]


def for_rows(wanted):
    rows = [row for row in known_answers() if wanted(row)]
    return pytest.mark.parametrize("row", rows, ids=[row["file"] for row in rows])


def system_in(corpus, row):
    return read(corpus / "open-psa" / row["file"], row["top"] or None)[0]


@for_rows(lambda row: row["file"] not in SLOWEST)
def test_exact_agrees_to_five_digits(corpus, row):
    expected = pytest.approx(float(row["probability"]), rel=1e-5, abs=0)
    assert probability(system_in(corpus, row)) == expected


@for_rows(lambda row: float(row["probability"]) > 1e-6)
def test_simulation_agrees(corpus, row):
    expected = float(row["probability"])
    histories = max(20_000, math.ceil(100 / expected))
    result = simcore.simulate(system_in(corpus, row), histories=histories, seed=1)
    assert_agrees(at_end(result.unavailability), expected, max_se=0.13 * expected)
