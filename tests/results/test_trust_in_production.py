"""The checks of trust and the notes, with capacities, tanks, modes, ages and a warm-up."""

import math
from itertools import product
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import simcore
from simcore.model.flow import flow_through
from simcore.model.system import graph_of
from simcore.results import rough_flows
from simcore.running.exact_check import without_exact_check
from tests.results.test_trust import unit
from tests.support import system_of

pytestmark = pytest.mark.filterwarnings("ignore::simcore.ModelWarning")

CASES = YAML(typ="safe").load(Path(__file__).parents[1] / "cases" / "production.yaml")
WEAR = {"weibull": {"shape": 6, "scale": 1e6}}
TRAINS = {"parallel": ["T"]}
LINKS = [["s", "a", "T.1"], ["s", "a", "T.2"], ["a", "t", "Pipe"]]
PEAKS = {"values": [100, 50], "step": 12}


def plant(*items, trips=1000, keys=(), **components):
    """These items, and after them frequent short trips of the whole plant."""
    return system_of(
        mission=8760,
        components={"Trip": unit(trips, 0.25), **components},
        structure={"series": [*items, "Trip"]},
        **{"demand": 100, **dict(keys)},
    )


def train(life=1e8, repair=4000, capacity=50, count=2, **keys):
    return unit(life, repair, capacity=capacity, count=count, **keys)


def tank(volume, **keys):
    return {"tank": {"name": "Store", "volume": volume, **keys}}


def derated(**keys):
    return {"capacity": 100, "modes": {"fouling": unit(5e7, 0.01, logistic_delay=6000, **keys)}}


def notes_of(system, histories=200, seed=1):
    with without_exact_check():
        result = simcore.simulate(system, histories=histories, seed=seed, times=5)
    assert result.attrs["trusted"] == ("Not trusted" not in result.attrs["notes"])
    return result.attrs["notes"]


MISSED = {
    "a train of 50%": (plant(TRAINS, T=train()), "(T.1, T.2) was never seen to fail"),
    "a rare mode of a train that often trips": (
        plant(
            TRAINS,
            T={
                "count": 2,
                "capacity": 50,
                "modes": {"trip": unit(2000, 0.2), "rotor": unit(1e8, 4000)},
            },
        ),
        "/rotor was never seen to fail",
    ),
    "a train of a standby group": (
        plant({"standby": {"of": ["T", "Small"], "need": 2}}, T=train(), Small=train(capacity=10)),
        "was never seen to fail",
    ),
    "a link of a network": (
        plant(
            {"network": {"source": "s", "sink": "t", "links": LINKS}}, T=train(), Pipe=unit(1e15, 1)
        ),
        "network (T.1, T.2, Pipe) was never",
    ),
    "a mode that leaves some output": (plant("P", P=derated(output=0.6)), "P/fouling was never"),
    "a train that only the peaks need": (plant(TRAINS, keys={"demand": PEAKS}, T=train()), "T.1"),
    "an outage that outlasts the tank": (plant(TRAINS, tank(5000), T=train(capacity=60)), "T.1"),
    "a tank that stays empty": (
        plant(TRAINS, tank(1e7, start=0), T=train()),
        "T.1",
    ),
    "a tank that cannot be drawn fast enough": (
        plant(TRAINS, tank(1e7, draw=10), T=train()),
        "T.1",
    ),
    "a tank before the trains": (plant(tank(1e7, fill=9), TRAINS, T=train()), "T.1"),
    "an age": (plant("Old", Old=unit(WEAR, 4000, age=3e5)), "Old was never seen to fail"),
    "wear in the warm-up": (
        plant("Old", trips=20_000, keys={"warm_up": 2e5}, Old=unit(WEAR, 4000)),
        "Old was never seen to fail",
    ),
    "a final failure in the warm-up": (
        plant("Dam", keys={"warm_up": 2e5}, Dam=unit(5e9)),
        "Dam was never seen to fail",
    ),
}
HARMLESS = {
    "a train of 100%": plant(TRAINS, T=train(capacity=100)),
    "a third train of 50%": plant(TRAINS, T=train(count=3)),
    "a mode that leaves enough": plant("P", keys={"demand": 60}, P=derated(output=0.6)),
    "a train that only short peaks need": plant(
        TRAINS, keys={"demand": {"steps": [[0, 50], [23.9, 100]], "repeat": 24}}, T=train()
    ),
    "an outage that the tank outlasts": plant(
        TRAINS, tank(4e5), T=train(repair={"fixed": 4000}, capacity=60)
    ),
    "the same part, new": plant("Old", Old=unit(WEAR, 4000)),
    "the same dam, with no warm-up": plant("Dam", Dam=unit(5e9)),
    "infant mortality that the warm-up has passed": plant(
        "A", keys={"warm_up": 1e5}, A=unit({"weibull": {"shape": 0.1, "scale": 1e42}}, 2000)
    ),
}


