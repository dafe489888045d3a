from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import simcore

LOGS = Path(__file__).parents[1] / "cases" / "logs"
BLASTER = LOGS / "grenailleuse.txt"


@pytest.mark.parametrize(
    ("flags", "shape", "scale"),
    [("", 1.803398, 748.582), ("--method rank --regress x", 1.411430, 771.256)],
)
def test_the_worked_answers(cli, flags, shape, scale):
    found = cli(f"fit {BLASTER} {flags} --json").json["parameters"]
    assert found == pytest.approx({"shape": shape, "scale": scale}, rel=1e-5)


@pytest.mark.parametrize("law", ["exponential", "weibull", "lognormal", "best"])
def test_the_last_line_loads_in_a_model_and_the_paper_is_drawn(cli, law):
    line = cli(f"fit {BLASTER} --law {law} --cost-ratio 5 --plot a.svg").out.splitlines()[-1]
    Path("a.yaml").write_text(
        f"simcore: 1\nmission: 9\ncomponents:\n  A:\n    {line}\nstructure: A"
    )
    assert cli("check a.yaml").status == 0
    assert "95% band" in Path("a.svg").read_text(encoding="utf-8")


def test_a_machine_with_too_little_data_does_not_hide_the_others(cli):
    Path("log.csv").write_text("machine,TBF\nA,10\nB,50\nA,35\nA,22\n")
    outcome = cli("fit log.csv --json")
    assert list(outcome.json) == ["A"]
    assert "no fit for B" in outcome.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--fix shape", "NAME=NUMBER"),
        ("--law x", "or best"),
        ("--regress y", "only to method"),
        ("--law power --method rank", "does not apply"),
        ("--law power --ranks mean", "does not apply"),
        ("--law power --rounded up", "does not apply"),
        ("--law power --fix location=1", "shape, scale"),
        ("--law power --cost-ratio 4", "does not go with"),
        ("--by-mode", "--column mode="),
        ("--step 5", "add --rounded"),
        ("--rounded up", "pass --step"),
        ("--rounded up --step 0", "above 0"),
        ("--rounded x", "up, nearest, down"),
    ],
)
def test_bad_options_are_refused(cli, flags, cause):
    cli(f"fit {BLASTER} {flags}").assert_refused(cause)


def test_a_fixed_shape_from_python():
    fit = simcore.fit([2500, 3600, 4000, 4800, 5500], fixed={"shape": 3})
    assert fit.law.scale == pytest.approx(4320.50, abs=0.01)
    assert fit.suggestion is None
    assert "shape 3 (fixed)" in str(fit)


def test_failures_that_come_faster_are_warned_of():
    assert "faster" in simcore.fit([900, 1000, 700, 60, 30, 40, 10, 20, 5, 8]).warnings[-1]


def weibull_times(shape, size):
    return stats.weibull_min(shape).ppf((np.arange(size) + 0.5) / size)


@pytest.mark.parametrize(
    ("shape", "size", "words"),
    [
        (0.6, 200, "early failures"),
        (1, 200, "suggests random"),
        (2, 200, "fatigue"),
        (3.5, 400, "wear or corrosion"),
        (2, 4, "cannot be ruled out"),
        (3.5, 15, "no cause"),
    ],
)
def test_a_cause_is_suggested_as_far_as_the_interval_supports(shape, size, words):
    assert words in simcore.fit(weibull_times(shape, size)).suggestion


@pytest.mark.parametrize(
    ("law", "offset", "unit", "fixed"),
    [
        ("exponential", 0, 1e9, None),
        ("gamma", 0, 1e-6, None),
        ("weibull", 0, 1, {"location": -0.5}),
        *((law, 1e7, 1, None) for law in ("weibull", "weibull3", "normal", "lognormal")),
    ],
)
def test_the_line_to_paste_is_the_fitted_law(tmp_path, law, offset, unit, fixed):
    times = offset + unit * weibull_times(2, 20)
    fit = simcore.fit(times, law=law, fixed=fixed)
    path = tmp_path / "a.yaml"
    path.write_text(
        f"simcore: 1\nmission: 9\ncomponents:\n  A:\n    {fit.model_line}\nstructure: A"
    )
    life = simcore.load(path).components["A"].life
    pasted = type(fit.evidence.law)(**{name: getattr(life, name) for name in fit.parameters})
    assert pasted.reliability(times) == pytest.approx(fit.evidence.law.reliability(times), abs=1e-4)


def write(name, header, rows):
    Path(name).write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))


def test_a_trend_in_regular_times_is_warned_of_and_no_cause_is_suggested():
    fit = simcore.fit([1009, 942, 916, 783, 964, 899, 794, 818, 761, 688, 733, 637, 605, 520, 355])
    assert "--law power" in fit.warnings[-1]
    assert fit.suggestion is None


def test_late_entry_is_allowed_for(cli):
    # Under an exponential law, only the time since entry counts.
    write("log.csv", "time,event,entry", [(31, 1, 0), (38, 0, 10), (42, 1, 35), (47, 1, 40)])
    assert cli("fit log.csv --law exponential --json").json["mtbf"] == pytest.approx(73 / 3)
    assert cli("fit log.csv --law best --plot a.svg").status == 0
    cli("fit log.csv --method rank").assert_refused("late entry")


