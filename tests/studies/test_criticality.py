"""Failures of one instant share the credit for an outage, whatever the order of the file."""

import itertools
import math

import numpy as np
import pytest

import simcore
from tests.support import assert_agrees, on_event_kernel, system_of, value_of

VOTE = {"k_of_n": {"need": 2, "of": ["A", "B", "C"]}}
BRIDGE = [["s", "a", "A"], ["s", "b", "B"], ["a", "b", "C"], ["a", "t", "D"], ["b", "t", "E"]]
CHANCES = {"A": 0.5, "B": 0.6, "C": 0.3, "D": 0.2, "E": 0.4}
STRUCTURES = {
    "blocks": (
        {"series": ["D", {"parallel": ["E", VOTE]}]},
        ["D", "EAB", "EAC", "EBC"],
    ),
    "network": (
        {"network": {"source": "s", "sink": "t", "links": BRIDGE}},
        ["AB", "DE", "ACE", "BCD"],
    ),
    "standby": (
        {"series": ["E", {"standby": {"of": [{"series": ["A", "B"]}, "C", "D"], "need": 2}}]},
        ["E", "AC", "BC", "AD", "BD", "CD"],
    ),
}


def shares_by_enumeration(cut_sets):
    """Over every set of failed components, and every order in which they could have come."""
    credit = dict.fromkeys(CHANCES, 0.0)
    for size in range(1, len(CHANCES) + 1):
        for order in itertools.permutations(CHANCES, size):
            chance = math.prod(p if name in order else 1 - p for name, p in CHANCES.items())
            for count, name in enumerate(order, start=1):
                if any(set(cut) <= set(order[:count]) for cut in cut_sets):
                    credit[name] += chance / math.factorial(size)
                    break
    return np.array([*credit.values()]) / sum(credit.values())


def criticality(model, names):
    result = simcore.simulate(system_of(**model), histories=40_000, seed=1)
    return result.component_criticality.sel(component=list(names))


@pytest.mark.parametrize("on_kernel", [dict, on_event_kernel])
@pytest.mark.parametrize(
    "unit",
    [
        {"failure_probability": 0.1},
        {"life": {"fixed": 5}},
        {"life": {"empirical": [2, 5, 50]}},
        {"life": {"weibull": {"shape": 1, "scale": 10, "location": -5}}},
        {"life": {"exponential": {"mean": 100}}, "failed_at_start": 0.3},
        {"life": {"fixed": 3}, "repair": 1},
    ],
)
def test_identical_units_get_equal_shares(unit, on_kernel):
    model = {"mission": 10, "components": dict.fromkeys("ABC", unit), "structure": VOTE}
    assert_agrees(criticality(on_kernel(model), "ABC"), 1 / 3, max_se=0.025)


@pytest.mark.parametrize("name", STRUCTURES)
def test_unlike_units_are_credited_as_if_they_came_in_a_random_order(name):
    structure, cut_sets = STRUCTURES[name]
    components = {name: {"failure_probability": p} for name, p in CHANCES.items()}
    model = {"components": components, "structure": structure}
    found, expected = criticality(model, CHANCES), shares_by_enumeration(cut_sets)
    assert_agrees(found, expected, max_se=0.006)
    backwards = model | {"components": dict(reversed(components.items()))}
    np.testing.assert_allclose(
        value_of(criticality(backwards, CHANCES)), value_of(found), atol=2e-4
    )
    exact = simcore.exact(system_of(**model))
    if name != "standby":
        np.testing.assert_allclose(value_of(exact.component_criticality), expected, rtol=1e-9)


def test_an_exact_share_is_at_most_one():
    for mean in range(100, 1000, 100):
        unit = {"life": {"exponential": {"mean": mean}}, "repair": {"exponential": {"mean": 7}}}
        idle = {"life": {"exponential": {"rate": 0}}}
        system = system_of(
            mission=777, components={"A": unit, "B": idle}, structure={"series": ["A", "B"]}
        )
        assert 1 - 1e-6 < value_of(simcore.exact(system, times=2).component_criticality)[0] <= 1
