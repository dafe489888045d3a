"""``exact`` against known answers, and against simulation on random models."""

import math
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML

import simcore
from analytic.effort import time_limit
from tests.reference.random_models import scripted_model, stochastic_model
from tests.support import at_end, rounding_of, system_of, value_of

TESTS = Path(__file__).parents[2]
WORKLOADS = TESTS.parent / "benchmarks" / "workloads"
CASES = [
    case
    for name in ("systems", "rare")
    for case in YAML(typ="safe").load(TESTS / "cases" / f"{name}.yaml")
]
WITHOUT_METHOD = (
    "cold Weibull pair",
    "the urgent job",
    "an instant switch-over",
    "a slow switch-over",
    "a failed switch",
    "a motor rests",
)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case_gives_its_known_answers_or_points_to_simulate(case):
    system = system_of(**case["model"])
    if case["name"].startswith(WITHOUT_METHOD):
        with pytest.raises(simcore.ModelError, match=r"not exponential.*Use simulate"):
            simcore.exact(system)
        return
    result = simcore.exact(system)
    if case["name"].startswith("stopped while down"):
        assert "No exact availability: ageing stops" in result.attrs["notes"]
        assert value_of(result.mttf) == pytest.approx(100)
        return
    for name, expected in case["expect"].items():
        allowed = result[name].attrs["tolerance"] * expected + rounding_of(expected)
        assert abs(value_of(at_end(result[name])) - expected) <= allowed, name
        assert np.all(result[name].sel(stat="se") == 0)


def test_the_workloads_that_have_a_method():
    line = simcore.exact(simcore.load(WORKLOADS / "line.yaml"))
    assert value_of(line.mean_unavailability) == pytest.approx(1 - 0.9849727, rel=1e-4)
    unrepaired = simcore.exact(simcore.load(WORKLOADS / "line_no_repair.yaml"))
    assert value_of(unrepaired.mttf) == pytest.approx(638.121472, rel=1e-6)


def test_a_refusal_names_the_crew_and_the_law():
    with pytest.raises(simcore.ModelError, match=r"crew fitters.*life of U"):
        simcore.exact(simcore.load(WORKLOADS / "plant1000.yaml"))


def test_independent_modules_each_get_their_own_method():
    pump = {"count": 2, "life": {"exponential": {"rate": 1e-3}}, "crew": "fitters"}
    system = system_of(
        mission=500,
        crews={"fitters": 1},
        components={
            "Pump": pump | {"repair": {"exponential": {"rate": 0.1}}},
            "Valve": {"life": {"weibull": {"shape": 2, "scale": 900}}, "repair": 20},
        },
        structure={"series": [{"standby": {"of": ["Pump"]}}, "Valve"]},
    )
    result = simcore.exact(system)
    assert "Markov" in result.availability.method
    assert "renewal" in result.availability.method
    valve = 900 * math.gamma(1.5)
    expected = (1 + 0.01) / (1 + 0.01 + 0.01**2) * valve / (valve + 20)
    assert value_of(result.long_run_availability) == pytest.approx(expected, rel=1e-6)


def test_a_tree_that_can_recover_has_availability_and_no_reliability():
    unit = {"count": 2, "life": {"exponential": {"rate": 1}}}
    tree = {"top": "Top", "gates": {"Top": {"xor": ["U"]}}}
    result = simcore.exact(system_of(mission=1, components={"U": unit}, fault_tree=tree))
    working = np.exp(-result.time)
    np.testing.assert_allclose(value_of(result.unavailability), 2 * working * (1 - working))
    assert "reliability" not in result


def test_a_mean_that_does_not_exist_is_infinite():
    life = {"scipy": {"name": "pareto", "parameters": {"b": 0.9}}}
    result = simcore.exact(system_of(mission=5, components={"U": {"life": life}}, structure="U"))
    assert value_of(result.mttf) == np.inf


def test_a_time_limit_ends_the_work():
    with time_limit(0), pytest.raises(simcore.ModelError, match="time allowed"):
        simcore.exact(simcore.load(WORKLOADS / "line.yaml"))


def made_exponential(entry):
    """The keys of a scripted model, with each fixed time replaced by a law of that mean."""
    if isinstance(entry, list):
        return [made_exponential(item) for item in entry]
    if not isinstance(entry, dict):
        return entry
    if "fixed" in entry:
        return {"exponential": {"mean": entry["fixed"] or 0.5}}
    return {key: made_exponential(value) for key, value in entry.items()}


