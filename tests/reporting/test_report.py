import math
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import simcore
from simcore import Component, Exponential, ModelError, System
from simcore.cli.inputs import example_files
from simcore.reporting.report import page as report_page
from tests.reporting.reports import Page, run

TREE = """
simcore: 1
mission: 50
components:
  A: {life: {exponential: {mean: 100}}, repair: {exponential: {mean: 5}}}
  B: {life: {exponential: {mean: 200}}, repair: {exponential: {mean: 7}}}
  C: {life: {exponential: {mean: 300}}}
fault_tree: {top: All, gates: {All: {or: [Both, C]}, Both: {and: [A, B]}}}
"""


@pytest.fixture(autouse=True)
def _in_a_folder_of_models(monkeypatch, tmp_path):
    for example in example_files().values():
        shutil.copy(example, tmp_path)
    monkeypatch.chdir(tmp_path)
    Path("tree.yaml").write_text(TREE)
    # Drawing is most of a report's time. test_report_page.py has the plots.
    monkeypatch.setattr(report_page, "pictures", lambda *_: [])


def page_of(result):
    simcore.report(result, "report.html")
    return Page("report.html")


def unit(life=Exponential(mean=100), **fields):  # noqa: B008 - frozen
    return System(components={"A": Component(life=life, **fields)}, structure="A", mission=100)


@pytest.mark.parametrize(
    "line",
    [
        "run tree.yaml --histories 900 --top Both --set components.A.repair.exponential.mean=9 "
        "--mission 70.25 --times 1.5,33.3 --confidence 0.9 --until-failure",
        "run tree.yaml --precision 20% --times 7",
        "run rare_standby.yaml --method rare --histories 300",
        "run shared_supply.yaml --histories 500",
        "exact repairable_unit.yaml --mission 12 --times 5,",
        "compare repairable_unit.yaml tree.yaml --mission 30 --histories 20 --confidence 0.99",
        "sweep tree.yaml --vary mission=10,20.5 --vary 'components.A.repair=3,{uniform: "
        "{low: 1, high: 2}}' --target-availability 0.5 --histories 300 --set downtime_cost=2",
    ],
    ids=lambda line: "-".join(line.split()[:3]),
)
def test_the_command_in_the_page_gives_every_number_again(line, monkeypatch):
    monkeypatch.setattr(report_page, "_SECONDS", -1)
    seed = "" if line.startswith("exact") else "--seed 7"
    assert run(f"{line} {seed} -o first.nc --report report.html") == 0
    page, first = Page("report.html"), simcore.load_result("first.nc")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    for name in page.files:
        Path(name).write_text(page[name], encoding="utf-8")
    assert run(f"{page['command']} -o again.nc") == 0
    xr.testing.assert_equal(simcore.load_result("again.nc"), first)


def test_the_table_has_the_terminals_digits_and_the_exact_value(capsys):
    simcore.save(unit(), "unit.yaml")
    assert run("run unit.yaml --histories 2000 --seed 1 --all --report report.html") == 0
    printed = re.search(r"^reliability at 100 +(\S+) +(\S+ to \S+)", capsys.readouterr().out, re.M)
    assert f"|{printed[1]}|{printed[2]}|{math.exp(-1):.7f}|" in Page("report.html")["results"]


@pytest.mark.parametrize(
    ("system", "answer"),
    [
        (unit(), f"mission of 100 with no system failure is {100 * math.exp(-1):.5f}%."),
        (unit(Exponential(rate=1e-12)), "fails in a mission of 100 is 1e-10."),
        # Equal rates λ: up for 1/2 + (1 - exp(-2λT)) / (4λT) of the time.
        (unit(repair=Exponential(mean=100)), f"up {50 + 25 * (1 - math.exp(-2)):.5f}% of the time"),
        (
            System(components={"A": Component(failure_probability=0.25)}, structure="A"),
            "The probability that the system is failed is 0.25.",
        ),
    ],
)
def test_the_answer_fits_the_kind_of_model(system, answer):
    assert answer in page_of(simcore.exact(system))["answer"]


def test_no_failure_seen_is_told_as_a_bound():
    result = simcore.simulate(unit(Exponential(rate=1e-15)), histories=1000, seed=1)
    answer = page_of(result)["answer"]
    assert answer.startswith("No system failure was seen in 1,000 histories")
    assert f"at most {1 - 0.025 ** (1 / 1000):.4f}, with 95% confidence" in answer


def test_a_comparison_says_which_way_a_design_differs_and_what_only_it_assumes():
    designs = {"as/is": unit(), "mended": unit(repair=1)}
    page = page_of(simcore.compare(designs, histories=20, seed=1))
    assert page["answer"].startswith("Against as/is, mended has a mean availability higher by 0.")
    assert "Every failure is final. Only in as/is." in page["assumptions"]
    assert page.files == ["design1.yaml", "design2.yaml"]
    twins = simcore.compare({"a": unit(), "b": unit()}, histories=20, seed=1)
    assert "cannot be told apart" in page_of(twins)["answer"]


def test_a_number_with_an_exponent_stays_on_one_line():
    page = page_of(simcore.exact(unit(Exponential(rate=3e-12))))
    assert "3e-10" in page["number"]


def test_a_sweep_over_python_laws_names_its_best_choice_and_gives_a_command():
    laws = [Exponential(mean=100), Exponential(mean=1000)]
    page = page_of(simcore.sweep(unit(), {"components.A.life": laws}, histories=500, seed=1))
    assert "{exponential: {mean: 1000}} has the highest" in page["answer"]
    assert "=[{exponential: {mean: 100}}, {exponential: {mean: 1000}}]" in page["command"]


