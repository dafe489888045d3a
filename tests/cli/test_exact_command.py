import re
from pathlib import Path

import pytest
import xarray as xr

import simcore
from simcore.cli.commands import simulating

AVAILABILITY = 0.9914124  # of the two-state chain


def line(page, label):
    return re.search(f"^{label}  .*", page, re.MULTILINE)[0].split()


def test_the_table_has_values_and_methods(cli):
    page = cli("exact repairable_unit.yaml --times 3 --all").out
    assert float(line(page, "availability at 20 h")[-1]) == pytest.approx(AVAILABILITY)
    assert float(line(page, "20")[-1]) == pytest.approx(AVAILABILITY)
    assert "Method: " in page


def test_json_and_files_hold_the_result(cli):
    document = cli("exact repairable_unit.yaml --json -o out.nc").json
    assert document["variables"]["availability"]["value"][-1] == pytest.approx(AVAILABILITY)
    expected = simcore.exact(simcore.load("repairable_unit.yaml"))
    xr.testing.assert_identical(xr.load_dataset("out.nc"), expected)
    assert cli("exact radio.yaml -o out.csv").status == 0
    assert "0.754524" in Path("out.csv").read_text()


def test_no_method_is_refused_with_its_cause(cli):
    cli("exact standby_plant.yaml").assert_refused("Pump")


def test_a_run_shows_exact_values_beside_its_estimates(cli, monkeypatch):
    monkeypatch.setattr(simulating, "_SECONDS_FOR_EXACT", 600)
    command = "run repairable_unit.yaml --histories 100"
    page = cli(f"{command} --all").out
    assert float(line(page, "availability at 20 h")[-1]) == pytest.approx(AVAILABILITY)
    assert cli(f"{command} --json").json["variables"]["mttf"]["exact"] == pytest.approx(1000)


@pytest.mark.parametrize(("model", "seconds"), [("standby_plant", 600), ("crew_priority", -1)])
def test_a_run_goes_without_them_in_silence(cli, monkeypatch, model, seconds):
    monkeypatch.setattr(simulating, "_SECONDS_FOR_EXACT", seconds)
    outcome = cli(f"run {model}.yaml --histories 100")
    assert outcome.status == 0
    assert "exact" not in outcome.out + outcome.err
