"""The lifetime kernel gives the event kernel's histories, and leaves it what it cannot."""

import warnings
from dataclasses import fields

import numpy as np
import pytest

import simcore
from simcore.model.system import graph_of
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.event.lowering import EventModel
from simcore.solvers.lifetime.lowering import LifetimeModel
from tests.reference import random_lifetimes
from tests.support import assert_agrees, at_end, on_event_kernel, system_of

LIFE = {"life": {"exponential": {"rate": 1}}}
COLD = LIFE | {"dormancy": 0}


def is_tallied_as_by_events(system, seed, histories):
    """False if the lifetime kernel does not take the model. A difference is an error."""
    mission = system.mission or 1.0
    times = np.linspace(0, mission, 11)
    if LifetimeModel.lower(system, mission, times) is None:
        return False
    ours, expected = (
        solver(system, mission, times, solver.lower(system, mission, times), times[[3, 5, 10]]).run(
            Job(seed, Signals(), carry_limit=10_000), range(histories)
        )
        for solver in (LifetimeModel, EventModel)
    )
    if expected.lives_unknown:  # Phases repeat for ever, so it cannot see that a life is endless.
        expected.tally.system.array["life"] = np.inf, np.inf, 0
    for field in fields(ours.tally):
        tables = (_comparable(system, one.tally, field.name) for one in (ours, expected))
        np.testing.assert_allclose(*tables, 1e-8, 1e-7, err_msg=f"{field.name}, seed {seed}")
    return True


def _comparable(system, tally, name):
    table = getattr(tally, name).array.copy()
    if name == "assemblies":  # Nothing reads these of a block.
        blocks = table[len(graph_of(system).with_modes) :]
        blocks["failures"] = blocks["outages"] = 0
    if name.endswith("spread"):  # Rounding can move a value into the next bin.
        return np.append(table["count"].sum(), table["most"].max(initial=0))
    return table.view(float)


@pytest.mark.parametrize(
    ("author", "least"),
    [
        (random_lifetimes.dynamic_tree, 80),
        (random_lifetimes.negated_tree, 25),
        (random_lifetimes.timeless_tree, 25),
        (random_lifetimes.standby_plant, 25),
        (random_lifetimes.phased_plant, 25),
        (random_lifetimes.meshed_network, 25),
    ],
)
def test_random_models_are_tallied_as_by_the_event_kernel(author, least):
    systems = [system_of(**author(seed)) for seed in range(2 * least)]
    taken = [is_tallied_as_by_events(system, seed, 300) for seed, system in enumerate(systems)]
    assert sum(taken) >= least


def test_fixed_probabilities_are_tallied_alike_over_several_blocks():
    assert all(
        is_tallied_as_by_events(system_of(**random_lifetimes.timeless_tree(seed)), seed, 4500)
        for seed in range(10)
    )


def test_public_trees_are_tallied_as_by_the_event_kernel(corpus):
    paths = [*corpus.glob("galileo/*.dft"), *corpus.glob("open-psa/[cd][ea][as]9601.xml")]
    with warnings.catch_warnings(action="ignore", category=simcore.ModelWarning):
        systems = {path.stem: simcore.load(path) for path in paths}
    left = {name for name, one in systems.items() if not is_tallied_as_by_events(one, 1, 1000)}
    assert left == {"storm_fdep_cycle", "storm_mutex", "storm_mutex4", "storm_seq7"}


def tree(components, gates, **keys):
    fault_tree = {"top": "Top", "gates": gates, **keys}
    return system_of(mission=1, components=components, fault_tree=fault_tree)


def test_dependents_fail_in_the_order_of_their_triggers_and_not_of_the_file():
    """T fails A and then B. A fails Y, and B fails X, so Y is before X."""
    idle = {"life": {"exponential": {"rate": 0}}}
    links = [("B", ["X"]), ("A", ["Y"]), ("T", ["A", "B"])]
    dependencies = [{"trigger": trigger, "fails": fails} for trigger, fails in links]
    for order, failed in (
        (["Y", "X"], 1 - np.exp(-1)),
        (["X", "Y"], 0),
        (["B", "Y"], 1 - np.exp(-1)),
    ):
        gates = {"Top": {"priority_and": order}}
        system = tree({"T": LIFE} | dict.fromkeys("ABXY", idle), gates, dependencies=dependencies)
        result = simcore.simulate(system, histories=20_000, seed=1)
        assert result.attrs["kernel"] == "lifetime"
        assert_agrees(at_end(result.reliability), 1 - failed, max_se=4e-3)


