"""The kernels against the plain-Python simulator, on random models.

Set SIMCORE_SEARCH=20 to try twenty times as many models.
"""

import math
import os
from random import Random

import numpy as np
import pytest

import simcore
from tests.reference.history import History
from tests.reference.measures import RATIOS, estimates, mean_of
from tests.reference.random_extras import dynamic_model, inspected_model
from tests.reference.random_models import scripted_model, stochastic_model
from tests.support import assert_agrees, assert_same_values, rows_of, se_of, system_of, value_of

SEARCH = int(os.environ.get("SIMCORE_SEARCH", "1"))


def assert_same_timeline(timeline, expected):
    found = rows_of(timeline)
    assert [row.event for row in found] == [row.event for row in expected]
    assert [row.time for row in found] == pytest.approx([row.time for row in expected])
    # The reference has no name for a unit that is a nameless block.
    names = [wanted.name and row.name for row, wanted in zip(found, expected, strict=True)]
    assert names == [row.name for row in expected]


def assert_same_history(model, tick=1.0):
    system = system_of(**model)
    history = History(system, Random(1))
    rows = history.run(system.mission)
    assert_same_timeline(simcore.timeline(system, seed=1), rows)

    times = [n * tick for n in range(round(system.mission / tick) + 1)]
    result = simcore.simulate(system, histories=3, seed=1, threads=1, times=times)
    assert_same_values(result, estimates(system, [rows], times))

    first_failure = history.first_failure(limit=5 * system.mission)
    mttf = value_of(result.mttf)
    if math.isnan(first_failure):
        assert not mttf <= 5 * system.mission
    elif first_failure <= system.mission or not math.isnan(mttf):
        assert mttf == pytest.approx(first_failure)


@pytest.mark.parametrize("seed", range(140 * SEARCH))
def test_a_model_with_fixed_times_has_the_same_history(seed):
    assert_same_history(scripted_model(seed))


@pytest.mark.parametrize("seed", range(40 * SEARCH))
def test_a_model_with_fixed_times_and_no_repair_has_the_same_history(seed):
    assert_same_history(scripted_model(seed, repairable=False))


@pytest.mark.parametrize("seed", range(40 * SEARCH))
def test_ties_hold_in_tenths_which_binary_numbers_round(seed):
    assert_same_history(scripted_model(seed, tick=0.1), tick=0.1)


@pytest.mark.parametrize("seed", range(45 * SEARCH))
@pytest.mark.parametrize("author", [inspected_model, dynamic_model])
def test_inspections_and_dynamic_gates_give_the_same_history(author, seed):
    tick = 1.0 if seed % 4 else 0.1
    assert_same_history(author(seed, scripted=True, repairable=seed % 3 > 0, tick=tick), tick)


@pytest.mark.parametrize("seed", range(2 * SEARCH))
@pytest.mark.parametrize("author", [inspected_model, dynamic_model])
def test_inspections_and_dynamic_gates_give_the_same_estimates(author, seed):
    assert_same_estimates(author(seed, scripted=False, repairable=seed % 2 > 0), seed)


@pytest.mark.parametrize("seed", range(6 * SEARCH))
@pytest.mark.parametrize("repairable", [True, False])
def test_a_model_with_random_laws_has_the_same_estimates(seed, repairable):
    assert_same_estimates(stochastic_model(seed, repairable=repairable), seed, mttf=not repairable)


def assert_same_estimates(model, seed, mttf=False):
    system = system_of(**model)
    times = [system.mission * share for share in (0, 0.125, 0.5, 1)]
    random = Random(seed)
    histories = [History(system, random) for _ in range(400)]
    expected = estimates(system, [history.run(system.mission) for history in histories], times)
    if mttf:
        lives = np.array([history.first_failure(math.inf) for history in histories])
        expected |= {"mttf": mean_of(lives)} if np.isfinite(lives).all() else {}
    result = simcore.simulate(system, histories=20_000, seed=seed, times=times)
    for variable, reference in expected.items():
        assert_near_reference(result[variable], reference, len(histories))


def assert_near_reference(estimate, reference, histories, ratios=RATIOS):
    """Five standard errors, since the test makes hundreds of comparisons."""
    # Where few histories stand out, the reference's own error is no guide, and the kernel's is.
    scaled_se = np.nan_to_num(se_of(estimate)) * (20_000 / histories) ** 0.5
    well_seen = reference.evidence >= 30
    se = np.where(well_seen, reference.se, 3 * np.fmax(reference.se, scaled_se))
    known = np.isfinite(reference.value) & (well_seen | (estimate.name not in ratios))
    flat = estimate.expand_dims("one", -1)
    flat = flat.stack(entry=[dimension for dimension in flat.dims if dimension != "stat"])
    known, value, se = map(np.ravel, (known, reference.value, se))
    assert_agrees(
        flat.isel(entry=known),
        value[known],
        standard_errors=5,
        expected_se=se[known],
        max_se=se[known] / 3 + 1e-9,
        rounding=1e-9,
    )


@pytest.mark.parametrize("seed", range(10 * SEARCH))
@pytest.mark.parametrize("repairable", [True, False])
def test_the_timelines_of_a_run_add_up_to_its_result(seed, repairable):
    system = system_of(**stochastic_model(seed, repairable=repairable))
    result = simcore.simulate(system, histories=8, seed=seed, times=11)
    timelines = [rows_of(simcore.timeline(system, seed=seed, history=n)) for n in range(8)]
    assert_same_values(result, estimates(system, timelines, result.time.to_numpy()))