def test_a_sweep_over_a_law_of_ones_own_gives_no_command_that_would_fail():
    class Own(type(stats.expon)):
        pass

    laws = [Own(a=0)(scale=scale) for scale in (100, 1000)]
    page = page_of(simcore.sweep(unit(), {"components.A.life": laws}, histories=500, seed=1))
    assert not page["command"]
    assert "no file can hold" in page["reproduction"]


@pytest.mark.parametrize(
    ("model", "present", "absent"),
    [
        ("radio", ["drawn once"], ["Ageing", "Repair", "Standby"]),
        ("stopped_line", ["stop and do not age", "as new"], ["go on ageing", "Standby"]),
        ("compressor_station", ["Kijima II", "Crews", "Spare parts", "stays hidden"], ["final"]),
        ("common_cause", ["hazard"], ["Crews"]),
        ("dynamic_tree", ["Spare gates"], ["Priority gates", "Switching"]),
    ],
)
def test_only_the_rules_that_bear_on_the_model_are_stated(model, present, absent):
    result = simcore.simulate(simcore.load(f"{model}.yaml"), histories=50, seed=1)
    stated = page_of(result)["assumptions"]
    assert [words for words in present + absent if words in stated] == present


def test_cut_sets_are_listed_or_else_the_reason_is():
    result = simcore.simulate(simcore.load("tree.yaml"), histories=50, seed=1)
    found = page_of(result)["weak-points"]
    assert f"C|1|{1 - math.exp(-50 / 300):.4f}|" in found
    assert "A & B|2|" in found
    assert "Single points of failure among these: C." in found
    result = simcore.simulate(simcore.load("dynamic_tree.yaml"), histories=50, seed=1)
    assert re.search("cut sets are not given: .* order of failures", page_of(result)["weak-points"])


def test_a_model_that_exact_refuses_is_not_said_to_have_run_out_of_time():
    pump = {"count": 2, "life": {"weibull": {"shape": 2, "scale": 90}}, "repair": 5, "crew": "one"}
    system = simcore.System(
        mission=100, crews={"one": 1}, components={"P": pump}, structure={"parallel": ["P"]}
    )
    results = page_of(simcore.simulate(system, histories=2000, seed=1))["results"]
    assert "There is no exact method: components wait for the crew one" in results
    assert "time allowed" not in results


def test_what_takes_too_long_is_left_out_and_the_page_says_so(monkeypatch):
    monkeypatch.setattr(report_page, "_SECONDS", -1)
    page = page_of(simcore.simulate(simcore.load("tree.yaml"), histories=50, seed=1))
    assert "No exact method answered" in page["results"]
    assert "longer than the time allowed" in page["weak-points"]


def test_a_law_of_ones_own_leaves_the_numbers_and_says_what_is_missing():
    class Own(stats.rv_continuous):
        def _cdf(self, x):
            return -np.expm1(-x)

        def _ppf(self, q):
            return -np.log1p(-q)

    page = page_of(simcore.simulate(unit(Own(a=0)(scale=100)), histories=500, seed=1))
    assert "with no system failure is 3" in page["answer"]
    assert "not stored" in page["assumptions"]
    assert not page["command"]


def test_a_thousand_components_are_all_listed():
    parts = {f"U{n}": Component(failure_probability=(n + 1) * 1e-7) for n in range(1000)}
    system = System(components=parts, structure=simcore.series(*parts))
    page = page_of(simcore.exact(system))
    assert all(f"{name}|failure probability" in page["model"] for name in parts)
    assert "U999|1|0.0001|" in page["weak-points"]
    assert all(f"{name}:" in page["model.yaml"] for name in parts)


def test_a_saved_result_and_a_checkpoint_give_the_report_of_their_run():
    line = "run two_of_three.yaml --histories 500 -o saved.nc --checkpoint kept --seed 1"
    assert run(f"{line} --report run.html") == 0
    assert run("show saved.nc --report saved.html") == 0
    simcore.report("kept", "kept.html")
    assert len({Path(f"{name}.html").read_text() for name in ("run", "saved", "kept")}) == 1


def test_a_partial_result_says_so_first():
    page = page_of(simcore.simulate(unit(), histories=500, seed=1).assign_attrs(partial=1))
    assert page["answer"].startswith("So far, ")
    assert "PARTIAL" in page["status"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--report tree.yaml", "the model itself"),
        ("--report out.pdf", "must end in .html"),
        ("--report absent/out.html", "no folder"),
        ("--report out.html --checkpoint out.html", "the checkpoint itself"),
    ],
)
def test_a_report_that_could_not_be_written_is_refused_before_the_run(options, cause, capsys):
    assert run(f"run tree.yaml {options}") == 2
    printed, complaint = capsys.readouterr()
    assert not printed
    assert cause in complaint


def test_a_failed_report_costs_neither_the_result_nor_an_older_report(monkeypatch, capsys):
    def fail(*_):
        raise OSError(28, "full")

    monkeypatch.setattr(report_page, "pictures", fail)
    Path("old.html").write_text("old")
    assert run("run tree.yaml --histories 50 -o saved.nc --report old.html") == 2
    printed, complaint = capsys.readouterr()
    assert "mean availability" in printed
    assert "old.html: cannot be written" in complaint
    assert simcore.load_result("saved.nc").attrs["histories"] == 50
    assert Path("old.html").read_text() == "old"


def test_what_has_no_report_is_refused():
    result = simcore.simulate(unit(), histories=50, seed=1)
    for other, cause in [
        (unit(), "expected a result"),
        (simcore.importance(unit()), "has no report"),
        (result.isel(time=slice(5)), "cut away"),
        ("absent.nc", "no such file"),
    ]:
        with pytest.raises(ModelError, match=cause):
            simcore.report(other, "report.html")
    assert not Path("report.html").exists()
