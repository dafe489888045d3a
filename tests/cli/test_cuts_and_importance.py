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


def test_with_inspections_the_mean_over_the_mission_comes_first(cli):
    valve = {"life": {"exponential": {"rate": 2e-6}}, "repair": 0, "inspection": {"every": 8760}}
    components = {"Logic": {"failure_probability": 1e-5}, "Valve": valve}
    model = {"mission": 8760, "components": components, "structure": {"series": [*components]}}
    Path("trip.yaml").write_text(json.dumps({"simcore": 1, **model}))
    for command in ("cuts", "importance"):
        out = cli(f"{command} trip.yaml").out
        assert out.index("over the mission") < out.index("at 8760")
        assert out.index("Valve") < out.index("Logic")


def test_a_component_in_every_cut_set_has_ratios_of_exactly_one(cli):
    chances = {"Main": 0.041, "Q": 0.0913, "P": 0.0721, "R": 2.9e-5}
    top = {"and": ["Main", {"at_least": {"failed": 2, "of": ["P", "Q", "Main"]}}, {"or": [*"RQ"]}]}
    components = {name: {"failure_probability": chance} for name, chance in chances.items()}
    model = {"components": components, "fault_tree": {"top": "T", "gates": {"T": top}}}
    Path("tree.yaml").write_text(json.dumps({"simcore": 1, **model}))
    main = cli("importance tree.yaml --json").json["components"][0]
    assert main["criticality"] == main["fussell_vesely"] == main["diagnostic"] == 1
    assert cli("importance tree.yaml").out.count("component ") == 1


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
