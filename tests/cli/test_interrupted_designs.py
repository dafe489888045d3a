"""Ctrl-C in compare and sweep keeps the designs that had finished."""

import signal
from pathlib import Path

import pytest
import xarray as xr

import simcore
from simcore.running.progress import ProgressBar

SMALL = {"histories": 200, "seed": 1, "times": 3, "mission": 500}
GRID = {"spares.rotors.stock": [1, 2], "downtime_cost": [5, 7]}


@pytest.fixture
def ctrl_c_in_design(monkeypatch):
    def arrange(number):
        def show(bar, done):
            if bar._design + 1 == number:
                signal.raise_signal(signal.SIGINT)

        monkeypatch.setattr(ProgressBar, "show", show)

    return arrange


@pytest.mark.usefixtures("cli")
def test_a_comparison_is_that_of_the_finished_designs(ctrl_c_in_design):
    designs = {name: simcore.load(f"{name}.yaml") for name in ("two_of_three", "repairable_unit")}
    whole = simcore.compare(designs, **SMALL)
    ctrl_c_in_design(3)
    with pytest.raises(KeyboardInterrupt, match="after 2 of 3 designs") as stopped:
        simcore.compare({**designs, "third": designs["two_of_three"]}, **SMALL)
    xr.testing.assert_equal(stopped.value.partial, whole)
    assert stopped.value.partial.attrs["partial"] == 1


@pytest.mark.usefixtures("cli")
def test_a_sweep_has_nan_where_it_did_not_get(ctrl_c_in_design):
    station = simcore.load("compressor_station.yaml")
    whole = simcore.sweep(station, GRID, **SMALL)
    ctrl_c_in_design(4)
    with pytest.raises(KeyboardInterrupt) as stopped:
        simcore.sweep(station, GRID, **SMALL)
    was_run = (whole["spares.rotors.stock"] == 1) | (whole["downtime_cost"] == 5)
    xr.testing.assert_equal(stopped.value.partial, whole.where(was_run))
    assert stopped.value.partial.attrs["notes"].startswith("Partial: stopped after 3 of 4 designs")


@pytest.mark.parametrize(
    ("command", "shown", "left_out"),
    [
        ("compare two_of_three.yaml repairable_unit.yaml", "two_of_three", "repairable_unit"),
        (
            "sweep compressor_station.yaml --vary spares.rotors.stock=1,2 --vary downtime_cost=5,7",
            "Cheapest so far: spares.rotors.stock=1, downtime_cost=5",
            "1, 7",
        ),
    ],
)
def test_the_commands_print_and_write_them(
    cli, ctrl_c_in_design, monkeypatch, command, shown, left_out
):
    monkeypatch.setattr("os._exit", lambda _: None)
    monkeypatch.setattr("simcore.reporting.report.page._SECONDS", -1)
    line = f"{command} --histories 200 --mission 500 --seed 1 -o out.nc --report out.html"
    ctrl_c_in_design(1)
    assert "before any design had finished" in cli(line).err
    assert not Path("out.nc").exists()
    ctrl_c_in_design(2)
    outcome = cli(line)
    assert outcome.status == 130
    assert "PARTIAL: the run had not ended. These are the designs" in outcome.out
    assert shown in outcome.out
    assert left_out not in outcome.out
    assert cli("show out.nc").out == outcome.out
    assert "So far, " in Path("out.html").read_text("utf-8")
