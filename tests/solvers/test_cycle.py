"""The cycle kernel against the event kernel, which takes the same draws one event at a time."""

import numpy as np
import pytest

import simcore
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.cycle.support import takes
from simcore.solvers.event.lowering import EventModel
from simcore.solvers.selection import compile_model
from tests.reference.random_cycles import cycling_model, maintained_model
from tests.support import system_of

TIMES = np.linspace(0, 100, 11)
UNIT = {"count": 2, "life": {"exponential": {"mean": 9}}, "repair": 1, "crew": "fitters"}


@pytest.mark.parametrize("seed", range(140))
def test_both_kernels_tally_the_same_histories(seed):
    assert_same_tallies(system_of(**cycling_model(seed)), seed, histories=200)


def test_both_kernels_tally_the_same_maintained_histories():
    systems = {seed: system_of(**maintained_model(seed)) for seed in range(150)}
    taken = {seed: system for seed, system in systems.items() if takes(system)}
    assert len(taken) > 140
    for seed, system in taken.items():
        assert_same_tallies(
            system, seed, histories=100, period_ends=[25.0, 50, 100][: seed % 2 * 3]
        )


@pytest.mark.parametrize("count", [42, 2100])
@pytest.mark.parametrize("keys", [{}, {"preventive": {"age": 40, "duration": 1}}])
def test_both_kernels_tally_the_same_where_the_calendar_has_heats(count, keys):
    components = {"U": UNIT | {"count": count, "life": {"exponential": {"mean": 90}}} | keys}
    components["S"] = {key: value for key, value in UNIT.items() if key != "crew"}
    pairs = [{"parallel": [f"U.{n}", f"U.{n + 1}"]} for n in range(1, count, 2)]
    structure = {"series": [*pairs, {"standby": {"of": ["S"]}}]}
    model = {"crews": {"fitters": 30}, "components": components, "structure": structure}
    assert_same_tallies(system_of(mission=100, **model), seed=1, histories=20)


@pytest.mark.parametrize("members", [14, 20])
def test_both_kernels_tally_the_same_where_a_large_crew_is_often_busy(members):
    unit = UNIT | {"count": 40, "repair": {"exponential": {"mean": 5}}}
    model = {"crews": {"fitters": members}, "components": {"U": unit}}
    pairs = [{"parallel": [f"U.{n}", f"U.{n + 1}"]} for n in range(1, 40, 2)]
    assert_same_tallies(system_of(**model, structure={"series": pairs}), seed=1, histories=60)


def test_both_kernels_tally_the_same_with_more_shapes_than_tables():
    def unit(n):
        life, repair = {"shape": 1 + n / 50, "scale": 60}, {"mu": 0, "sigma": 0.3 + n / 50}
        return {"life": {"weibull": life}, "repair": {"lognormal": repair}}

    components = {f"U{n}": unit(n) for n in range(30)}
    system = system_of(mission=100, components=components, structure={"series": list(components)})
    assert_same_tallies(system, seed=1, histories=100)


def test_carrying_on_changes_no_bit_of_the_other_sums():
    components = {"U": {"count": 2, "life": {"exponential": {"mean": 40}}, "repair": 3}}
    system = system_of(mission=100, components=components, structure={"parallel": ["U"]})
    compiled = compile_model(system, 100.0, TIMES)
    carried, cut = (compiled.run(Job(1, Signals(), limit), range(5000)) for limit in (10**6, 0))
    assert carried.lives_unknown == 0 < cut.lives_unknown
    cut.tally.system.array["life"] = carried.tally.system.array["life"]
    for name, numbers in carried.arrays().items():
        np.testing.assert_array_equal(cut.arrays()[name], numbers, err_msg=name)


def assert_same_tallies(system, seed, histories, period_ends=()):
    place = system, 100.0, TIMES
    cycling = compile_model(*place, period_ends=period_ends)
    stepping = EventModel(*place, EventModel.lower(*place), period_ends)
    assert cycling.kernel_name == "cycle"
    ours, expected = (
        compiled.run(Job(seed, Signals(), carry_limit=10**4), range(histories))
        for compiled in (cycling, stepping)
    )
    if ours.lives_unknown and not expected.lives_unknown:
        # They count events differently: a job that queues takes up to four steps, of two each.
        ours = cycling.run(Job(seed, Signals(), carry_limit=10**5), range(histories))
        assert not ours.lives_unknown
    if expected.lives_unknown:
        ours.tally.system.array["life"] = expected.tally.system.array["life"]
    for name, numbers in expected.arrays().items():
        # A total that is a round number may fall either side of a bin's edge.
        if name not in ("downtime_spread", "cost_spread"):
            np.testing.assert_allclose(ours.arrays()[name], numbers, 1e-9, 1e-7, err_msg=name)


@pytest.mark.parametrize(
    ("other", "structure"),
    [
        ({"priority": 2, "repair": 0}, {"parallel": ["A", "B"]}),
        ({"priority": 2}, {"standby": {"of": ["A", "B"]}}),
        ({"life": {"fixed": 4}}, {"parallel": ["A", "B"]}),
        ({"preventive": {"age": 5}, "inspection": {"every": 2}}, {"parallel": ["A", "B"]}),
        ({"repair": 0}, {"standby": {"of": ["A", "B"]}}),
        ({}, {"series": [{"parallel": ["A", "B.1"]}, {"parallel": ["A.1", "B"]}]}),
    ],
)
def test_what_it_cannot_follow_goes_to_the_event_kernel(other, structure):
    components = {"A": UNIT, "B": UNIT | other}
    system = system_of(mission=9, crews={"fitters": 1}, components=components, structure=structure)
    assert simcore.simulate(system, histories=10).attrs["kernel"] == "event"
