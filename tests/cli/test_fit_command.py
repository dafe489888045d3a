from pathlib import Path

import numpy as np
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
    [("--fix shape", "NAME=NUMBER"), ("--law x", "or best"), ("--regress y", "only to method")],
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
