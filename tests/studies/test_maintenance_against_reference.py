"""Maintenance in the kernel against the plain-Python simulator, on random models that mix it all.

Set SIMCORE_SEARCH=20 to try twenty times as many models.
"""

from random import Random

import numpy as np
import pytest

import simcore
from tests.reference.maintenance import MaintainedHistory
from tests.reference.measures import estimates, mean_of
from tests.reference.random_extras import maintained_model
from tests.studies.test_against_reference import SEARCH, assert_near_reference, assert_same_timeline
from tests.support import assert_same_values, system_of, value_of


def reference_estimates(system, histories, times):
    timelines = [history.run(system.mission) for history in histories]
    totals = []
    for history, rows in zip(histories, timelines, strict=True):
        share = estimates(system, [rows], times)["mean_unavailability"].value
        totals.append(history.totals(share * system.mission))
    maintenance = {
        name: mean_of(np.array([total[name] for total in totals], float).T) for name in totals[0]
    }
    return estimates(system, timelines, times) | maintenance


@pytest.mark.parametrize("seed", range(60 * SEARCH))
def test_a_model_with_fixed_times_has_the_same_history(seed):
    system = system_of(**maintained_model(seed, scripted=True, dynamic=seed % 4 == 0))
    history, times = MaintainedHistory(system, Random(1)), [0, system.mission]
    assert_same_timeline(simcore.timeline(system, seed=1), history.run(system.mission))
    result = simcore.simulate(system, histories=2, seed=1, threads=1, times=times)
    assert_same_values(result, reference_estimates(system, [history], times))
    downtime = system.mission * value_of(result.mean_unavailability)
    assert value_of(result.downtime_by_cause).sum() == pytest.approx(downtime, abs=1e-9)


@pytest.mark.parametrize("seed", range(3 * SEARCH))
def test_a_model_with_random_laws_has_the_same_estimates(seed):
    system = system_of(**maintained_model(seed, scripted=False, dynamic=seed % 3 == 2))
    random, times = Random(seed), [0, system.mission / 2, system.mission]
    histories = [MaintainedHistory(system, random) for _ in range(400)]
    result = simcore.simulate(system, histories=20_000, seed=seed, times=times)
    for variable, reference in reference_estimates(system, histories, times).items():
        assert_near_reference(result[variable], reference, len(histories))
