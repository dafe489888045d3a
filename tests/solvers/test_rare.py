import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy import stats

import simcore
from simcore import ModelError
from simcore.results import weighted
from simcore.running.exact_check import without_exact_check
from simcore.running.planning import Planner
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.selection import compile_model
from tests.support import assert_agrees, at_end, se_of, system_of, value_of

YAML_READER = YAML(typ="safe")
CASES = YAML_READER.load(Path(__file__).parents[1] / "cases" / "rare.yaml")
HARD = YAML_READER.load(Path(__file__).parent / "hard_rare_models.yaml")
RESULTS = ("unreliability", "mean_unavailability")
COLD_FOUR = CASES[0]["model"]


def rare(model, **options):
    return simcore.simulate(system_of(**model), method="rare", seed=1, **options)


def untrusted(model, **options):
    with pytest.warns(simcore.ModelWarning, match="Not trusted"), without_exact_check():
        result = rare(model, **options)
    assert result.attrs["trusted"] == 0
    return result


def assert_rare_agrees_with_exact(model, histories, most_error, variables=RESULTS):
    result, exact = rare(model, histories=histories), simcore.exact(system_of(**model))
    for variable in variables:
        expected = value_of(at_end(exact[variable]))
        assert_agrees(at_end(result[variable]), expected, max_se=most_error * expected)


def name_of(case):
    return case["name"]


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_intervals_cover_the_exact_value_and_their_mean_is_unbiased(case):
    system = system_of(**case["model"])
    compiled = compile_model(system, system.mission, np.array([0.0, system.mission]), "rare")
    Planner(compiled, 1, until_failure=False).plan(Signals())
    runs = [compiled.run(Job(seed, Signals()), range(2000)) for seed in range(100)]
    for variable, exact in case["expect"].items():
        value, _, low, high = np.transpose(
            [weighted.estimates_of(system, run, 0.95)[variable].reshape(-1, 4)[-1] for run in runs]
        )
        assert np.sum((low <= exact) & (exact <= high)) >= 90
        assert np.all(high - low < 0.2 * value)
        assert abs(value.mean() - exact) < 4 * stats.sem(value)


@pytest.mark.parametrize("case", HARD, ids=name_of)
def test_agrees_with_exact_methods(case):
    histories, known = case.get("histories", 40_000), case.get("known", RESULTS)
    assert_rare_agrees_with_exact(case["model"], histories, most_error=0.04, variables=known)


def test_common_long_jobs_are_still_forced_when_seldom_ones_share_their_crews():
    def units(count, life, repair, priority=0):
        laws = {
            "life": {"exponential": {"mean": life}},
            "repair": {"exponential": {"mean": repair}},
        }
        return laws | {"count": count, "crew": "fitters", "priority": priority}

    components = {
        "Quick": units(3, 40_000, 5),
        "Seldom": units(3, 200_000, 30),
        "Common": units(2, 300, 30, priority=1),
        "Bypass": {"failure_probability": 0},
    }
    groups = [["Quick"], ["Seldom", "Common", "Bypass"]]
    model = {
        "mission": 2000,
        "crews": {"fitters": 2},
        "components": components,
        "structure": {"series": [{"parallel": group} for group in groups]},
    }
    assert_rare_agrees_with_exact(model, histories=200_000, most_error=0.015)


@pytest.mark.parametrize(("rate", "most_error"), [(0.002, 0.008), (0.007, 0.02)])
def test_repairs_that_wait_behind_jobs_of_higher_priority(rate, most_error):
    job = {"count": 3, "repair": {"exponential": {"rate": 0.1}}, "crew": "fitters"}
    components = {
        "U": job | {"life": {"exponential": {"rate": 1e-5}}},
        "Urgent": job | {"life": {"exponential": {"rate": rate}}, "priority": 1},
        "Bypass": {"failure_probability": 0},
    }
    structure = {"series": [{"parallel": ["U"]}, {"parallel": ["Urgent", "Bypass"]}]}
    model = {
        "mission": 2000,
        "crews": {"fitters": 1},
        "components": components,
        "structure": structure,
    }
    assert_rare_agrees_with_exact(model, histories=40_000, most_error=most_error)


