import csv
import json
from pathlib import Path

import pytest


def write_series(*names):
    components = {name: {"failure_probability": 0.1} for name in names}
    model = {"simcore": 1, "components": components, "structure": {"series": names}}
    Path("series.yaml").write_text(json.dumps(model))


def rows_of(name):
    with Path(name).open() as file:
        return list(csv.DictReader(file))


def test_the_cuts_of_a_bridge(cli):
    assert "0.001           3       Line.1 & Line.3 & Line.5" in cli("cuts bridge.yaml").out
    assert cli("cuts bridge.yaml --count").out == "4\n"
    document = cli("cuts bridge.yaml --max-order 2 --json").json
    assert document["attrs"]["count"] == 4
    assert [row["cut_set"] for row in document["cut_sets"]] == [
        ["Line.1", "Line.2"],
        ["Line.4", "Line.5"],
    ]


def test_a_short_table_says_so_and_a_file_has_all(cli):
    write_series(*(f"P{number}" for number in range(60)))
    assert "first 20 of 60" in cli("cuts series.yaml").out
    assert "50 most critical" in " ".join(cli("importance series.yaml").out.split())
    for command in ("cuts", "importance"):
        cli(f"{command} series.yaml -o {command}.csv")
        assert len(rows_of(f"{command}.csv")) == 60
    cli("cuts series.yaml --limit 2 -o two.csv")
    assert "first 2 of 60" in rows_of("two.csv")[0]["notes"]


@pytest.mark.parametrize(("command", "column"), [("cuts", "cut_set"), ("importance", "component")])
def test_names_stay_text(cli, command, column):
    write_series("=1+[red]")
    assert "=1+[red]" in cli(f"{command} series.yaml -o out.csv").out
    assert rows_of("out.csv")[0][column] == "'=1+[red]"


def test_infinite_risk_reduction_is_strict_json(cli):
    write_series("Only")
    (row,) = cli("importance series.yaml --json").json["components"]
    assert row["risk_reduction"] == "Infinity"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("importance two_of_three.yaml", "crew fitters"),
        ("cuts bridge.yaml --limit 0", "limit"),
        ("cuts bridge.yaml --count --limit 3", "--count"),
        ("cuts bridge.yaml -o cuts.nc", ".csv"),
        ("importance bridge.yaml --top Nowhere", "Nowhere"),
    ],
)
def test_refusals(cli, line, cause):
    cli(line).assert_refused(cause)
