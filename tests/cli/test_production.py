"""Production, modes, periods and safety functions, through the commands."""

import csv
import re
from pathlib import Path

import pytest

import simcore
from simcore.cli import inputs
from simcore.cli.commands import models
from tests.reporting.production import PLANT, TRIP

RUN = "--histories 20 --seed 1"


@pytest.fixture(autouse=True)
def _models(cli):
    Path("plant.yaml").write_text(PLANT)
    Path("trip.yaml").write_text(TRIP)


def lines(outcome):
    """Without margins and rows of exact values, and with single spaces."""
    assert outcome.status == 0, outcome.err
    spaced = (" ".join(line.split()) for line in re.sub(r" ± \S+", "", outcome.out).splitlines())
    return [line for line in spaced if not line.startswith("exact")]


def under(printed, start, count):
    at = next(at for at, line in enumerate(printed) if line.startswith(start))
    return printed[at + 1 : at + 1 + count]


def test_production_leads_and_ranks(cli):
    printed = lines(cli(f"run plant.yaml {RUN} --times 45, --all"))
    assert printed[4:6] == ["production availability 0.84", "lost production (t) 160"]
    assert [row.split()[:2] for row in under(printed, "component lost", 2)] == [
        ["Pump", "100"],
        ["Press", "60"],
    ]
    assert under(printed, "mode lost", 2) == ["Press/leak 60 12 1", "Press/jam 0 0 0"]
    assert under(printed, "block lost", 1) == ["Finishing 60 12 0.88"]
    assert under(printed, "cause lost", 3) == ["repair 120 12", "logistics 40 10", ""]
    bands = ["100% 0.78", "60% to under 70% 0.1", "0% to under 10% 0.12"]
    assert under(printed, "demand met", 3) == bands
    curves = under(printed, "time (h) reliability availability output (t/h) =Silo level (t)", 2)
    assert [[*map(float, row.split())] for row in curves] == [[0, 1, 1, 10, 50], [45, 0, 0, 0, 0]]


def test_many_periods_are_cut_in_the_table_and_whole_in_json(cli):
    periods = under(lines(cli(f"run plant.yaml {RUN} --period 1")), "period of 1 h", 13)
    labels = [row.split()[0] for row in periods]
    assert labels == [*"123456", "...", "95", "96", "97", "98", "99", "100"]
    document = cli(f"run plant.yaml {RUN} --period 1 --json").json
    assert document["coords"]["period"] == list(range(1, 101))
    assert document["variables"]["tank_level"]["dims"] == ["tank", "time"]


def test_a_saved_result_shows_the_same_and_its_csv_has_both_dimensions(cli):
    printed = lines(cli(f"run plant.yaml {RUN} --period 50 --all -o r.nc"))
    assert lines(cli("show r.nc --all -o r.csv")) == printed
    rows = csv.DictReader(Path("r.csv").read_text(encoding="utf-8-sig").splitlines())
    levels = {(r["tank"], r["time"]): r["value"] for r in rows if r["variable"] == "tank_level"}
    assert float(levels["'=Silo", "42.0"]) == pytest.approx(30)


def test_designs_are_compared_by_production_and_by_period(cli):
    cli("convert plant.yaml large.yaml --set structure.series[1].tank.volume=100")
    printed = lines(cli(f"compare plant.yaml large.yaml {RUN} --period 50"))
    assert "production availability 0.84 0.94" in printed
    assert "lost production (t) -100 lower" in printed
    assert under(printed, "period of 50 h plant large", 2) == ["1 0.9 1", "2 0.78 0.88"]
    cli("convert plant.yaml other.yaml --set flow_unit=kg/h")
    cli(f"compare plant.yaml other.yaml {RUN}").assert_refused("flow in different units")


def test_a_sweeps_target_is_the_production_availability(cli):
    # At a volume of 50, the mean availability is 0.78.
    vary = "--vary structure.series[1].tank.volume=0,50 --set components.Pump.costs.repair=1"
    printed = " ".join(lines(cli(f"sweep plant.yaml {RUN} {vary} --target-availability 0.8")))
    assert "with a production availability of 0.8 or more: structure.series[1]" in printed
    assert "tank.volume=50." in printed


def test_a_timeline_has_the_flows_and_the_warm_up(cli):
    printed = lines(cli("timeline plant.yaml --seed 1 --set warm_up=50 -o t.csv"))
    assert printed[3] == "time (h) system demand output =Silo level event name"
    assert "-5 DOWN 10 0 0 tank empty =Silo" in printed
    assert "'=Silo level" in Path("t.csv").read_text().splitlines()[0]


def test_check_counts_components_and_modes_apart(cli):
    assert cli("check plant.yaml").out == "plant.yaml: ok, 2 components, 2 modes\n"


def test_a_safety_function_gets_its_band(cli):
    assert lines(cli("exact trip.yaml"))[3:5] == ["PFDavg 0.009933665", "SIL band SIL 2"]
    printed = lines(cli("run trip.yaml --histories 20000 --seed 1"))
    assert printed[5].endswith("SIL 1 to SIL 2 SIL 2")
    assert "straddles bands" in " ".join(printed)
    assert "PFDavg" not in cli("exact trip.yaml --set safety_function=false").out


@pytest.fixture
def with_file(cli):
    Path("study").mkdir()
    Path("study/load.csv").write_text("hour,low,high\n0,1,8\n1,2,9\n")
    demand = "demand: {file: load.csv, column: low, step: 1}"
    Path("study/m.yaml").write_text(PLANT.replace("demand: 10", demand))


@pytest.mark.usefixtures("with_file")
def test_settings_reach_a_demands_file(cli):
    outcome = cli("convert study/m.yaml out.yaml --set demand.column=high --set demand.step=2")
    assert "with --set: demand.step: " in outcome.err
    assert simcore.load("out.yaml").demand == simcore.Demand(values=[8, 9], step=2)
    swept = cli(f"sweep study/m.yaml {RUN} --vary demand.column=low,high --json").json
    low, high = swept["variables"]["lost_production"]["value"]
    assert low == 2 + 1 < high  # the two hours of the press's repair


@pytest.mark.usefixtures("with_file")
def test_a_demands_file_is_not_overwritten(cli):
    cli(f"run study/m.yaml {RUN} -o study/load.csv").assert_refused("this is the demand's file")


@pytest.mark.usefixtures("with_file")
def test_an_example_is_copied_with_its_data(cli, monkeypatch):
    for module in (inputs, models):
        monkeypatch.setattr(module, "example_files", lambda: {"m": Path("study/m.yaml")})
    assert cli("examples m --copy mine").status == 0
    assert simcore.load("mine/m.yaml") == simcore.load("study/m.yaml")
