import math
import re
from itertools import islice
from pathlib import Path
from random import Random

import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy.special import gammainc

import simcore
from analytic.effort import OutOfReach
from simcore.model.system import graph_of
from simcore.solvers.exact.lumped.lumped_chain import obstacle, solve_chain, solve_first_failure
from simcore.solvers.exact.modules import Module
from tests.reference.random_models import _Author
from tests.support import rounding_of, se_of, system_of


def module_of_model(model):
    system = system_of(**model)
    return Module(graph_of(system), dict(system.crews), system.ages_while_system_down)


def rate(value):
    return {"exponential": {"rate": value}}


def unit(failure, repair, **more):
    return {"life": rate(failure), "repair": rate(repair)} | more


def crewed(components, structure, members=1, **more):
    return {
        "mission": 1000,
        "crews": {"fitters": members},
        "components": {name: part | {"crew": "fitters"} for name, part in components.items()},
        "structure": structure,
    } | more


def integral(function, mission):
    nodes, weights = np.polynomial.legendre.leggauss(20)
    edges = np.append(0, mission * 2.0 ** np.arange(-16, 1))
    halves = np.diff(edges)[:, None] / 2
    return np.sum(function(edges[:-1, None] + halves * (1 + nodes)) * halves * weights)


def results(model):
    module, mission = module_of_model(model), model["mission"]
    chain, first = solve_chain(module, mission), solve_first_failure(module)
    end = np.array([mission], float)
    return {
        "availability": chain.state(end)[1][0],
        "unreliability": first.state(end)[0][0],
        "reliability": first.state(end)[1][0],
        "mean_unavailability": integral(lambda t: chain.state(t)[0], mission) / mission,
        "failures": integral(chain.intensity, mission) + chain.state(np.zeros(1))[0][0],
        "mttf": first.mean(),
    }, chain


CASES = [
    case
    for case in YAML(typ="safe").load(Path(__file__).parents[3] / "cases" / "systems.yaml")
    if "mission" in case["model"] and obstacle(module_of_model(case["model"])) is None
]
RARE = [
    {
        "name": "one of four in cold standby",
        "model": crewed({"U": unit(1e-4, 0.1, count=4)}, {"standby": {"of": ["U"]}}, mission=8760),
        "expect": {"unreliability": 8.712549e-10, "mean_unavailability": 9.944361e-13},
    },
    {
        "name": "two of five, two crews",
        "model": crewed({"U": unit(2e-5, 0.05, count=5)}, {"k_of_n": {"need": 2, "of": ["U"]}}, 2),
        "expect": {"unreliability": 3.677648e-11, "mean_unavailability": 3.641479e-13},
    },
    {
        "name": "four in cold standby, no repair",
        "model": {
            "mission": 1000,
            "components": {"U": {"count": 4, "life": rate(1e-5)}},
            "structure": {"standby": {"of": ["U"]}},
        },
        "expect": {"unreliability": 4.133472e-10},
    },
]


@pytest.mark.parametrize("case", CASES + RARE, ids=lambda case: case["name"])
def test_known_answers(case):
    found, _ = results(case["model"])
    for name, expected in case["expect"].items():
        assert found[name] == pytest.approx(expected, rel=1e-9, abs=rounding_of(expected)), name


def assert_matches_simulation(model, seed):
    histories = 20_000
    found, chain = results(model)
    simulated = simcore.simulate(system_of(**model), histories=histories, seed=seed, threads=1)
    pairs = [(simulated[name].isel(time=-1, missing_dims="ignore"), x) for name, x in found.items()]
    for variable, values in chain.details.items():
        dimension = variable.split("_")[0]
        pairs += [(simulated[variable].sel({dimension: name}), x) for name, x in values.items()]
    if found["failures"] > 0.05 and chain.state(np.zeros(1))[0] == 0:
        for name in chain.intensity_by_component(np.zeros(1)):
            caused = integral(
                lambda t, name=name: chain.intensity_by_component(t)[name], model["mission"]
            )
            share = simulated.component_criticality.sel(component=name)
            pairs.append((share, caused / found["failures"]))
    for estimate, exact in pairs:
        # An interval has width even where nothing was seen. Three of its halves are six errors.
        value, low, high = (float(estimate.sel(stat=stat)) for stat in ("value", "low", "high"))
        if math.isinf(value):
            assert exact == value
        elif not math.isnan(value + low + high) and math.isfinite(exact):
            # If all histories are alike, there may be no interval, yet rarer ones are missed.
            slack = 10 / histories if low == high else 1e-12
            assert 2.5 * (low - value) - slack <= exact - value <= 2.5 * (high - value) + slack, (
                estimate
            )
    assert se_of(simulated.mean_availability) < 0.004


class Memoryless:
    probabilities = (0.5, 0.8, 0.9, 1)
    tick = 1.0

    def law(self, random, ticks):
        return {"exponential": {"mean": ticks}} if ticks else {"fixed": 0}


def small_models(count):
    models = (_Author(Random(seed), Memoryless(), repairable=True).model() for seed in range(9999))
    modules = ((model, module_of_model(model)) for model in models)
    small = (model for model, p in modules if 2 <= len(p.graph.parts) <= 5 and not obstacle(p))
    return list(islice(small, count))


SMALL_MODELS = small_models(60)


def test_the_chain_takes_as_many_models_as_are_meant_to_be_compared():
    assert (len(CASES), len(SMALL_MODELS)) == (10, 60)


@pytest.mark.parametrize(("seed", "model"), list(enumerate(SMALL_MODELS)))
def test_random_models_match_simulation(seed, model):
    assert_matches_simulation(model, seed)