def made_independent(model):
    parts = {
        name: {key: value for key, value in part.items() if key not in ("crew", "priority")}
        for name, part in model["components"].items()
    }
    return model | {"components": parts, "crews": {}, "ages_while_system_down": True}


KINDS = {
    "exponential": lambda seed: made_exponential(scripted_model(seed)),
    "no repair": lambda seed: stochastic_model(seed, repairable=False),
    "independent": lambda seed: made_independent(stochastic_model(seed)),
    "fixed times": lambda seed: made_independent(scripted_model(seed)),
}


def compare_with_simulation(system, seed):
    """The variables that were found to agree, within five standard errors."""
    if sum(part.count or 1 for part in system.components.values()) > 5:
        return set()
    try:
        known = simcore.exact(system, times=5)
    except simcore.ModelError:
        return set()
    five_errors = math.erf(5 / math.sqrt(2))
    run = simcore.simulate(system, histories=40_000, seed=seed, times=5, confidence=five_errors)
    assert run.availability.sel(stat="se").max() < 0.003
    for name in known.keys() & run.keys():
        value, low, high = value_of(known[name]), run[name][..., 2], run[name][..., 3]
        slack = 1 + known[name].tolerance
        outside = (value * slack + 1e-9 < low) | (value > high * slack + 1e-9)
        assert not outside.any(), f"{name} of model {seed}: {value} against\n{run[name].values}"
    return known.keys() & run.keys()


@pytest.mark.parametrize(
    ("kind", "compared", "with_failures"),
    [
        ("exponential", 34, 29),
        ("no repair", 17, 17),
        ("independent", 17, 10),
        ("fixed times", 17, 5),
    ],
)
def test_random_models_agree_with_simulation(kind, compared, with_failures):
    """The rest of the 40 are too large or have no method. A lost method must not pass unseen."""
    agreed = [compare_with_simulation(system_of(**KINDS[kind](seed)), seed) for seed in range(40)]
    assert sum(map(bool, agreed)) == compared
    assert sum("failures" in names for names in agreed) == with_failures


@pytest.mark.parametrize("shape", [1.1, 1.5, 3])
def test_a_heavy_tail_gives_its_mean_or_none(shape):
    life = {"scipy": {"name": "fisk", "parameters": {"c": shape}}}
    result = simcore.exact(system_of(mission=5, components={"U": {"life": life}}, structure="U"))
    if shape == 3:
        expected = np.pi / shape / np.sin(np.pi / shape)
        assert value_of(result.mttf) == pytest.approx(expected, rel=1e-6)
    else:
        assert "mttf" not in result
        assert "No exact mttf: the life has so heavy a tail" in result.attrs["notes"]


def test_a_negated_component_that_stops_ageing_stays_down():
    unit, tree = {"life": {"exponential": {"rate": 1}}}, {"top": "T", "gates": {"T": {"not": "U"}}}
    keys = {"components": {"U": unit}, "fault_tree": tree, "ages_while_system_down": False}
    assert value_of(simcore.exact(system_of(mission=1, **keys)).mean_unavailability) == 1


def test_hot_standby_of_inspected_units_is_no_vote():
    """A demand reveals the spare's hidden failure, which a parallel block would leave hidden."""
    rate = {"exponential": {"rate": 1}}
    unit = {"count": 2, "life": rate, "repair": rate, "inspection": {"every": 1.1}}
    hot = {"standby": {"of": ["U"], "dormancy": 1}}
    with pytest.raises(simcore.ModelError, match=r"standby group under repair.*is inspected"):
        simcore.exact(system_of(mission=3, components={"U": unit}, structure=hot))


def test_members_of_a_common_cause_that_stop_ageing_do_not_get_their_own_law():
    rate = {"exponential": {"rate": 1}}
    system = system_of(
        mission=3,
        ages_while_system_down=False,
        components={"U": {"count": 2, "life": rate}, "V": {"life": rate, "repair": rate}},
        structure={"series": [{"parallel": ["U"]}, "V"]},
        common_causes={"Both": {"of": ["U"], "beta": 0.3}},
    )
    assert np.isnan(value_of(simcore.exact(system).component_failures.sel(component="U.1")))
