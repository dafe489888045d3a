import inspect
import os
import re
import sys
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

import simcore
from simcore.cli.commands.simulating import run
from simcore.running.interruption import Interrupted
from simcore.studies import simulation

PLANT = "run standby_plant.yaml --histories 2000 --seed 1"


def row(page, label):
    """The cells that follow a label."""
    rows = (re.split(r" {2,}", line) for line in page.splitlines())
    return next(cells[1:] for cells in rows if cells[0] == label)


def test_every_option_of_simulate_is_a_flag_with_the_same_default():
    flags = dict(inspect.signature(run).parameters)
    flags["client"] = flags["scheduler"]
    _, *options = inspect.signature(simcore.simulate).parameters.values()
    assert {o.name: flags[o.name].default for o in options} == {o.name: o.default for o in options}


def test_flags_reach_the_simulation_and_netcdf_holds_all_of_it(cli):
    flags = "--mission 300 --times 100,200 --confidence 0.9 --until-failure --threads 1"
    assert cli(f"{PLANT} {flags} -o out.nc").status == 0
    options = {"mission": 300, "times": [100, 200], "confidence": 0.9, "until_failure": True}
    expected = simcore.simulate(
        simcore.load("standby_plant.yaml"), histories=2000, seed=1, **options
    )
    xr.testing.assert_identical(xr.load_dataset("out.nc"), expected)


def test_a_run_can_be_repeated_from_its_csv(cli):
    cli("run two_of_three.yaml --histories 500 --mission 700 -o first.csv")
    saved = pd.read_csv("first.csv").dropna(subset="text").groupby("variable").text.sum()
    Path("again.yaml").write_text(saved["model"])
    flags = " ".join(f"--{name} {saved[name]}" for name in ("seed", "histories", "mission"))
    cli(f"run again.yaml {flags} -o second.csv")
    assert Path("second.csv").read_bytes() == Path("first.csv").read_bytes()


def test_the_table_of_a_history_that_can_be_followed_on_paper(cli):
    page = cli("run night_shift.yaml --histories 100 --seed 7 --all").out
    assert "100 histories of 150 h, seed 7" in page
    assert row(page, "mean availability")[0] == "0.88"
    assert row(page, "MTTF (h)")[0] == "102"
    assert row(page, "fitters")[0] == "0.2"
    assert row(page, "50%")[0] == "18"
    assert "PARTIAL" not in page


@pytest.mark.parametrize("model", ["standby_plant", "printer", "two_of_three", "bathtub"])
def test_the_table_fits_a_page(cli, model):
    lines = cli(f"run {model}.yaml --histories 2000 --seed 1").out.splitlines()
    assert 5 < len(lines) < 50
    assert max(map(len, lines)) <= 80


def test_fixed_probabilities_get_no_rows_about_time(cli):
    page = cli("run radio.yaml --seed 1 --all").out
    assert float(row(page, "reliability")[0]) == pytest.approx(0.7545, abs=0.006)
    assert not re.search("mean|mttf|quantile", page, re.IGNORECASE)


def test_the_components_that_matter_most_come_first(cli):
    Path("weak.yaml").write_text(
        "simcore: 1\nmission: 10\nstructure: {series: [Strong, Weak]}\n"
        "components: {Strong: {count: 99, life: {fixed: 50}}, Weak: {life: {fixed: 5}}}"
    )
    lines = cli("run weak.yaml --histories 10 --all").out.splitlines()
    header = next(n for n, line in enumerate(lines) if line.startswith("component"))
    assert lines[header + 1].startswith("Weak")


def test_times_that_were_asked_for_are_shown(cli):
    page = cli("run night_shift.yaml --histories 10 --times 101,103,125").out
    shown = {time: [cell[0] for cell in row(page, time)] for time in ("101", "103", "125")}
    assert shown == {"101": ["1", "1"], "103": ["0", "0"], "125": ["0", "1"]}


def test_notes_are_shown(cli):
    line = "run repairable_unit.yaml --histories 100 --mission 1e-6 --seed 1"
    notes = cli(f"{line} --json").json["attrs"]["notes"].splitlines()
    page = " ".join(cli(line).out.split())
    assert notes
    assert all(" ".join(note.split()) in page for note in notes)


def test_a_models_name_stays_text(cli):
    model = Path("radio.yaml")
    model.write_text(re.sub("name: .*", r'name: "[red]Radio\\e[2J"', model.read_text()))
    assert cli("run radio.yaml --histories 10").out.startswith("[red]Radio\\x1b[2J\n")


@pytest.mark.parametrize("spelling", ["1000", "1e3", "1_000", "0.1E4"])
def test_a_count_has_several_spellings(cli, spelling):
    assert cli(f"run radio.yaml --histories {spelling} --json").json["attrs"]["histories"] == 1000


def test_a_long_seed_keeps_every_digit(cli):
    seed = 2**62 + 1
    assert cli(f"run radio.yaml --histories 10 --seed {seed} --json").json["attrs"]["seed"] == seed


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--histories 1.5", "whole number"),
        ("--histories 1,000", "1_000"),
        ("--histories 1e999999999", "too large"),
        ("--histories 0", "histories"),
        ("--mission nan", "finite"),
        ("--mission -1", "mission"),
        ("--confidence 95", "confidence"),
        ("--times 1,,2", "expected a number"),
        ("--top Nothing", "Nothing"),
    ],
)
def test_a_bad_option_is_refused(cli, flags, cause):
    cli(f"run standby_plant.yaml {flags} --json").assert_refused(cause)


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("out.ods", ".nc or .csv or .xlsx"),
        ("absent/out.nc", "no folder"),
        ("folder.nc", "a folder"),
        ("standby_plant.yaml", "the model itself"),
        ("link.csv", "the model itself"),
    ],
)
def test_a_bad_output_is_refused_before_the_run(cli, monkeypatch, output, cause):
    monkeypatch.setattr(simulation, "simulate", lambda *_, **__: pytest.fail("it ran"))
    Path("folder.nc").mkdir()
    Path("link.csv").symlink_to("standby_plant.yaml")
    cli(f"{PLANT} -o {output}").assert_refused(cause)


def test_a_run_that_fails_leaves_the_old_output_and_no_litter(cli):
    Path("out.csv").write_text("old")
    before = set(Path().iterdir())
    cli("run radio.yaml --histories 0 -o out.csv").assert_refused("histories")
    assert Path("out.csv").read_text() == "old"
    assert set(Path().iterdir()) == before


@pytest.fixture
def interrupt(monkeypatch):
    def with_partial(partial):
        def simulate(*_, **__):
            raise Interrupted(partial)

        monkeypatch.setattr(simulation, "simulate", simulate)
        monkeypatch.setattr(os, "_exit", sys.exit)

    return with_partial


def test_an_interrupted_run_prints_and_writes_what_it_has(cli, interrupt):
    interrupt(simcore.simulate(simcore.load("radio.yaml"), histories=50).assign_attrs(partial=1))
    outcome = cli("run radio.yaml -o out.nc")
    assert outcome.status == 130
    assert "PARTIAL" in outcome.out
    assert "50 histories" in outcome.out
    assert xr.load_dataset("out.nc").attrs["partial"] == 1


def test_a_run_interrupted_at_once_has_nothing_to_write(cli, interrupt):
    interrupt(None)
    outcome = cli("run radio.yaml -o out.nc")
    assert (outcome.status, outcome.out) == (130, "")
    assert "Interrupted" in outcome.err
    assert not Path("out.nc").exists()
