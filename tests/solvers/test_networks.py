"""Networks by cut tree and by augmenting paths, against the reference and against each other."""

from itertools import cycle, pairwise, product
from random import Random

import numpy as np
import pytest

import simcore
from simcore.solvers.event.lowering import EventModel
from simcore.solvers.event.networks import lowering
from tests.reference.comparing import assert_same_results, replay
from tests.studies.test_against_reference import SEARCH
from tests.support import system_of


def ring(length):
    return [(n, (n + 1) % length) for n in range(length)], 0, length // 2


def grid(width, length):
    along = [(n, n + width) for n in range(width * (length - 1))]
    across = [(n, n + 1) for n in range(width * length) if (n + 1) % width]
    return along + across, 0, width * length - 1


def tangle(random, junctions, extra_links):
    """With dead ends, links side by side, and links into the source and out of the sink."""
    ends = [(random.randrange(max(n - 3, 0), n), n) for n in range(1, junctions)]
    ends += [tuple(random.sample(range(junctions), 2)) for _ in range(extra_links)]
    return ends, 0, random.randrange(junctions // 2, junctions)


def model_of(shape, random, *, capacities, directed, repair=1.0):
    ends, source, sink = shape
    components = {}
    for place in range(len(ends)):
        unit = {"life": {"exponential": {"mean": 5}}, "repair": {"exponential": {"mean": repair}}}
        unit |= random.choice([{}, {"logistic_delay": repair / 2}])  # So that causes differ.
        if capacity := random.choice(capacities):
            derated = {"modes": {"leak": unit | {"output": 0.5, "output_in_repair": 0.5}}}
            unit = random.choice([unit, unit, derated]) | {"capacity": capacity}
        components[f"L{place}"] = unit
    links = [[f"J{start}", f"J{end}", f"L{place}"] for place, (start, end) in enumerate(ends)]
    network = {"source": f"J{source}", "sink": f"J{sink}", "directed": directed, "links": links}
    demand = {"demand": 7} if any(capacities) else {}
    return system_of(mission=12, components=components, structure={"network": network}, **demand)


def use_tree(monkeypatch, system, *, is_used):
    monkeypatch.setattr(lowering, "tree_is_quicker", lambda *_: is_used)
    networks = EventModel.lower(system, system.mission, np.zeros(1)).networks
    assert (len(networks.spans) > 0) == is_used


CAPACITIES = {
    "none": [None],
    "equal": [2],
    "mixed": [0.7, 1.4, 2.1, 3],
    "unlimited": [2, None, None],
}
LARGER = [ring(60), grid(2, 25), grid(3, 12)]
CASES = list(product(CAPACITIES, [False, True]))


@pytest.mark.parametrize(("kind", "directed"), CASES)
@pytest.mark.parametrize("seed", range(SEARCH))
def test_both_methods_give_the_histories_of_the_reference(monkeypatch, seed, kind, directed):
    random = Random(f"{seed} {kind} {directed}")
    shape = tangle(random, junctions=6, extra_links=5)
    system = model_of(shape, random, capacities=CAPACITIES[kind], directed=directed)
    histories = [replay(system, seed=1, number=number) for number in range(2)]
    for is_used in True, False:
        use_tree(monkeypatch, system, is_used=is_used)
        assert_same_results(system, histories, seed=1, times=[0, 5, 12], period=6)


@pytest.mark.parametrize(("shape", "case"), list(zip(cycle(LARGER), CASES)))
def test_both_methods_agree_on_larger_networks(monkeypatch, shape, case):
    kind, directed = case
    system = model_of(shape, Random(1), capacities=CAPACITIES[kind], directed=directed, repair=0.3)
    results = []
    for is_used in True, False:
        use_tree(monkeypatch, system, is_used=is_used)
        results.append(simcore.simulate(system, histories=10, seed=1))
    assert results[0].mean_unavailability.max() > 0
    for name, by_tree in results[0].items():
        if by_tree.dtype == float and not name.endswith("quantile"):
            np.testing.assert_allclose(by_tree, results[1][name], 1e-6, 1e-6, err_msg=name)


@pytest.mark.parametrize("directed", [False, True])
def test_links_in_series_give_the_histories_of_the_reference(directed):
    # Two chains, a loop, a dead end, and a chain whose links point at each other.
    paths = [0, 1, 2, 9], [0, 3, 4, 9], [4, 5, 6, 4], [3, 7], [0, 8], [9, 8]
    shape = [ends for path in paths for ends in pairwise(path)], 0, 9
    system = model_of(shape, Random(1), capacities=[None], directed=directed)
    histories = [replay(system, seed=1, number=number) for number in range(2)]
    assert_same_results(system, histories, seed=1, times=[0, 5, 12], period=6)


def test_a_mesh_is_too_wide_for_a_cut_tree():
    system = model_of(grid(15, 15), Random(1), capacities=[2], directed=False)
    assert not len(EventModel.lower(system, 12, np.zeros(1)).networks.spans)
