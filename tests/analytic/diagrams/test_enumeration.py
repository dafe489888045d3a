"""Structures against the sum over every state of their events."""

import itertools
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from analytic.diagrams import AtLeast, Network, Parity, Structure, runner

PROBABILITIES = [0.0, 1e-15, 1e-9, 0.03, 0.25, 0.5]


@pytest.fixture(autouse=True)
def start_interpreted():
    runner._compiled.cache_clear()


def output(gate, values):
    inputs = [values[node] for node in gate.inputs]
    count = sum(inputs, np.zeros(len(values[0]), int))
    if isinstance(gate, AtLeast):
        return count >= gate.failed
    if isinstance(gate, Parity):
        return count % 2 == gate.odd
    reached = np.zeros((8, len(count)), bool)
    reached[0] = True
    for _ in reached:
        for (start, end), failed in zip(gate.ends, inputs, strict=True):
            reached[end] |= reached[start] & ~failed
            reached[start] |= reached[end] & ~failed & (not gate.directed)
    return ~reached[gate.sink]


def minimal_sets(states, down):
    found = []
    for state in sorted(states.T[down].tolist(), key=sum):
        members = set(itertools.compress(itertools.count(), state))
        if not any(smaller <= members for smaller in found):
            found.append(members)
    return [tuple(sorted(members)) for members in found]


def assert_ranks(family, sets, probabilities):
    costs = np.array([-np.log(p) if p else np.inf for p in probabilities])
    for order in (1, 2, 3, len(costs)):
        small, expected = family.up_to(order), [each for each in sets if len(each) <= order]
        assert small.count() == len(expected)
        assert sorted(small.cheapest(costs, 10**6)) == sorted(expected)
        best = sorted(costs[list(each)].sum() for each in expected)[:3]
        assert_allclose([costs[list(each)].sum() for each in small.cheapest(costs, 3)], best)


def assert_matches_enumeration(events, gates, top, failed, working):
    states = np.array(list(itertools.product([False, True], repeat=events))).T
    values = list(states)
    for gate in gates:
        values.append(output(gate, values))
    down = values[top]
    factors = np.where(states[:, :, None], failed[:, None], working[:, None])
    weights = factors.prod(axis=0)
    by_failure, by_repair = [], []
    for event, is_failed in enumerate(states):
        others = np.delete(factors, event, axis=0).prod(axis=0)[is_failed]
        by_failure.append((down[is_failed] & ~down[~is_failed]) @ others)
        by_repair.append((~down[is_failed] & down[~is_failed]) @ others)

    structure = Structure(events, gates, top)
    expected = [down @ weights, ~down @ weights]
    assert_allclose(structure.probabilities(failed, working), expected, rtol=1e-12)
    assert_allclose(structure.criticalities(failed, working), [by_failure, by_repair], rtol=1e-8)
    error = structure.birnbaum(failed, working) - np.subtract(by_failure, by_repair)
    assert np.all(np.abs(error) <= 1e-8 * np.add(by_failure, by_repair))

    conditionals = np.empty((2, *failed.shape))
    for event, is_failed in enumerate(states):
        others = np.delete(factors, event, axis=0).prod(axis=0)[is_failed]
        conditionals[:, event] = down[is_failed] @ others, down[~is_failed] @ others
    assert_allclose(structure.conditionals(failed, working), conditionals, rtol=1e-12)

    sets = minimal_sets(states, down)
    assert_ranks(structure.cut_sets(), sets, failed[:, 0])
    if not structure.has_negation:
        unions = np.zeros_like(states)
        for members in map(list, sets):
            unions[members] |= states[members].all(axis=0)
        assert_allclose(structure.cut_set_unions(failed, working), unions @ weights, rtol=1e-12)


@st.composite
def marginals(draw, events):
    pairs = [(p, 1 - p) for p in PROBABILITIES] + [(1 - p, p) for p in PROBABILITIES]
    drawn = draw(st.lists(st.sampled_from(pairs), min_size=2 * events, max_size=2 * events))
    extreme = np.reshape(drawn, (events, 2, 2)).transpose(2, 0, 1)
    plain = np.linspace(0.1, 0.8, events)[:, None]
    return np.hstack([extreme[0], plain]), np.hstack([extreme[1], 1 - plain])


