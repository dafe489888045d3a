"""A seed fixes the result, whatever the kernel and the number of threads."""

import numpy as np
import pytest
import xarray as xr

import simcore
from benchmarks.catalogue import WORKLOADS
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.selection import compile_model
from tests.reference.random_models import stochastic_model
from tests.support import assert_agrees, on_event_kernel, system_of, value_of


@pytest.mark.parametrize(
    ("name", "histories"),
    [("line_one_crew", 30_011), ("standby", 30_011), ("line_no_repair", 1_000_003)],
)
def test_threads_do_not_change_a_bit(name, histories):
    system = simcore.load(WORKLOADS[name].path)
    alone, *together = (
        simcore.simulate(system, histories=histories, seed=7, threads=threads)
        for threads in (1, 2, 3)
    )
    for result in together:
        xr.testing.assert_equal(result, alone)


def test_a_later_chunk_that_gives_up_on_the_mttf_leaves_an_earlier_one_alone():
    compiled = race_to_fail()
    finite, endless = (first_history(compiled, np.isfinite), first_history(compiled, np.isinf, 100))
    job = Job(1, Signals(), carry_limit=10**4)
    compiled.run(job, endless)
    assert compiled.run(job, finite).lives_unknown == 0
    assert compiled.run(job, range(200, 300)).lives_unknown > 0


def test_once_a_life_is_unknown_a_later_chunk_cannot_make_the_mttf_infinite():
    compiled = race_to_fail()
    totals = compiled.run(Job(1, Signals()), range(50))
    totals.add(compiled.run(Job(1, Signals(), 10**4), first_history(compiled, np.isinf, 100)))
    assert totals.lives_unknown
    assert np.isfinite(life_in(totals))


def race_to_fail():
    """A system that never fails if its second unit goes first."""
    components = {"U": {"count": 2, "life": {"exponential": {"mean": 1000}}}}
    tree = {"top": "Top", "gates": {"Top": {"priority_and": ["U"]}}}
    system = system_of(**on_event_kernel({"components": components, "fault_tree": tree}))
    return compile_model(system, 1.0, np.arange(2.0))


def first_history(compiled, is_wanted, start=0):
    chunks = (range(history, history + 1) for history in range(start, start + 100))
    return next(c for c in chunks if is_wanted(life_in(compiled.run(Job(1, Signals(), 10**4), c))))


def life_in(totals):
    return totals.tally.system.array["life"]["total"][0]


def test_another_seed_gives_another_result():
    system = simcore.load(WORKLOADS["standby"].path)
    first, second = (simcore.simulate(system, histories=100, seed=seed) for seed in (1, 2))
    assert value_of(first.mean_availability) != value_of(second.mean_availability)


def test_a_run_without_a_seed_can_be_repeated_from_its_result():
    system = simcore.load(WORKLOADS["standby"].path)
    first = simcore.simulate(system, histories=100)
    again = simcore.simulate(system, histories=100, seed=int(first.attrs["seed"]))
    xr.testing.assert_equal(again, first)


def test_the_two_kernels_agree_on_one_seed():
    compared = 0
    for seed in range(150):
        model = stochastic_model(seed, repairable=False)
        by_lives = simulate_to_failure(model)
        if by_lives.attrs["kernel"] == "lifetime":
            by_events = simulate_to_failure(on_event_kernel(model))
            assert by_events.attrs["kernel"] == "event"
            assert_same_estimates(by_lives, by_events.drop_sel(component="Idle"), f"model {seed}")
            compared += 1
    assert compared >= 20


@pytest.mark.parametrize("block", ["series", "parallel"])
def test_in_both_kernels_a_fixed_probability_ties_with_a_life_of_zero(block):
    components = {"A": {"life": {"fixed": 0}}, "B": {"reliability": 0}}
    model = {"mission": 10, "components": components, "structure": {block: ["A", "B"]}}
    for variant in (on_event_kernel(model), model):
        assert_agrees(simulate_to_failure(variant).component_criticality[:2], 0.5, max_se=0.02)


def simulate_to_failure(model):
    system = system_of(**model)
    return simcore.simulate(system, histories=700, seed=1, threads=1, until_failure=True)


def assert_same_estimates(first, second, where):
    assert set(first) == set(second)
    for variable in first:
        np.testing.assert_allclose(
            first[variable], second[variable], 1e-7, 1e-8, err_msg=f"{variable} of {where}"
        )
