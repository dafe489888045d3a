"""The fast kernels' figures for components with modes, named blocks and periods."""

import numpy as np
import pytest

import simcore
from simcore.model.system import graph_of
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.event.lowering import EventModel
from simcore.solvers.selection import compile_model
from tests.reference.random_assemblies import cycling_assemblies, lifetime_assemblies
from tests.support import assert_agrees, system_of, value_of

TIMES = np.linspace(0, 100, 11)
PERIOD_ENDS = np.array([25.0, 50.0, 75.0, 100.0])


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize(
    ("kernel", "model"), [("cycle", cycling_assemblies), ("lifetime", lifetime_assemblies)]
)
def test_the_event_kernel_tallies_the_same(kernel, model, seed):
    system = system_of(**model(seed))
    fast = compile_model(system, 100.0, TIMES, period_ends=PERIOD_ENDS)
    stepping = EventModel(system, 100.0, TIMES, EventModel.lower(system, 100.0, TIMES), PERIOD_ENDS)
    assert fast.kernel_name == kernel
    ours, expected = (one.run(Job(seed, Signals()), range(600)).tally for one in (fast, stepping))
    for tally in ours, expected:
        # Nothing reads these of a block.
        blocks = tally.assemblies.array[len(graph_of(system).with_modes) :]
        blocks["failures"] = blocks["outages"] = 0
    for name in "components", "assemblies", "periods":
        tables = (getattr(tally, name).array.view(float) for tally in (ours, expected))
        np.testing.assert_allclose(*tables, 1e-9, 1e-6, err_msg=name)


def two_modes(**keys):
    lives = {"leak": 0.01, "seizure": 0.02}
    modes = {name: {"life": {"exponential": {"rate": rate}}} for name, rate in lives.items()}
    return system_of(
        mission=100,
        components={"Pump": {"count": 2, "modes": modes, **keys}},
        blocks={"Pair": {"parallel": ["Pump"]}, "First": "Pump.1"},
        structure={"series": ["Pair"]} if keys else {"parallel": ["Pair", "First"]},
    )


def means_over(curve, ends):
    starts = np.append(0, ends[:-1])
    shares = (np.arange(2000) + 0.5) / 2000
    return curve(starts[:, None] + (ends - starts)[:, None] * shares).mean(axis=1)


def test_without_repair_they_follow_the_exponential_law():
    def pump(time):
        return np.exp(-0.03 * time)

    def pair(time):
        return 1 - (1 - pump(time)) ** 2

    result = simcore.simulate(two_modes(), histories=200_000, seed=1, period=30)
    assert result.attrs["kernel"] == "lifetime"
    mission, ends = np.array([100.0]), np.array([30.0, 60.0, 90.0, 100.0])
    blocks = np.append(means_over(pair, mission), means_over(pump, mission))
    assert_agrees(result.block_availability, blocks, max_se=1e-3)
    assert_agrees(result.component_unavailability, 1 - blocks[1], max_se=1e-3)
    assert_agrees(result.component_failures, 2 - np.exp(-1) - np.exp(-2), max_se=2e-3)
    assert_agrees(result.period_availability, means_over(pair, ends), max_se=1.2e-3)
    assert_agrees(result.period_failures, -np.diff(pair(np.append(0, ends))), max_se=1.2e-3)


def test_with_repair_they_follow_the_two_state_formula():
    def pump(time):
        modes = [(0.05 + r * np.exp(-(r + 0.05) * time)) / (r + 0.05) for r in (0.01, 0.02)]
        return modes[0] * modes[1]

    def pair(time):
        return 1 - (1 - pump(time)) ** 2

    def frequency(time):
        return 2 * (1 - pump(time)) * pump(time) * 0.03

    system = two_modes(repair={"exponential": {"rate": 0.05}})
    result = simcore.simulate(system, histories=200_000, seed=1, period=30)
    assert result.attrs["kernel"] == "cycle"
    mission, ends = np.array([100.0]), np.array([30.0, 60.0, 90.0, 100.0])
    assert_agrees(result.block_availability, means_over(pair, mission), max_se=1e-3)
    assert_agrees(result.component_unavailability, 1 - means_over(pump, mission), max_se=1e-3)
    assert_agrees(result.period_availability, means_over(pair, ends), max_se=1e-3)
    failures = means_over(frequency, ends) * np.diff(ends, prepend=0)
    assert_agrees(result.period_failures, failures, max_se=2e-3)


def test_a_failure_at_zero_is_in_the_first_period_and_one_at_an_end_in_that_period():
    components = {"A": {"failure_probability": 0.25}, "B": {"life": {"fixed": 0.3}}}
    system = system_of(mission=0.5, components=components, structure={"series": ["A", "B"]})
    result = simcore.simulate(system, histories=10_000, seed=1, period=0.1)
    assert result.attrs["kernel"] == "lifetime"
    at_zero = value_of(result.unavailability)[0]
    expected = [at_zero, 0, 1 - at_zero, 0, 0]
    np.testing.assert_allclose(value_of(result.period_failures), expected, atol=1e-12)
    expected = [1 - at_zero] * 3 + [0, 0]
    np.testing.assert_allclose(value_of(result.period_availability), expected, atol=1e-9)


@pytest.mark.parametrize("keys", [{}, {"repair": 7}])
def test_naming_blocks_and_asking_for_periods_changes_no_other_value(keys):
    components = {"A": {"count": 6, "life": {"exponential": {"mean": 2000}}, **keys}}
    left, right = ({"series": [f"A.{n}" for n in half]} for half in ((1, 2, 3), (4, 5, 6)))
    model = {"mission": 100, "components": components}
    plain = system_of(**model, structure={"parallel": [left, right]})
    named = system_of(**model, blocks={"L": left, "R": right}, structure={"parallel": ["L", "R"]})
    expected = simcore.simulate(plain, histories=300_000, seed=1)
    result = simcore.simulate(named, histories=300_000, seed=1, period=30)
    assert result[list(expected)].equals(expected)
