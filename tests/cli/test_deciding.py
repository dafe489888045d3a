import json
from pathlib import Path

import pytest
import xarray as xr

from simcore.cli import main

STATION = str(Path(__file__).parents[2] / "models" / "compressor_station.yaml")
QUICK = ("--histories", "300", "--seed", "1")


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        with pytest.raises(SystemExit) as ending:
            main(list(words))
        return ending.value.code, *capsys.readouterr()

    return run


def test_set_changes_the_model_that_is_run(command):
    law = "components.Filter.repair={uniform: {low: 1, high: 2}}"
    _, out, _ = command(
        "run", STATION, *QUICK, "--set", "crews.mechanics=2", "--set", law, "--json"
    )
    model = json.loads(out)["attrs"]["model"]
    assert "mechanics: 2" in model
    assert "uniform: {low: 1, high: 2}" in model
    assert "expected" not in model


@pytest.mark.parametrize(
    "name", ["run", "exact", "validate", "check", "timeline", "cuts", "importance"]
)
def test_every_command_checks_what_is_set(command, name):
    status, _, err = command(name, STATION, "--set", "crews.mechanics=0")
    assert status == 2
    assert "with --set: crews.mechanics: must be at least 1" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("run", STATION, "--set", "mission"), "expected path=value"),
        (("run", STATION, "--set", "mission=1,5"), "has a comma"),
        (("run", STATION, "--set", "mission=1", "--set", "mission=2"), "given twice"),
        (("sweep", STATION, "--vary", "crews.mechanics=1,1"), "listed twice"),
        (("sweep", STATION, "--vary", "mission=1,2", "--target-availability", "99"), "a share"),
        (("compare", STATION), "two model files"),
    ],
)
def test_bad_options_are_named(command, words, message):
    status, _, err = command(*words)
    assert (status, message in err) == (2, True), err


def test_sweep_marks_the_cheapest_of_those_that_meet_the_target(command):
    # With free down time the cheapest has the longest wait for parts, and so the fewest repairs.
    sweep = ("sweep", STATION, *QUICK, "--set", "downtime_cost=0")
    vary = ("--vary", "spares.rotors.lead_time=1,9000")
    assert "Cheapest: spares.rotors.lead_time=9000." in command(*sweep, *vary)[1]
    assert "lead_time=1." in command(*sweep, *vary, "--target-availability", "0.98")[1]
    assert "No choice reaches" in command(*sweep, *vary, "--target-availability", "0.9999")[1]


def test_a_comparison_is_written_whole(command):
    command("convert", STATION, "staffed.yaml", "--set", "crews.mechanics=2")
    status, out, _ = command("compare", STATION, "staffed.yaml", *QUICK, "-o", "both.nc")
    assert (status, "staffed, less compressor_station:" in out) == (0, True)
    saved = xr.load_dataset("both.nc")
    assert list(saved.design) == ["compressor_station", "staffed"]
    assert "mechanics: 2" in saved.attrs["model_1"]