def assert_same_chain_results(lumped, plain):
    (expected, whole), (found, small) = results(plain), results(lumped)
    assert states_of(small) < states_of(whole)
    assert found == pytest.approx(expected, rel=1e-6, abs=0)
    assert small.long_run() == pytest.approx(whole.long_run(), rel=1e-6, abs=0)
    for variable, values in small.details.items():
        for name in values:
            assert values[name] == pytest.approx(whole.details[variable][name], rel=1e-6, abs=0)


def states_of(behaviour):
    return int(behaviour.method.split()[3].replace(",", ""))


def trains(count):
    return [{"series": [f"A{n}", f"B{n}"]} for n in range(count)]


FALLIBLE = {"dormancy": 0.3, "switch_success": 0.8, "switch_delay": rate(0.5)}


@pytest.mark.parametrize(
    "structure",
    [
        {"parallel": trains(2)},
        {"k_of_n": {"need": 2, "of": trains(3)}},
        {"standby": {"of": trains(3), **FALLIBLE}},
        {"standby": {"of": ["A0", "A1", "A2", "B0", "A3"], "need": 2, **FALLIBLE}},
        {"series": [{"standby": {"of": [f"A{n}", f"B{n}"], **FALLIBLE}} for n in range(2)]},
        {"parallel": [{"series": [f"A{n}", "B0"]} for n in range(3)]},
        {"series": [{"parallel": [{"series": [f"{k}{n}"]} for k in "AC"]} for n in range(2)]},
    ],
)
def test_lumping_changes_nothing(structure):
    def model(nudge):
        names = sorted(set(re.findall(r"[ABC]\d", str(structure))))
        components = {
            name: unit(0.01 + n * nudge, 0.2, priority=1)
            if name[0] == "B"
            else unit(0.02 + n * nudge, 0.1)
            for n, name in enumerate(names)
        }
        return crewed(components, structure, 2, mission=50)

    assert_same_chain_results(model(0), model(1e-14))


def test_two_hundred_units_and_three_crews_are_a_birth_and_death_chain():
    model = crewed({"U": unit(1e-4, 0.1, count=200)}, {"k_of_n": {"need": 190, "of": ["U"]}}, 3)
    weights = np.cumprod([1] + [(200 - n) * 1e-4 / (min(n + 1, 3) * 0.1) for n in range(200)])
    mttf = sum(weights[: n + 1].sum() / (weights[n] * (200 - n) * 1e-4) for n in range(11))
    down = weights[11:].sum() / weights.sum()

    found, chain = results(model)

    assert states_of(chain) == 201
    assert found["mttf"] == pytest.approx(mttf, rel=1e-9)
    assert chain.long_run()[0] == pytest.approx(down, rel=1e-9, abs=0)
    assert chain.state(np.array([1000.0]))[0] == pytest.approx(down, rel=1e-8, abs=0)
    assert len(chain.details["component_failures"]) == 200


def test_a_wait_counts_only_if_its_job_starts_in_the_mission():
    # A is failed by an instant, and its repair lasts R. B fails after L, and is then never done.
    model = crewed({"A": unit(1e9, 1.0), "B": unit(2.0, 0)}, {"parallel": ["A", "B"]}, mission=1.5)
    chain = solve_chain(module_of_model(model), 1.5)
    # B takes the crew at the end of the repair in which it fails, after a wait with A's law.
    times = np.linspace(0, 1.5, 20_001)
    started = np.trapezoid(2 * np.exp(-2 * times) * -np.expm1(times - 1.5), times)
    waited = np.trapezoid(2 * np.exp(-2 * times) * gammainc(2, 1.5 - times), times)
    jobs_of_a = 1 + -np.expm1(-3) / 2
    assert chain.details["crew_wait"]["fitters"] == pytest.approx(waited / (started + jobs_of_a))


def test_a_plant_with_one_crew_is_refused_without_being_explored():
    components = {f"U{n}": unit(1e-4 + n * 1e-7, 0.1) for n in range(300)}
    pairs = [{"parallel": [f"U{n}", f"U{n + 1}"]} for n in range(0, 300, 2)]
    module = module_of_model(crewed(components, {"series": pairs}))
    for solve in (solve_first_failure, lambda module: solve_chain(module, 1000)):
        with pytest.raises(OutOfReach, match=r"more than [0-9,]+ states") as refusal:
            solve(module)
        assert any(entry.name == "_check_estimated_size" for entry in refusal.traceback)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"life": {"weibull": {"shape": 2, "scale": 9}}}, "the life of U is not exponential"),
        ({"life": {"fixed": 0}}, "the life of U is not exponential"),
        ({"repair": 3}, "the repair of U is not exponential"),
        ({"logistic_delay": 3}, "the logistic delay of U is not exponential"),
        ({"life": {"first_of": [rate(1), {"gamma": {"shape": 1, "scale": 9}}]}}, None),
        ({"repair": {"weibull": {"shape": 1, "scale": 9}}, "logistic_delay": 0}, None),
        ({"life": rate(0), "repair": 3}, None),
    ],
)
def test_obstacles_are_named(change, expected):
    assert obstacle(module_of_model(crewed({"U": unit(1, 1) | change}, "U"))) == expected


def test_a_large_chain_has_the_mean_life_of_its_lumped_twin():
    def first_failure(nudge):
        components = {f"U{n}": unit(1e-3 + n * nudge, 0.1) for n in range(8)}
        model = crewed(components, {"k_of_n": {"need": 4, "of": list(components)}})
        return solve_first_failure(module_of_model(model))

    assert states_of(first_failure(1e-16)) > 2000
    assert first_failure(1e-16).mean() == pytest.approx(first_failure(0).mean(), rel=1e-9)
