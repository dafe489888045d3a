import csv
import json
from math import inf, nan

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from simcore.formats.results import result_document, write_result, write_timeline

NAMES = ["Pompe à eau", "=1+1", "+A", "-A", "@A", " =A", "'A", 'a,"b"']


@pytest.fixture
def result():
    return xr.Dataset(
        {
            "reliability": (("time", "stat"), [[1, 0, 1, 1], [0.123456789012, 1e-15, 0.25, 0.35]]),
            "mttf": ("stat", [inf, nan, 5, inf], {"units": "h"}),
            "component_failures": (("stat", "component"), np.arange(32.0).reshape(4, 8)),
        },
        coords={"stat": ["value", "se", "low", "high"], "time": [0.0, 10.0], "component": NAMES},
        attrs={"seed": 2**62 + 1, "name": "=cmd", "notes": "", "model": "a: é\n" * 40_000},
    )


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_json_is_strict_and_tells_infinite_from_unknown(result):
    document = json.loads(json.dumps(result_document(result), allow_nan=False))
    mttf = document["variables"]["mttf"]
    assert (mttf["value"], mttf["se"], mttf["low"], mttf["units"]) == ("Infinity", None, 5, "h")
    assert document["variables"]["reliability"]["value"] == [1, 0.123456789012]
    assert document["variables"]["component_failures"]["dims"] == ["component"]
    assert document["coords"] == {"time": [0, 10], "component": NAMES}
    assert document["attrs"] == result.attrs


@pytest.mark.parametrize("name", ["out.nc", "OUT.NC"])
def test_netcdf_reopens_whole(result, tmp_path, name):
    write_result(result, tmp_path / name)
    with xr.open_dataset(tmp_path / name) as reopened:
        xr.testing.assert_identical(reopened, result)


def test_netcdf_escapes_what_it_cannot_hold(result, tmp_path):
    write_result(result.assign_attrs(name="a\0b"), tmp_path / "out.nc")
    assert xr.load_dataset(tmp_path / "out.nc").attrs["name"] == r"a\x00b"


def test_csv_has_one_estimate_a_row_with_every_digit(result, tmp_path):
    write_result(result, tmp_path / "out.csv")
    rows = pd.read_csv(tmp_path / "out.csv", index_col="variable")
    curve = rows.loc["reliability", ["time", "value", "se"]]
    assert curve.to_numpy().tolist() == [[0, 1, 0], [10, 0.123456789012, 1e-15]]
    np.testing.assert_equal(rows.loc["mttf", ["value", "se", "units"]].tolist(), [inf, nan, "h"])
    assert rows.loc["component_failures", "se"].tolist() == list(range(8, 16))


def test_csv_has_no_formula_and_loses_no_name(result, tmp_path):
    write_result(result, tmp_path / "out.csv")
    rows = read_csv(tmp_path / "out.csv")
    cells = [cell for row in rows for cell in row.values()]
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]
    assert [row["component"].removeprefix("'") for row in rows if row["component"]] == NAMES


def test_csv_holds_every_attribute_in_cells_that_a_spreadsheet_can_take(result, tmp_path):
    write_result(result, tmp_path / "out.csv")
    rows = read_csv(tmp_path / "out.csv")
    assert max(len(row["text"]) for row in rows) <= 32_767
    for name, value in result.attrs.items():
        pieces = [row["text"].removeprefix("'") for row in rows if row["variable"] == name]
        assert "".join(pieces) == str(value)


def test_a_timeline_has_no_formula_and_says_how_to_replay_it(tmp_path):
    events = pd.DataFrame({"time": [1.5], "name": ["=A"], "system_up": [False]})
    events.attrs = {"seed": 3}
    write_timeline(events, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == b"time,name,system_up,seed\r\n1.5,'=A,False,3\r\n"