@pytest.mark.parametrize(
    "keys",
    [
        {"logistic_delay": {"uniform": {"low": 0, "high": 6}}, "restoration": 0.5},
        {"preventive": {"age": 150}, "inspection": {"every": 20}},
    ],
)
@pytest.mark.parametrize("ages", [True, False])
def test_agrees_with_plain_simulation_where_no_exact_method_reaches(keys, ages):
    life, repair = {"gamma": {"shape": 1.5, "scale": 1500}}, {"lognormal": {"mu": 2, "sigma": 0.6}}
    model = {
        "mission": 300,
        "ages_while_system_down": ages,
        "crews": {"fitters": 1},
        "components": {"U": {"count": 3, "life": life, "repair": repair, "crew": "fitters"} | keys},
        "structure": {
            "standby": {"of": ["U"], "need": 2, "dormancy": 0.3, "switch_success": 0.999}
        },
    }
    plain = simcore.simulate(system_of(**model), histories=1_000_000, seed=2)
    result = rare(model, histories=40_000)
    assert result.attrs["effective_sample_size"] > 1000
    for variable in RESULTS:
        expected, error = value_of(at_end(plain[variable])), se_of(at_end(plain[variable]))
        assert error < 0.06 * expected
        assert_agrees(at_end(result[variable]), expected, expected_se=error, max_se=0.03 * expected)


def test_an_event_that_fails_many_gates_at_once_is_found():
    events = {f"E{at}": {"failure_probability": 1e-6} for at in range(32)}
    events["Supply"] = {"failure_probability": 1e-13}
    gates = {f"L{at}": {"or": [f"E{at}", "Supply"]} for at in range(30)}
    gates |= {
        "Top": {"or": ["Pair", "All"]},
        "Pair": {"and": ["E30", "E31"]},
        "All": {"and": list(gates)},
    }
    result = rare({"components": events, "fault_tree": {"top": "Top", "gates": gates}})
    assert_agrees(result.unavailability, 1.1e-12, max_se=1e-14)


def test_the_curve_follows_the_erlang_law():
    result = rare(CASES[2]["model"], times=[500, 750])
    expected = stats.gamma.cdf(result.time, 4, scale=1e5)
    assert_agrees(result.unreliability, expected, max_se=0.02 * expected)
    assert np.array_equal(result.unavailability, result.unreliability)


@pytest.mark.skipif("SIMCORE_CORPUS" not in os.environ, reason="needs the corpus")
@pytest.mark.parametrize(("name", "exact"), [("das9205", 1.38408e-08), ("das9209", 1.058e-13)])
def test_industrial_trees(name, exact):
    system = simcore.load(Path(os.environ["SIMCORE_CORPUS"]) / "open-psa" / f"{name}.xml")
    result = simcore.simulate(system, method="rare", precision=0.01, seed=1)
    assert_agrees(result.unavailability, exact, max_se=0.006 * exact)


def test_common_failures_are_simulated_with_no_weights():
    unit = {"count": 8, "failure_probability": 0.4}
    result = rare({"components": {"U": unit}, "structure": {"k_of_n": {"need": 4, "of": ["U"]}}})
    assert_agrees(result.unavailability, stats.binom.sf(4, 8, 0.4), max_se=2e-3)
    failed = value_of(result.unavailability)[0] * result.attrs["histories"]
    assert result.attrs["effective_sample_size"] == pytest.approx(failed)


def test_only_what_it_estimates_is_given_and_threads_leave_no_trace():
    result = rare(COLD_FOUR, threads=1)
    assert set(result) == {*RESULTS, "reliability", "mean_availability"}
    assert result.attrs["method"] == "rare"
    assert 30_000 < result.attrs["effective_sample_size"] < result.attrs["histories"]
    assert result.attrs["notes"] == ""
    assert result.identical(rare(COLD_FOUR, threads=3))


