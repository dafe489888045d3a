"""The event kernel's short cuts against the same kernel without them, and against the reference."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import simcore
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.event.lowering import EventModel, lower_event_state
from simcore.solvers.event.state import TRAINS
from tests.reference.random_production import trains_model
from tests.studies.test_against_reference import SEARCH
from tests.studies.test_production_against_reference import PLATFORM, assert_same_histories
from tests.support import system_of

ROOT = Path(__file__).parents[2]


def assert_same_tallies(system, seed, histories):
    """Without them it has no trains, lone outages or draws ahead, and looks at every step."""
    place = system, system.mission, np.linspace(0, 0.8 * system.mission, 25)
    plant = EventModel.lower(*place)
    plain, _ = lower_event_state(*place, counts_assemblies=True, is_forced=True)
    plain.production.demand.outlooks.array["need"] = np.inf
    plain = replace(plain, ties=plant.ties, features=plant.features & ~TRAINS)
    periods = 0.25 * system.mission, system.mission
    ours, expected = (
        EventModel(*place, state, periods).run(Job(seed, Signals(), 2000), range(histories))
        for state in (plant, plain)
    )
    for name, numbers in expected.arrays().items():
        # A value that is a round number may fall either side of a bin's edge.
        if not name.endswith("spread"):
            np.testing.assert_allclose(ours.arrays()[name], numbers, 1e-8, 1e-6, err_msg=name)
    return plant


@pytest.mark.parametrize("seed", range(60 * SEARCH))
def test_they_change_no_tally(seed):
    assert_same_tallies(system_of(**trains_model(seed, switch_success=0.7)), seed, histories=30)


def test_the_platform_takes_them_all():
    plant = assert_same_tallies(simcore.load(PLATFORM), seed=1, histories=20)
    assert plant.lone_outages.array["is_known"].all()
    assert len(plant.trains) == 12
    assert len(plant.batches)


def test_a_plant_that_is_seldom_whole_looks_for_no_lone_outages():
    plant = assert_same_tallies(simcore.load(ROOT / "models" / "rts79.yaml"), seed=1, histories=50)
    assert not len(plant.lone_outages)


@pytest.mark.parametrize("seed", range(8 * SEARCH))
def test_a_plant_of_trains_has_the_histories_of_the_reference(seed):
    assert_same_histories(system_of(**trains_model(seed, switch_success=0)))


@pytest.mark.parametrize(
    ("unit", "group"),
    [
        ({}, {"revert": True, "switch_delay": 2}),
        ({"inspection": {"every": 9}}, {"dormancy": 0.8}),
    ],
)
def test_a_group_of_more_units_than_a_word_has_bits_follows_the_reference(unit, group):
    laws = {"life": {"exponential": {"mean": 40}}, "repair": {"exponential": {"mean": 5}}}
    standby = {"of": ["U"], "need": 60, **group}
    components = {"U": {"count": 72, **laws, **unit}}
    assert_same_histories(
        system_of(mission=12, components=components, structure={"standby": standby})
    )
