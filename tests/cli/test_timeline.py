from pathlib import Path

import pandas as pd

import simcore


def test_the_listing_follows_the_history_on_paper(cli):
    rows = [line.split() for line in cli("timeline night_shift.yaml").out.splitlines()[4:]]
    failures = [(row[0], row[-1]) for row in rows if row[2] == "failed"]
    assert failures == [("100", "A"), ("102", "B"), ("104", "Valve")]
    state_after = {row[0]: row[1] for row in rows}
    assert [time for time, state in state_after.items() if state == "DOWN"] == ["102", "104", "110"]


def test_a_history_in_which_nothing_happens_says_so(cli):
    assert "No events." in cli("timeline night_shift.yaml --mission 50").out


def test_json_and_csv_hold_the_history_that_python_gives(cli):
    events = simcore.timeline(simcore.load("standby_plant.yaml"), mission=2000, seed=5, history=3)
    line = "timeline standby_plant.yaml --mission 2e3 --seed 5 --history 3 --json -o out.csv"
    assert cli(line).json == {"attrs": events.attrs, "events": events.to_dict("records")}
    saved = pd.read_csv("out.csv")
    pd.testing.assert_frame_equal(saved[events.columns], events, check_dtype=False, rtol=1e-14)
    assert set(zip(saved.seed, saved.history, strict=True)) == {(5, 3)}


def test_a_timeline_is_not_netcdf(cli):
    cli("timeline night_shift.yaml -o out.nc").assert_refused("must end in .csv")
    assert not Path("out.nc").exists()
