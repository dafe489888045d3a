"""The rare method where earlier events set the scene, and its checks where it cannot be right."""

import numpy as np
import pytest

import simcore
from benchmarks.high_integrity import high_integrity_model
from simcore.running.exact_check import without_exact_check
from tests.support import assert_agrees, at_end, se_of, system_of, value_of

RESULTS = ("unreliability", "mean_unavailability")


@pytest.fixture(autouse=True)
def _own_checks_alone():
    with without_exact_check():
        yield


def units(count, rate, hours, **keys):
    laws = {"life": {"exponential": {"rate": rate}}, "repair": {"exponential": {"mean": hours}}}
    return {"count": count, **laws, **keys}


def power(sides, grid_hours, success, **generator):
    groups = [
        {"standby": {"of": [f"Grid.{side}", f"G.{side}"], "switch_success": success}}
        for side in range(1, sides + 1)
    ]
    components = {"Grid": units(sides, 1e-5, grid_hours), "G": units(sides, 1e-3, 24, **generator)}
    return system_of(mission=8760, components=components, structure={"parallel": groups})


def assert_trusted_and_right(system, expected, seed=1):
    result = simcore.simulate(system, method="rare", precision=0.2, seed=seed)
    assert result.attrs["trusted"] == 1
    for name, value in expected.items():
        assert_agrees(at_end(result[name]), value, max_se=0.07 * value)


def exact_results(system):
    exact = simcore.exact(system, times=2)
    return {name: value_of(at_end(exact[name])) for name in RESULTS if name in exact}


def untrusted(system, words, **options):
    with pytest.warns(simcore.ModelWarning, match=words):
        result = simcore.simulate(system, method="rare", seed=1, **options)
    assert result.attrs["trusted"] == 0
    return result


@pytest.mark.parametrize("sides", [2, 3])
def test_every_side_can_be_on_its_generator_already(sides):
    system = power(sides, grid_hours=4, success=0.99)
    assert_trusted_and_right(system, exact_results(system))


@pytest.mark.parametrize("seed", [1, 2])
def test_the_same_with_generators_whose_failures_wait_for_a_test(seed):
    system = power(2, grid_hours=24, success=0.98, inspection={"every": 730})
    # From a separate Markov chain, with a jump at each test.
    expected = {"unreliability": 8.5606e-7, "mean_unavailability": 7.2023e-9}
    assert_trusted_and_right(system, expected, seed)


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
def test_a_common_cause_can_help_both_sides_onto_their_generators():
    sides = [
        [{"parallel": [f"Grid.{side}", f"Feed.{side}"]}, f"G.{side}", f"G.{side + 2}"]
        for side in (1, 2)
    ]
    system = system_of(
        mission=87600,
        components={
            "Grid": units(2, 2.4e-5, 24),
            "Feed": units(2, 3.6e-5, 5.7),
            "G": units(4, 5.6e-4, 160),
        },
        structure={"parallel": [{"standby": {"of": of, "switch_success": 0.9936}} for of in sides]},
        common_causes={"storm": {"of": ["Grid"], "beta": 0.1}},
    )
    # The cause gives about half of the result. A run this short need not be trusted.
    result = simcore.simulate(system, method="rare", histories=1_000_000, seed=1, times=2)
    expected = exact_results(system)["mean_unavailability"]
    assert_agrees(result.mean_unavailability, expected, max_se=0.1 * expected)


@pytest.mark.parametrize("keys", [{}, {"restoration": 0.4}])
def test_a_generator_that_wears_out_is_kept_in_service_without_bias(keys):
    generator = {"life": {"weibull": {"shape": 2, "scale": 700}}, "repair": 300, **keys}
    group = {"standby": {"of": ["Grid", "G"], "switch_success": 0.7}}
    components = {"Grid": units(1, 1e-4, 4), "G": generator}
    system = system_of(mission=2000, components=components, structure=group)
    plain = simcore.simulate(system, histories=400_000, seed=2, times=2)
    # A bypass that is almost sure to work makes the same outages rare, so that they are forced.
    components["Bypass"] = {"failure_probability": 1e-6}
    system = system_of(
        mission=2000, components=components, structure={"parallel": [group, "Bypass"]}
    )
    result = simcore.simulate(system, method="rare", histories=50_000, seed=1, times=2)
    for name in RESULTS:
        expected, error = 1e-6 * value_of(at_end(plain[name])), 1e-6 * se_of(at_end(plain[name]))
        assert error < 0.015 * expected
        assert_agrees(at_end(result[name]), expected, expected_se=error, max_se=0.015 * expected)