def test_a_checkpoint_extends_it_and_is_not_resumed_by_the_plain_method(tmp_path):
    rare(COLD_FOUR, histories=30_000, checkpoint=tmp_path / "run.nc")
    longer = rare(COLD_FOUR, histories=60_000, checkpoint=tmp_path / "run.nc")
    assert longer.identical(rare(COLD_FOUR, histories=60_000))
    with pytest.raises(ModelError, match="method=rare, not plain"):
        simcore.simulate(system_of(**COLD_FOUR), checkpoint=tmp_path / "run.nc")


def test_a_checkpoint_of_the_earlier_method_opens_but_is_not_resumed(tmp_path):
    tests, path = Path(__file__).parents[1], tmp_path / "run.nc"
    shutil.copy(tests / "formats" / "files" / "format_1_rare_checkpoint.nc", path)
    system = simcore.load(tests.parent / "models" / "rare_standby.yaml")
    with pytest.raises(ModelError, match="from another version of simcore"):
        simcore.simulate(system, method="rare", times=2, checkpoint=path)
    assert simcore.load_result(path).attrs["histories"] == 20_000


def test_too_few_histories_bring_a_warning():
    assert "a few histories carry" in untrusted(COLD_FOUR, histories=50).attrs["notes"]


def test_a_system_that_cannot_fail_has_an_interval_and_a_note():
    model = {"components": {"A": {"failure_probability": 0}}, "structure": "A"}
    result = untrusted(model, histories=1000)
    assert result.unreliability.sel(stat="value") == 0 < result.unreliability.sel(stat="high")
    assert "may be zero" in result.attrs["notes"]


def test_a_plain_run_suggests_it_only_where_it_would_work():
    def notes(**keys):
        structure = {"standby": {"of": ["U"]} | keys}
        system = system_of(**COLD_FOUR | {"structure": structure})
        return simcore.simulate(system, histories=5000, seed=1).attrs["notes"]

    assert 'method="rare"' in notes()
    assert 'method="rare"' not in notes(switch_delay=1, need=1, dormancy=0)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"life": {"fixed": 9000}}, "components.U.1: .* a fixed life"),
        ({"life": {"empirical": [5, 9]}}, "an empirical life"),
        ({"life": {"weibull": {"shape": 2, "scale": 9, "location": -1}}}, "negative location"),
        ({"preventive": {"every": 100, "duration": 2}}, "preventive work with a duration"),
        ({"failed_at_start": 0.1}, "failed_at_start"),
    ],
)
def test_a_feature_that_it_cannot_handle_is_refused_by_name(keys, words):
    with pytest.raises(ModelError, match=words):
        rare(COLD_FOUR | {"components": {"U": COLD_FOUR["components"]["U"] | keys}})


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "rarer"}, "Did you mean 'rare'"),
        ({"method": "rare", "until_failure": True}, "does not estimate mttf"),
        ({"method": "rare", "precision": 0.1, "target": "mtbf"}, "this run has no mtbf"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(ModelError, match=words):
        simcore.simulate(system_of(**COLD_FOUR), **options)


def test_priority_gates_see_forced_failures_in_their_order():
    tree = {"top": "Top", "gates": {"Top": {"priority_and": {"of": ["U"], "strict": False}}}}
    unit = {"count": 3, "life": {"exponential": {"rate": 1e-6}}, "repair": 1e9}
    result = rare({"mission": 1000, "components": {"U": unit}, "fault_tree": tree})
    assert_agrees(at_end(result.unreliability), (-np.expm1(-1e-3)) ** 3 / 6, max_se=2e-12)


def test_a_failure_that_is_rare_only_because_something_works_is_refused():
    events = {"Works": {"failure_probability": 1 - 1e-7}, "D": {"failure_probability": 1e-7}}
    tree = {"top": "Top", "gates": {"Top": {"or": ["Still", "D"]}, "Still": {"not": "Works"}}}
    with pytest.raises(ModelError, match=r"Still: .* nearly certain"):
        rare({"components": events, "fault_tree": tree})
