"""Capacity tables against the sum over every state of their units."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import sparse, stats
from scipy.sparse.csgraph import maximum_flow

from analytic import CapacityTable, OutOfReach

DEMANDS = [0, 0.5, 1, 2, 3, 4.5, 7, 30]
UNITS = st.tuples(
    st.integers(1, 4), st.sampled_from([0, 1e-9, 0.1, 0.6]), st.sampled_from([0.5, 2])
)
ENDS = st.tuples(st.integers(0, 4), st.integers(0, 4))


def assert_matches_enumeration(table, units, flow_of):
    """``flow_of`` takes what each unit passes."""
    short, lost, begun = np.zeros((3, len(DEMANDS)))
    for state in itertools.product([False, True], repeat=len(units)):
        chance = math.prod(1 - q if up else q for up, (_, q, _) in zip(state, units, strict=True))
        flows = [up * capacity for up, (capacity, _, _) in zip(state, units, strict=True)]
        flow = flow_of(flows)
        short += chance * np.less(flow, DEMANDS)
        lost += chance * np.maximum(np.subtract(DEMANDS, flow), 0)
        for at in np.flatnonzero(state):
            after = flow_of([*flows[:at], 0, *flows[at + 1 :]])
            begun += chance * units[at][2] * (np.less(after, DEMANDS) & ~np.less(flow, DEMANDS))
    assert_allclose(table.loss_of_load(DEMANDS), short, rtol=1e-12)
    assert_allclose(table.shortfall(DEMANDS), lost, rtol=1e-12)
    assert_allclose(table.frequency(DEMANDS), begun, rtol=1e-6)


@settings(max_examples=40)
@given(st.lists(UNITS, min_size=2, max_size=5), st.integers(1, 3))
def test_k_of_n_in_series_with_a_unit(units, need):
    first, *others = (CapacityTable.unit(*unit) for unit in units)
    table = CapacityTable.series([first, CapacityTable.parallel(others, need=need)])

    def flow_of(flows):
        return min(flows[0], sum(flows[1:]) * (np.count_nonzero(flows[1:]) >= need))

    assert_matches_enumeration(table, units, flow_of)


@settings(max_examples=30)
@given(st.lists(st.tuples(ENDS, UNITS), min_size=3, max_size=6), st.booleans())
def test_a_network_passes_the_maximum_flow_that_scipy_finds(links, directed):
    tables = [(*ends, CapacityTable.unit(*unit)) for ends, unit in links]
    known = {}

    def flow_of(flows):
        room = np.zeros((5, 5), np.int32)
        for ((start, end), _), flow in zip(links, flows, strict=True):
            room[start, end] += flow
            room[end, start] += 0 if directed else flow
        if (key := room.tobytes()) not in known:
            known[key] = maximum_flow(sparse.csr_array(room), 0, 1).flow_value
        return known[key]

    table = CapacityTable.network(tables, 0, 1, directed=directed)
    assert_matches_enumeration(table, [unit for _, unit in links], flow_of)


def test_a_long_ladder_is_not_enumerated():
    """With rungs that never fail, it is a series of parallel pairs."""
    rail, rung, links = CapacityTable.unit(1, 0.01), CapacityTable.unit(math.inf, 0), []
    for at in range(40):
        links += [((at, side), (at + 1, side), rail) for side in "ab"]
        links += [((at + 1, "a"), (at + 1, "b"), rung)]
    table = CapacityTable.network([((0, "a"), (0, "b"), rung), *links], (0, "a"), (40, "a"))
    assert_allclose(table.loss_of_load([1, 2]), [1 - (1 - 1e-4) ** 40, 1 - 0.99**80])


def test_tenths_that_add_up_to_the_demand_meet_it_and_small_risks_keep_their_digits():
    table = CapacityTable.parallel([CapacityTable.unit(0.1, [1e-6, 0.2])] * 10)
    assert len(table.levels) == 11
    assert_allclose(table.loss_of_load(0.8), stats.binom.sf(2, 10, [1e-6, 0.2]), rtol=1e-12)


def test_too_many_levels_are_out_of_reach():
    with pytest.raises(OutOfReach, match="too many different ways"):
        CapacityTable.parallel(CapacityTable.unit(2**n, 0.1) for n in range(20))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: CapacityTable.of([0, 1], [0.5, 0.4]), "add up to 1"),
        (lambda: CapacityTable.of([0, 1, 2], [0.5, 0.5]), "same length"),
        (lambda: CapacityTable.unit(-1, 0.1), "capacity must be at least 0"),
        (lambda: CapacityTable.series([]), "one or more"),
        (lambda: CapacityTable.unit(1, 0.1).frequency(1), "rate of every unit"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
