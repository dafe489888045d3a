"""Random models of every feature that a chain takes, against the simulator."""

from random import Random

import numpy as np
import pytest

import simcore
from simcore.model.graph import recurring_shocks
from simcore.model.system import graph_of
from tests.support import assert_agrees

NAMES = list("ABCDEF")
HISTORIES = 40_000
COMPARED = (
    "unavailability",
    "unreliability",
    "mean_unavailability",
    "failures",
    "component_failures",
    "component_unavailability",
    "crew_utilisation",
)


def exponential(random):
    return {"exponential": {"rate": random.uniform(0.4, 1.5)}}


def random_component(random, is_repaired):
    erlang = {"gamma": {"shape": 2, "scale": 0.4}}
    component = {"life": erlang if random.random() < 0.15 else exponential(random)}
    if random.random() < 0.2:
        component["failed_at_start"] = 0.3
    if is_repaired and random.random() < 0.5:
        component["repair"] = exponential(random)
    return component


def random_tree(seed):
    random, is_repaired = Random(seed), seed % 3 == 0
    components = {name: random_component(random, is_repaired) for name in NAMES}
    gates, nodes = {}, list(NAMES)
    for name in ("G1", "G2", "G3"):
        inputs = random.sample(nodes, random.choice([2, 2, 3]))
        kind = random.choice(["and", "or", "priority_and", "priority_or", *["spare_gate"] * 2])
        is_strict = kind.startswith("priority") and random.random() < 0.4
        gates[name] = {kind: {"of": inputs, "strict": True} if is_strict else inputs}
        if kind == "spare_gate" and inputs[-1] in components:
            components[inputs[-1]]["dormancy"] = random.choice([0, 0.4, 2])
        nodes.append(name)
    gates["Top"] = {"at_least": {"failed": random.choice([1, 2]), "of": list(gates)}}
    tree = {"top": "Top", "gates": gates}
    tree["dependencies"] = [
        {"trigger": random.choice(nodes), "fails": random.sample(NAMES, 2), "probability": share}
        for share in random.sample([1, 0.6], random.choice([0, 1, 2]))
    ]
    has_both = is_repaired and any("failed_at_start" in each for each in components.values())
    if random.random() < 0.5 and not has_both:
        tree[random.choice(["sequences", "exclusions"])] = [random.sample(nodes, 2)]
    causes = {}
    if random.random() < 0.3:
        components["A"]["life"] = components["B"]["life"] = exponential(random)
        causes = {"Both": {"of": ["A", "B"], "beta": 0.4}}
    return simcore.System(components=components, fault_tree=tree, common_causes=causes, mission=1.5)


def random_plant(seed):
    random = Random(seed)
    pump = {"life": exponential(random), "count": 3}
    keys = {}
    if seed % 4:
        pump["repair"] = exponential(random)
        keys["ages_while_system_down"] = random.random() < 0.7
        if random.random() < 0.6:
            pump["crew"], keys["crews"] = "Fitters", {"Fitters": 1}
    standby = {"of": ["Pump"], "need": random.choice([1, 2]), "switch_success": 0.8}
    structure = random.choice([{"parallel": ["Pump"]}, {"standby": standby | {"dormancy": 0.3}}])
    factors = random.choice([{"beta": 0.3}, {"mgl": [0.4, 0.3]}])
    causes = {"Pumps": {"of": ["Pump"], **factors}}
    return simcore.System(
        components={"Pump": pump}, structure=structure, common_causes=causes, mission=2, **keys
    )


def assert_matches_simulation(system, without=()):
    exact = simcore.exact(system, times=4)
    simulated = simcore.simulate(system, histories=HISTORIES, seed=1, times=4)
    missing = {*without} if system.crews else {*without, "crew_utilisation"}
    assert {name for name in COMPARED if name not in exact} == missing
    for name in (name for name in COMPARED if name in exact):
        estimate, expected = simulated[name], exact[name].sel(stat="value").values
        if name == "component_unavailability":
            # Under repair, a common cause's row is the down time it causes, which chains omit.
            is_known = ~np.isin(range(len(expected)), recurring_shocks(graph_of(system)))
            estimate, expected = estimate[is_known], expected[is_known]
        assert np.isfinite(expected).all(), name
        # An event too rare to be drawn leaves a standard error of zero.
        assert_agrees(estimate, expected, standard_errors=4.5, max_se=0.02, rounding=5 / HISTORIES)


@pytest.mark.filterwarnings("ignore:.*nothing uses")
@pytest.mark.parametrize("seed", range(24))
def test_a_random_dynamic_tree_agrees_with_simulation(seed):
    assert_matches_simulation(random_tree(seed))


@pytest.mark.parametrize("seed", range(16))
def test_a_random_plant_with_a_common_cause_agrees_with_simulation(seed):
    assert_matches_simulation(random_plant(seed))


@pytest.mark.parametrize("first", [0, 0.3])
@pytest.mark.parametrize("duration", [0, 0.1])
@pytest.mark.parametrize(
    "laws",
    [
        {"life": simcore.Exponential(rate=1), "repair": simcore.Exponential(rate=2)},
        {"life": simcore.Exponential(rate=1), "repair": 0.57},
        {"life": simcore.Weibull(shape=2, scale=0.8), "repair": 0},
        {"life": simcore.Weibull(shape=0.8, scale=1), "repair": 0.45, "logistic_delay": 0.5},
        {"life": simcore.Weibull(shape=2, scale=1)},
    ],
)
def test_inspected_components_agree_with_simulation(laws, duration, first):
    plan = simcore.Inspection(every=0.5, first=first, duration=duration)
    valve = simcore.Component(**laws, inspection=plan, failed_at_start=0.2, count=2)
    causes = {"Valves": {"of": ["Valve"], "beta": 0.3, "split": "probability"}}
    system = simcore.System(
        components={"Valve": valve},
        structure=simcore.parallel("Valve"),
        common_causes=causes,
        mission=2.55,
    )
    without = ["unreliability"] if "repair" in laws or duration else []
    # Planned stops are no failures, and an instant repair at time zero makes events coincide.
    if duration or (laws.get("repair") == 0 and first == 0):
        without.append("failures")
    assert_matches_simulation(system, without)