def test_a_spare_that_seldom_runs_is_no_reason_for_distrust():
    structure = {"standby": {"of": ["P"], "switch_success": 0.99}}
    system = system_of(mission=8760, components={"P": units(3, 1e-4, 10)}, structure=structure)
    assert_trusted_and_right(system, exact_results(system))


def test_weights_that_add_up_to_one_do_not_make_failure_certain():
    components = {"Reset": units(1, 6e-4, 0.002), "T": units(2, 3e-7, 4000)}
    structure = {"series": ["Reset", {"parallel": ["T"]}]}
    system = system_of(mission=8760, components=components, structure=structure)
    runs = (simcore.simulate(system, method="rare", histories=2000, seed=at) for at in range(5))
    certain = [end for run in runs if value_of(end := at_end(run.unreliability)) == 1]
    assert certain
    assert all(end.sel(stat="low") < -np.expm1(-6e-4 * 8760) for end in certain)


@pytest.mark.parametrize("seed", range(4, 8))
def test_generated_models(seed):
    system = high_integrity_model(seed)
    assert_trusted_and_right(system, exact_results(system))


def test_a_run_to_a_precision_does_not_stop_as_soon_as_its_weights_pass():
    result = simcore.simulate(power(3, 4, 0.99), method="rare", precision=0.5, seed=1)
    assert result.attrs["effective_sample_size"] >= 400


def test_lives_that_only_just_fit_are_named_however_even_the_weights():
    components = {
        "U": {"count": 3, "life": {"uniform": {"low": 333, "high": 600}}},
        "X": {"life": {"exponential": {"rate": 1e-11}}},
    }
    structure = {"series": [{"standby": {"of": ["U"]}}, "X"]}
    system = system_of(mission=1000, components=components, structure=structure)
    result = untrusted(system, "outages with U.1 could matter", precision=0.2, histories=50_000)
    assert result.attrs["histories"] == 50_000
    assert result.attrs["effective_sample_size"] > 10_000
    # The three add 1e-8 as well: the corner of a cube of side 267 that is cut off at 1.
    missed = 1 / 6 / 267**3
    assert value_of(at_end(result.unreliability)) < 1e-8 + missed / 2


def test_a_life_too_unlikely_to_draw_is_named():
    components = {
        "X": {"life": {"exponential": {"rate": 1e-25}}},
        "Y": {"failure_probability": 1e-22},
    }
    system = system_of(mission=1000, components=components, structure={"series": ["X", "Y"]})
    untrusted(system, "outages with X could matter", histories=5000)


def crew_of_five(hours):
    components = {"P": units(3, 1e-5, hours, crew="c"), "F": units(5, 2e-5, 500, crew="c")}
    structure = {"parallel": ["P"]}
    return system_of(mission=8760, components=components, structure=structure, crews={"c": 5})


def test_a_crew_too_large_to_tie_up_is_named_where_that_could_matter():
    untrusted(crew_of_five(hours=0.02), "all 5 of crew c", histories=20_000)
    harmless = crew_of_five(hours=100)
    assert_trusted_and_right(harmless, exact_results(harmless))


def test_outages_of_no_length_are_trusted():
    life = {"exponential": {"rate": 1e-9}}
    system = system_of(mission=1000, components={"A": {"life": life, "repair": 0}}, structure="A")
    result = simcore.simulate(system, method="rare", precision=0.05, target="unreliability", seed=1)
    assert result.attrs["trusted"] == 1
    assert value_of(result.mean_unavailability) == 0
    assert_agrees(at_end(result.unreliability), -np.expm1(-1e-6), max_se=2e-8)


@pytest.mark.parametrize("method", ["plain", "rare"])
def test_a_common_cause_can_strike_a_spare_after_a_failed_switch(method):
    components = {"A": units(1, 0.01, 20), "B": units(2, 0.01, 20), "C": units(1, 0.01, 20)}
    group = {"standby": {"of": ["A", "B.1", "C"], "switch_success": 0.6}}
    system = system_of(
        mission=300,
        components=components,
        structure={"parallel": [group, "B.2"]},
        common_causes={"shock": {"of": ["B"], "beta": 0.5}},
    )
    result = simcore.simulate(system, method=method, histories=100_000, seed=1)
    for name, value in exact_results(system).items():
        assert_agrees(at_end(result[name]), value, max_se=0.02 * value)
