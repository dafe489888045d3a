"""Structures too large to enumerate, against closed forms and recurrences; and the limits."""

import itertools
import math
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import binom

from analytic import OutOfReach
from analytic.diagrams import (
    AtLeast,
    Network,
    Structure,
    frontier,
    node_table,
    stages,
    structure_function,
)
from analytic.effort import time_limit


def topped(events, gates):
    return Structure(events, gates, events + len(gates) - 1)


def alike(events, failed):
    failed = np.broadcast_to(failed, (events, len(failed)))
    return failed, 1 - failed


def network(ends, sink):
    return topped(len(ends), [Network(tuple(range(len(ends))), tuple(ends), sink)])


def complete_network(junctions):
    return network(list(itertools.combinations(range(junctions), 2)), sink=1)


def consecutive_pairs(events):
    pairs = [AtLeast((event, event + 1), 2) for event in range(events - 1)]
    return topped(events, [*pairs, AtLeast(tuple(range(events, 2 * events - 1)), 1)])


def test_a_long_series():
    events, p = 100_000, np.array([1e-20, 1e-5, 1e-3])
    series = topped(events, [AtLeast(tuple(range(events)), 1)])
    log_up = events * np.log1p(-p)
    expected = [-np.expm1(log_up), np.exp(log_up)]
    assert_allclose(series.probabilities(*alike(events, p)), expected, rtol=1e-9)


@pytest.mark.parametrize("count", [2, 500, 990])
def test_a_wide_vote_follows_the_binomial_law(count):
    p = np.array([0.3, 0.5, 0.7]) * count / 750
    vote = topped(1000, [AtLeast(tuple(range(1000)), count)])
    expected = [binom.sf(count - 1, 1000, p), binom.cdf(count - 1, 1000, p)]
    assert_allclose(vote.probabilities(*alike(1000, p)), expected, rtol=1e-9)
    critical = np.tile(binom.pmf(count - 1, 999, p), (1000, 1))
    assert_allclose(vote.birnbaum(*alike(1000, p)), critical, rtol=1e-9)


def test_a_chain_of_ten_thousand_gates():
    events, p = 10_001, 0.3
    gates = [AtLeast((events - 1 + link, link), 1 + link % 2) for link in range(events - 1)]
    down, _ = topped(events, gates).probabilities(*alike(events, [p]))
    # The fixed point of an or and then an and: x = p (p + (1 - p) x).
    assert_allclose(down, p * p / (1 - p * (1 - p)), rtol=1e-12)


def test_a_diagram_deeper_than_the_recursion_limit():
    events, p = 3000, 0.01
    transfer = np.array([[1 - p, p], [1 - p, 0]])
    _, up = consecutive_pairs(events).probabilities(*alike(events, [p]))
    assert_allclose(up, np.linalg.matrix_power(transfer, events)[0].sum(), rtol=1e-10)


def test_partners_that_a_depth_first_order_would_separate():
    pairs, p = 60, 0.1
    gates = [AtLeast((first, pairs + first), 2) for first in range(pairs)]
    gates += [AtLeast(tuple(range(pairs)), 2), AtLeast(tuple(range(2 * pairs, 3 * pairs)), 1)]
    gates += [AtLeast((3 * pairs, 3 * pairs + 1), 2)]
    counts = np.arange(2, pairs + 1)
    down, _ = topped(2 * pairs, gates).probabilities(*alike(2 * pairs, [p]))
    assert_allclose(down, binom.pmf(counts, pairs, p) @ (1 - (1 - p) ** counts), rtol=1e-12)


def test_a_complete_network_follows_the_recurrence_over_the_sources_group():
    junctions, p = 9, np.array([1e-4, 0.5, 0.9])

    def group_of(size, among, choices):
        return math.comb(choices, size - 1) * connected[size] * p ** (size * (among - size))

    connected = {1: 1}
    for n in range(2, junctions):
        connected[n] = 1 - sum(group_of(size, n, n - 1) for size in range(1, n))
    expected = sum(group_of(size, junctions, junctions - 2) for size in range(1, junctions))
    down, _ = complete_network(junctions).probabilities(*alike(36, p))
    assert_allclose(down, expected, rtol=1e-9)


def test_many_bridges_side_by_side_in_any_order_of_links():
    bridges, p = 40, 0.4
    ends = [
        link
        for a in range(2, 2 + 2 * bridges, 2)
        for link in [(0, a), (0, a + 1), (a, a + 1), (a, 1), (a + 1, 1)]
    ]
    shuffled = [ends[index] for index in np.random.default_rng(1).permutation(len(ends))]
    down, _ = network(shuffled, sink=1).probabilities(*alike(len(ends), [p]))
    assert_allclose(down, (2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5) ** bridges, rtol=1e-11)


def test_many_points_are_taken_in_batches(monkeypatch):
    system, marginals = complete_network(6), alike(15, np.linspace(0, 1, 3000))
    expected = system.probabilities(*marginals), system.criticalities(*marginals)
    monkeypatch.setattr(structure_function, "_STRUCTURE_MEMORY", 10_000)
    monkeypatch.setattr(stages, "_SOLVER_MEMORY", 20_000)
    tracemalloc.start()
    batched = system.probabilities(*marginals)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1_000_000
    assert_allclose(batched, expected[0], rtol=1e-13)
    assert_allclose(system.criticalities(*marginals), expected[1], rtol=1e-8)


def test_the_node_budget_stops_the_work(monkeypatch):
    monkeypatch.setattr(node_table, "NODE_BUDGET", 1000)
    with pytest.raises(OutOfReach, match="1,000 nodes"):
        consecutive_pairs(600)


def test_the_state_budget_stops_the_work(monkeypatch):
    monkeypatch.setattr(frontier, "STATE_BUDGET", 1000)
    with pytest.raises(OutOfReach, match="too meshed"):
        complete_network(15)


def test_the_time_limit_stops_the_work():
    with time_limit(0.05), pytest.raises(OutOfReach, match="time allowed"):
        complete_network(20)


def test_a_small_diagram_does_not_load_numba():
    script = """if True:
        import sys
        from analytic.diagrams import Network, Structure
        ends = (0, 1), (0, 2), (1, 2), (1, 3), (2, 3)
        bridge = Structure(5, [Network((0, 1, 2, 3, 4), ends, 3)], 5)
        bridge.criticalities([[0.5]] * 5, [[0.5]] * 5)
        sys.exit("numba" in sys.modules or "scipy" in sys.modules)
    """
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_misuse_is_named():
    with pytest.raises(ValueError, match="gate 2 must come after"):
        Structure(2, [AtLeast((0, 2), 1)], 2)
    with pytest.raises(ValueError, match="the top, 2"):
        Structure(2, [], 2)
    with pytest.raises(ValueError, match=r"shape \(2, points\)"):
        Structure(2, [], 0).probabilities([0.5, 0.5], [0.5, 0.5])