def test_an_exclusive_or_of_two_lives_goes_down_and_comes_up_again():
    system = tree({"A": LIFE, "B": LIFE}, {"Top": {"xor": ["A", "B"]}})
    result = simcore.simulate(system, histories=100_000, seed=1)
    working = np.exp(-result.time.to_numpy())
    assert result.attrs["kernel"] == "lifetime"
    assert_agrees(result.availability, 1 - 2 * working * (1 - working), max_se=2e-3)
    assert_agrees(result.reliability, working**2, max_se=2e-3)
    assert_agrees(result.mttf, 0.5, max_se=2e-3)


def test_identical_components_beside_a_negation_are_each_counted_once():
    seldom = {"count": 3, "life": {"exponential": {"rate": 0.1}}}
    system = tree({"A": seldom, "B": LIFE}, {"Top": {"or": ["A", {"not": ["B"]}]}})
    assert is_tallied_as_by_events(system, 1, 1000)


FIXED = {"life": {"fixed": 0.5}}
LEFT_TO_EVENTS = {
    "dependencies in a circle": lambda: tree(
        dict.fromkeys("AB", LIFE),
        {"Top": {"and": ["A", "B"]}},
        dependencies=[{"trigger": "A", "fails": ["B"]}, {"trigger": "B", "fails": ["A"]}],
    ),
    "spares in two orders": lambda: tree(
        dict.fromkeys("ABST", COLD),
        {"Top": {"and": [{"spare_gate": ["A", "S", "T"]}, {"spare_gate": ["B", "T", "S"]}]}},
    ),
    "a spare gate in a spare": lambda: tree(
        dict.fromkeys("ABC", COLD), {"Top": {"spare_gate": ["A", {"spare_gate": ["B", "C"]}]}}
    ),
    "ties under a priority gate": lambda: tree(
        dict.fromkeys("AB", FIXED), {"Top": {"priority_or": ["A", "B"]}}
    ),
    "ties under a negation": lambda: tree(dict.fromkeys("AB", FIXED), {"Top": {"xor": ["A", "B"]}}),
    "more turns than a word has": lambda: tree(
        {"A": LIFE | {"count": 64}}, {"Top": {"xor": ["A"]}}
    ),
}


@pytest.mark.parametrize("name", LEFT_TO_EVENTS)
def test_what_no_formula_gives_is_left_to_the_event_kernel(name):
    assert simcore.simulate(LEFT_TO_EVENTS[name](), histories=10).attrs["kernel"] == "event"


def test_a_word_holds_63_turns():
    assert is_tallied_as_by_events(
        tree({"A": LIFE | {"count": 63}}, {"Top": {"xor": ["A"]}}), 1, 50
    )


def test_competing_risks_give_what_the_event_kernel_gives():
    model = {
        "mission": 100,
        "components": {
            "A": {"count": 40, "life": {"weibull": {"shape": 2, "scale": 900, "location": 10}}},
            "B": {"count": 5, "life": {"exponential": {"mean": 2000}}},
            "C": {"life": {"gamma": {"shape": 2, "scale": 70}}},
        },
        "structure": {"parallel": [{"series": ["A", "B"]}, {"series": ["C", "B.2"]}]},
    }
    vectorised = simcore.simulate(system_of(**model), histories=20_000, seed=1)
    stepped = simcore.simulate(system_of(**on_event_kernel(model)), histories=20_000, seed=1)
    assert (vectorised.attrs["kernel"], stepped.attrs["kernel"]) == ("lifetime", "event")
    for name in ("reliability", "mttf", *(name for name in vectorised if "component" in name)):
        np.testing.assert_allclose(vectorised[name], stepped[name].reindex_like(vectorised), 1e-7)