def test_following_the_warning_on_ties_gives_the_fit_of_the_intervals(cli):
    checks = np.ceil(np.random.default_rng(1).exponential(3, 100))
    write("log.csv", "TBF", zip(730 * checks))
    tied = cli("fit log.csv --json").json
    assert any("step 730" in text and "--rounded up" in text for text in tied["warnings"])
    assert tied["suggestion"] is None
    # The number of checks until an exponential life is found to have ended is geometric.
    found = cli("fit log.csv --rounded up --law exponential --json --plot a.svg").json
    assert found["parameters"]["rate"] == pytest.approx(-np.log1p(-1 / checks.mean()) / 730)
    assert not any("tied" in text for text in found["warnings"])


@np.errstate(divide="ignore")  # scipy takes the logarithm of zero.
def test_a_given_step_makes_intervals_of_any_times():
    times = np.array([120.0, 300, 410, 560, 800, 950])
    data = stats.CensoredData.interval_censored(times - 50, times + 50)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    found = simcore.fit(times, rounded="nearest", step=100).parameters
    assert found == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


def test_each_mode_takes_the_others_for_suspensions(cli):
    rows = [
        (35, "F", "Seal"),
        (52, "S", ""),
        (61, "F", "Bearing"),
        (77, "F", "Seal"),
        (90, "F", ""),
    ]
    write("log.csv", "time,state,mode", rows)
    found = cli("fit log.csv --by-mode --law exponential --json").json
    means = {mode: fit["mtbf"] for mode, fit in found.items()}
    assert means == pytest.approx({"Seal": 315 / 2, "Bearing": 315, "(no mode)": 315})
    outcome = cli("fit log.csv --by-mode")
    assert "for this mode alone" in outcome.out
    assert "no fit for Bearing" in outcome.err


def test_an_uncertain_reading_gets_a_warning_and_no_line_to_paste(cli):
    write("log.csv", "time,xq", [(31, 1), (38, 0), (22, 1), (47, 1), (12, 0), (29, 1)])
    with pytest.warns(simcore.ModelWarning, match="xq"):
        fit = simcore.fit("log.csv")
    assert "xq" in fit.warnings[0]
    assert fit.model_line is None
    assert "life:" not in str(fit) + repr(fit)
    outcome = cli("fit log.csv")
    assert "xq" in outcome.err
    assert "life:" not in outcome.out


def test_cumulative_times_give_crows_estimates(cli):
    ages = np.array([2.7, 10.3, 12.5, 30.6, 57, 61.3, 80, 109.5, 125, 229.2, 620])
    write("log.csv", "Time", zip(ages))
    found = cli("fit log.csv --law power --json --plot a.svg").json
    shape = ages.size / np.log(620 / ages).sum()
    assert found["parameters"]["shape"] == pytest.approx(shape)
    assert found["parameters"]["lambda"] == pytest.approx(ages.size / 620**shape)
    assert "mean cumulative failures" in Path("a.svg").read_text(encoding="utf-8")


def test_the_line_of_a_process_simulates_the_failures_of_the_fleet(cli):
    rows = [("A", 400, 1), ("A", 750, 1), ("A", 900, 1), ("A", 1000, 0), ("B", 1000, 0)]
    rows += [("C", 620, 1), ("C", 830, 1), ("C", 970, 1), ("C", 1000, 0)]
    write("log.csv", "machine,age,event", rows)
    line = cli("fit log.csv --law power --column cumulative=age --json").json["model_line"]
    component = "\n    ".join(["A:", *line.splitlines(), "repair: 1e-6"])
    Path("a.yaml").write_text(
        f"simcore: 1\nmission: 1000\ncomponents:\n  {component}\nstructure: A"
    )
    result = simcore.simulate(simcore.load("a.yaml"), histories=20_000, seed=1)
    value, se = result.failures.sel(stat=["value", "se"]).values
    assert se < 0.02
    assert value == pytest.approx(6 / 3, abs=4 * se)


def test_runs_with_their_own_start_and_stop_make_a_process():
    runs = {
        "machine": [1, 1, 1, 2, 2],
        "entry": [20, 50, 120, 0, 80],
        "time": [50, 120, 200, 80, 210],
    }
    log = pd.DataFrame(runs | {"event": [1, 1, 0, 1, 0]})
    assert simcore.fit(log, law="power", fixed={"shape": 1}).mtbf == pytest.approx(390 / 3)


def test_lives_of_separate_units_are_no_process(cli):
    write("log.csv", "time,state", [(50, "F"), (20, "S"), (70, "F"), (30, "S"), (40, "F")])
    cli("fit log.csv --law power").assert_refused("in order")


def test_replace_refuses_the_line_of_a_process(cli):
    line = '{"life":{"weibull":{"shape":2,"scale":9}},"restoration":0}'
    cli(f"replace {line} --cost-ratio 4").assert_refused("restoration does not apply")