@st.composite
def networks(draw, nodes):
    junctions = draw(st.integers(2, 7))
    pairs = list(itertools.combinations_with_replacement(range(junctions), 2))
    ends = draw(st.permutations(pairs * 2))[: draw(st.integers(0, 3 * junctions))]
    inputs = [draw(st.integers(0, nodes - 1)) for _ in ends]
    return Network(tuple(inputs), tuple(ends), draw(st.integers(0, junctions - 1)))


@st.composite
def cases(draw, kinds):
    events, gates = draw(st.integers(1, 9)), []
    for node in range(events, events + draw(st.integers(0, 10))):
        sources = st.integers(0, node - 1) | st.integers(max(0, node - 3), node - 1)
        inputs = tuple(draw(st.lists(sources, min_size=1, max_size=5)))
        match draw(st.sampled_from(kinds)):
            case "or":
                gates.append(AtLeast(inputs, 1))
            case "and":
                gates.append(AtLeast(inputs, len(inputs)))
            case "vote":
                gates.append(AtLeast(inputs, draw(st.integers(0, len(inputs) + 1))))
            case "not":
                gates.append(Parity(inputs[:1], odd=False))
            case "parity":
                gates.append(Parity(inputs, draw(st.booleans())))
            case "network":
                gates.append(draw(networks(node)))
    return events, gates, events + len(gates) - 1, *draw(marginals(events))


EVERY_KIND = ("or", "and", "vote", "not", "parity", "network")


@pytest.mark.parametrize("kinds", [("or", "and", "vote"), ("or", "and", "not"), EVERY_KIND])
@settings(max_examples=80, derandomize=True, deadline=None)
@given(data=st.data())
def test_trees(kinds, data):
    assert_matches_enumeration(*data.draw(cases(kinds)))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(cases(EVERY_KIND))
def test_trees_with_compiled_kernels(case):
    with patch.object(runner, "INTERPRETED_TASKS", 0):
        assert_matches_enumeration(*case)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.permutations(list(itertools.combinations(range(6), 2))), st.integers(7, 12), st.data())
def test_meshed_networks(pairs, links, data):
    network = Network(tuple(range(links)), tuple(pairs[:links]), 5)
    assert_matches_enumeration(links, [network], links, *data.draw(marginals(links)))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.randoms(use_true_random=False), st.integers(3, 6), st.integers(1, 18), st.data())
def test_directed_networks(random, junctions, links, data):
    """Loops, links both ways, dead ends, and events that stand on several links."""
    pairs = [*itertools.product(range(junctions), repeat=2)]
    ends = random.choices(pairs, [1 + 2 * (start < end) for start, end in pairs], k=links)
    events = min(links, 9)
    network = Network(tuple(n % events for n in range(links)), tuple(ends), junctions - 1, True)
    assert_matches_enumeration(events, [network], events, *data.draw(marginals(events)))


@pytest.mark.parametrize("events", range(2, 12))
def test_every_vote(events):
    failed = np.geomspace(1e-9, 0.9, events)[:, None]
    for count in range(1, events + 1):
        vote = AtLeast(tuple(range(events)), count)
        assert_matches_enumeration(events, [vote], events, failed, 1 - failed)


@pytest.mark.parametrize("seed", range(30))
def test_trees_that_share_heavily(seed):
    random, events, gates = np.random.default_rng(seed), 11, []
    for node in range(events, events + 25):
        inputs = tuple(random.choice(range(max(0, node - 18), node), 3, replace=False).tolist())
        negates = seed % 2 and random.random() < 0.1
        gates.append(Parity(inputs, False) if negates else AtLeast(inputs, random.integers(1, 4)))
    failed = 10 ** random.uniform([-1, -14], 0, (events, 2))
    assert_matches_enumeration(events, gates, events + 24, failed, 1 - failed)
