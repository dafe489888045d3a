import csv

import pytest

import simcore

# Its chain takes too long for every run of the tests.
LARGE = {"dftcalc_ftpp_standard.dft"}


def test_galileo_trees_have_their_published_values(corpus):
    rows = list(csv.DictReader((corpus / "galileo/expected.csv").read_text().splitlines()))
    assert rows
    for row in (row for row in rows if row["file"] not in LARGE):
        result = simcore.exact(simcore.load(corpus / "galileo" / row["file"]), mission=1, times=2)
        values = result.sel(stat="value").isel(time=-1)
        for name in filter(row.get, ("unreliability", "mttf")):
            expected = pytest.approx(float(row[name]), rel=2e-6)
            assert values[name].item() == expected, f"{name} of {row['file']}"
