"""The event kernel's short cuts against the same kernel without them, and against the reference."""

from dataclasses import replace

import numpy as np
import pytest

from simcore.compiler.records import Rows
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.event.lowering import EventModel, lower_event_state
from simcore.solvers.event.state import TRAINS
from tests.reference.random_production import trains_model
from tests.studies.test_against_reference import SEARCH
from tests.studies.test_production_against_reference import assert_same_histories
from tests.support import system_of

TIMES = np.linspace(0, 250, 26)


def without_short_cuts(system):
    """It has no trains, lone outages or draws ahead, and no outlook lets it skip a step."""
    plant, _ = lower_event_state(
        system, system.mission, TIMES, counts_assemblies=True, is_forced=True
    )
    plant.production.demand.outlooks.array["need"] = np.inf
    return plant


@pytest.mark.parametrize("seed", range(90 * SEARCH))
def test_they_change_no_tally(seed):
    system = system_of(**trains_model(seed, switch_success=0.7))
    plant = EventModel.lower(system, system.mission, TIMES)
    plain = replace(without_short_cuts(system), ties=Rows(plant.ties.array))
    plain = replace(plain, features=plain.features | plant.features & ~TRAINS)

    ours, expected = (
        EventModel(system, system.mission, TIMES, state, (70, 300)).run(
            Job(seed, Signals(), carry_limit=2000), range(30)
        )
        for state in (plant, plain)
    )
    for name, numbers in expected.arrays().items():
        # A value that is a round number may fall either side of a bin's edge.
        if not name.endswith("spread"):
            np.testing.assert_allclose(ours.arrays()[name], numbers, 1e-9, 1e-6, err_msg=name)


@pytest.mark.parametrize("seed", range(12 * SEARCH))
def test_a_plant_of_trains_has_the_histories_of_the_reference(seed):
    assert_same_histories(system_of(**trains_model(seed, switch_success=0)))
