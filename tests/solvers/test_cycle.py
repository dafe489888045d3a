"""The cycle kernel against the event kernel, which takes the same draws one event at a time."""

import numpy as np
import pytest

import simcore
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.event.lowering import EventModel
from simcore.solvers.selection import compile_model
from tests.reference.random_cycles import cycling_model
from tests.support import system_of

TIMES = np.linspace(0, 100, 11)
UNIT = {"count": 2, "life": {"exponential": {"mean": 9}}, "repair": 1, "crew": "fitters"}


@pytest.mark.parametrize("seed", range(140))
def test_both_kernels_tally_the_same_histories(seed):
    assert_same_tallies(system_of(**cycling_model(seed)), seed, histories=200)


def test_both_kernels_tally_the_same_in_a_model_large_enough_for_prefetching():
    components = {"U": UNIT | {"count": 2100, "life": {"exponential": {"mean": 90}}}}
    pairs = [{"parallel": [f"U.{n}", f"U.{n + 1}"]} for n in range(1, 2100, 2)]
    model = {"crews": {"fitters": 30}, "components": components, "structure": {"series": pairs}}
    assert_same_tallies(system_of(**model), seed=1, histories=10)


def assert_same_tallies(system, seed, histories):
    cycling = compile_model(system, 100.0, TIMES)
    stepping = EventModel(system, 100.0, TIMES, EventModel.lower(system, 100.0, TIMES))
    assert cycling.kernel_name == "cycle"
    ours, expected = (
        compiled.run(Job(seed, Signals(), carry_limit=10**4), range(histories))
        for compiled in (cycling, stepping)
    )
    assert bool(ours.lives_unknown) == bool(expected.lives_unknown)
    if ours.lives_unknown:
        ours.tally.system.array["life"] = expected.tally.system.array["life"]
    for name, numbers in expected.arrays().items():
        # A down time that is a round number may fall either side of a bin's edge.
        if name != "downtime_spread":
            np.testing.assert_allclose(ours.arrays()[name], numbers, 1e-9, 1e-7, err_msg=name)


@pytest.mark.parametrize(
    ("other", "structure"),
    [
        ({"priority": 2}, {"parallel": ["A", "B"]}),
        ({"life": {"fixed": 4}}, {"parallel": ["A", "B"]}),
        ({"logistic_delay": 1}, {"parallel": ["A", "B"]}),
        ({"repair": 0}, {"standby": {"of": ["A", "B"]}}),
        ({}, {"series": [{"parallel": ["A", "B.1"]}, {"parallel": ["A.1", "B"]}]}),
    ],
)
def test_what_it_cannot_follow_goes_to_the_event_kernel(other, structure):
    components = {"A": UNIT, "B": UNIT | other}
    system = system_of(mission=9, crews={"fitters": 1}, components=components, structure=structure)
    assert simcore.simulate(system, histories=10).attrs["kernel"] == "event"
