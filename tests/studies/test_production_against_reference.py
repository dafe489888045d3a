"""Rules 14 to 19 in the kernels against the plain-Python simulator, on models that mix them all.

Set SIMCORE_SEARCH=20 to try twenty times as many models.
"""

from pathlib import Path
from random import Random

import pytest

import simcore
from simcore.model.system import mission_of
from tests.reference.accounts import RATIOS, estimates
from tests.reference.comparing import assert_same_events, assert_same_results, replay
from tests.reference.random_plants import dynamic_model_with_modes, plant_model, simple_model
from tests.reference.recording import RecordedHistory
from tests.studies.test_against_reference import SEARCH, assert_near_reference
from tests.support import system_of

PLATFORM = Path(__file__).parents[2] / "benchmarks" / "workloads" / "platform.yaml"


def options_for(system):
    shares, mission = (0, 0.25, 0.5, 0.8, 1), mission_of(system)
    return {"times": [mission * share for share in shares], "period": mission / 4}


def assert_same_histories(system):
    histories = [replay(system, seed=1, number=number) for number in range(2)]
    if any(history.blame.is_undecided for history in histories):
        pytest.skip("the rules leave it open whether one of its outages is planned")
    for number, history in enumerate(histories):
        assert_same_events(simcore.timeline(system, seed=1, history=number), history)
    return assert_same_results(system, histories, seed=1, **options_for(system))


@pytest.mark.parametrize("seed", range(40 * SEARCH))
def test_a_model_with_fixed_times_has_the_same_history(seed):
    tick = 0.1 if seed % 5 == 4 else 1.0
    model = plant_model(seed, "fixed", tick=tick, production=seed % 4 > 0)
    assert_same_histories(system_of(**model))


@pytest.mark.parametrize("seed", range(40 * SEARCH))
def test_a_model_with_shared_draws_has_the_same_histories(seed):
    assert_same_histories(system_of(**plant_model(seed, "shared", production=seed % 4 > 0)))


@pytest.mark.parametrize("seed", range(10 * SEARCH))
def test_modes_under_dynamic_gates_give_the_same_history(seed):
    assert_same_histories(system_of(**dynamic_model_with_modes(seed)))


@pytest.mark.parametrize("seed", range(4 * SEARCH))
@pytest.mark.parametrize(("kernel", "repairable"), [("cycle", True), ("lifetime", False)])
def test_the_fast_kernels_count_modes_blocks_and_periods(kernel, repairable, seed):
    result = assert_same_histories(system_of(**simple_model(seed, repairable=repairable)))
    assert result.attrs["kernel"] == kernel


def test_the_platform_has_the_same_histories():
    assert_same_histories(simcore.load(PLATFORM).model_copy(update={"mission": 17520.0 * SEARCH}))


def is_small(seed):
    """The reference takes too long over hundreds of histories of a large model."""
    return len(plant_model(seed, "any")["components"]) <= 5


@pytest.mark.parametrize("seed", list(filter(is_small, range(3 * SEARCH))))
def test_a_model_with_any_laws_has_the_same_estimates(seed):
    system, random = system_of(**plant_model(seed, "any")), Random(seed)
    histories = [RecordedHistory(system, random) for _ in range(300)]
    for history in histories:
        history.run(system.mission)
    result = simcore.simulate(system, histories=20_000, seed=seed, **options_for(system))
    for variable, reference in estimates(histories, **options_for(system)).items():
        assert_near_reference(result[variable], reference, len(histories), RATIOS)
