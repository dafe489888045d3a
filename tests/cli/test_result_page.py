"""What the terminal shows of one result, by default and with --all."""

import re
from pathlib import Path

import pytest

PLANT = """\
simcore: 1
mission: 10 y
demand: 100
components:
  K-1A: &compressor
    capacity: 50
    modes:
      breakdown: {failure_rate: 1 / y, mttr: 100}
      trip: {failure_rate: 10 / y, mttr: 1}
  K-1B: *compressor
  V-1: {capacity: 100, failure_rate: 20 / y, mttr: 1}
blocks:
  Separation: {series: [V-1]}
  Compression: {parallel: [K-1A, K-1B]}
structure: {series: [Separation, Compression]}
"""


def test_a_plant_gets_its_answer_and_its_losses_in_one_screen(cli):
    Path("plant.yaml").write_text(PLANT)
    out = cli("run plant.yaml --histories 2000 --seed 1").out
    lines = out.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    assert lines[1] == "2,000 histories of 10 years, seed 1"
    labels = [re.split(r"  +", line)[0] for line in lines[4:10]]
    assert labels[:4] == ["production availability", "P10", "P50", "P90"]
    assert labels[4:] == ["days lost in a year", "stops in a year"]
    # In a year, the compressors lose 2 × 110 h at half rate, and the vessel 20 h at full rate.
    share = re.search(r"Compression causes (\d+)% of the lost production", out)[1]
    assert int(share) == pytest.approx(100 * 110 / 130, abs=1.5)
    assert re.search(r"By mode: K-1[AB]/breakdown", out)


@pytest.mark.parametrize("model", ["crew_priority", "safety_function", "radio", "bathtub"])
def test_the_default_has_no_breakdown_and_no_row_of_exact_values(cli, model):
    lines = cli(f"run {model}.yaml --histories 20000 --seed 1").out.splitlines()
    assert len([line for line in lines if not line.startswith(("Note", "  "))]) <= 24
    assert not any(line.split()[:1] in (["exact"], ["quantile"]) for line in lines)
    assert "--all" in lines[-1]


def test_all_shows_the_rest_of_a_run_and_of_its_saved_result(cli):
    Path("plant.yaml").write_text(PLANT)
    for line in "run plant.yaml --histories 200 --seed 1 -o plant.nc", "show plant.nc":
        starts = {line.split("  ")[0] for line in cli(f"{line} --all").out.splitlines()}
        assert {"P90", "MTBF (h)", "K-1B/trip", "Separation", "quantile", "year"} <= starts


@pytest.mark.parametrize(
    ("option", "row"),
    [
        ("--until-failure", "MTTF (h)"),
        ("--times 1y,2y", "17520"),
        ("--period 5y", "period of 5 years"),
        ("--precision 20% --target mdt", "MDT (h)"),
    ],
)
def test_what_an_option_asks_for_is_on_the_screen(cli, option, row):
    Path("plant.yaml").write_text(PLANT)
    run = "run plant.yaml --histories 200 --seed 1"
    assert f"\n{row}" in cli(f"{run} {option}").out
    assert f"\n{row}" not in cli(run).out