@pytest.mark.parametrize("name", MISSED)
def test_what_was_never_seen_and_could_move_the_result_is_named(name):
    system, named = MISSED[name]
    notes = notes_of(system)
    assert "Not trusted" in notes
    assert named in notes


@pytest.mark.parametrize("name", HARMLESS)
def test_what_was_never_seen_and_costs_no_production_is_no_reason(name):
    assert "Not trusted" not in notes_of(HARMLESS[name])


def test_a_loss_is_missed_by_its_closed_form_though_the_demand_is_never_met():
    # Of 4000 h begun at any time, the mission holds 2380 h on average. Half the flow is lost.
    held = 4000 * (1 - 4000 / 8760 * -math.expm1(-8760 / 4000))
    trips, trains = 0.25 / 1000, 2 * held / 1e8 / 2
    notes = notes_of(plant(TRAINS, keys={"demand": 100.01}, T=train()))
    percent = float(notes.partition("lost_production by about ")[2].partition("%")[0])
    assert percent == pytest.approx(100 * trains / (trips + 1e-4), rel=0.1)


@pytest.mark.parametrize("demand", [100, 101])
def test_a_few_large_losses_are_a_reason_though_the_down_time_is_sound(demand):
    modes = {
        "fouling": unit(300, 100, output_in_repair=0.9999),
        "fire": unit(1e5, {"lognormal": {"mu": 0, "sigma": 2.5}}),
    }
    system = system_of(
        mission=8760,
        demand=demand,
        components={"P": {"capacity": 100, "modes": modes}},
        structure="P",
    )
    assert "variance of lost_production, through failures of P/fire" in notes_of(system, 1000)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"][:40])
def test_ordinary_runs_are_trusted(case):
    assert "Not trusted" not in notes_of(system_of(**case["model"]), 2000)


def test_histories_that_start_down_are_no_long_tail_of_lives():
    system = system_of(mission=100, warm_up=500, components={"A": unit(2, 18)}, structure="A")
    assert "Not trusted" not in notes_of(system, 1000)


def worn(keys=(), **component):
    life = {"weibull": {"shape": 3, "scale": 5000}}
    return system_of(
        mission=2000, components={"A": unit(life, 1, **component)}, structure="A", **dict(keys)
    )


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (worn(), "components start new, and will fail more often"),
        (worn({"warm_up": 500}), "not yet at their long-run ages, and will fail more often"),
        (worn(age=7000), "not yet at their long-run ages, and will fail less often"),
        (worn(age=2500), None),
        (worn({"warm_up": 20_000}), None),
        (worn({"warm_up": 1e6}), None),
    ],
)
def test_the_note_on_a_short_mission_allows_for_the_start(system, cause):
    notes = notes_of(system, 1000)
    assert ("too short" in notes) == bool(cause)
    assert (cause or "") in notes


@pytest.mark.parametrize(("trips", "is_noted"), [(1e6, True), (300, False)])
def test_the_note_on_a_short_mission_weighs_each_mode_by_its_failures(trips, is_noted):
    modes = {"trip": unit(trips, 1), "wear": unit({"weibull": {"shape": 3, "scale": 5000}}, 1)}
    components = {"Idle": {"modes": {"a": unit(1e9), "b": unit(1e9)}}, "P": {"modes": modes}}
    system = system_of(mission=2000, components=components, structure="P")
    assert ("will fail more often" in notes_of(system, 2000)) == is_noted


@pytest.mark.parametrize(
    "structure",
    [
        {"series": [{"parallel": ["A", "B"]}, {"parallel": ["C", "D"]}]},
        {"k_of_n": {"need": 3, "of": ["A", "B", "C", "D"]}},
        {"standby": {"of": ["A", "B", {"series": ["C", "D"]}], "need": 2, "dormancy": 1}},
        {"standby": {"of": ["A", "B", "Free"], "need": 2, "dormancy": 1}},
        {"network": {"source": 0, "sink": 2, "links": [[0, 1, "A"], [1, 2, "B"]]}},
    ],
)
def test_the_law_of_the_flow_is_that_of_enumeration(structure):
    capacities = {"A": 30, "B": 50, "C": 40, "D": 70, "Free": None}
    components = {name: unit(1, capacity=capacity) for name, capacity in capacities.items()}
    graph = graph_of(system_of(mission=1, demand=500, components=components, structure=structure))
    parts = [
        {0.0: 0.1, c / 2: 0.2, c: 0.7} if c else {0.0: 0.4, math.inf: 0.6}
        for c in capacities.values()
    ]
    expected = {}
    for state in product(*(part.items() for part in parts)):
        flows = [level for level, _ in state]
        for gate in graph.gates:
            flows.append(flow_through(gate, [flows[node] for node in gate.inputs]))
        expected[flows[-1]] = expected.get(flows[-1], 0) + math.prod(p for _, p in state)
    found = rough_flows.of_nodes(graph, dict(enumerate(parts)), graph.below(graph.top), 500)
    assert {level: p for level, p in found[graph.top].items() if p} == pytest.approx(expected)
