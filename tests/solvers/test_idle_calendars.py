"""Shifts, checks and inspections are events only while they can change something."""

import numpy as np
import pytest

import simcore
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.event.lowering import EventModel
from tests.support import system_of, value_of

DAYS = {"day": {"shifts": {"every": 24, "windows": [[8, 16]]}}}
CHECKS = {"check_every": 1, "warning": 2.5, "duration": 3}


def unit(life, *, crews=(), **keys):
    component = {"life": {"fixed": life}, "repair": 10, **keys}
    return system_of(mission=10_000, crews=dict(crews), components={"U": component}, structure="U")


def events_in(system):
    place = system, system.mission, np.array([system.mission])
    return EventModel(*place, EventModel.lower(*place)).run(Job(1, Signals()), range(1)).events


@pytest.mark.parametrize(
    ("system", "events"),
    [
        (unit(20_000, crew="day", crews=DAYS), 0),
        # A failure at 00:00. Work starts, stops, and starts again to end at 10:00 the next day.
        (unit(9_600, crew="day", crews=DAYS), 5),
        (unit(20_000, preventive=CHECKS), 0),
        # The check at 5,998, the work's start, the next check, which finds no life, and its end.
        (unit(6_000, preventive=CHECKS), 4),
        (unit(20_000, inspection={"every": 1}, costs={"inspection": 1}), 0),
        # The failure, the inspection that finds it, and the end of the repair.
        (unit(6_000, inspection={"every": 1}), 3),
        # The work falls due and starts in one event, and ends in another.
        (unit(20_000, preventive={"age": 6_000, "duration": 3}), 2),
    ],
)
def test_only_what_matters_is_an_event(system, events):
    assert events_in(system) == events


def test_inspections_beyond_the_limit_of_events_are_refused():
    with pytest.raises(simcore.ModelError, match="planned work every 1e-09"):
        events_in(unit(20_000, inspection={"every": 1e-9}))


def test_checks_with_a_price_are_all_counted():
    system = unit(6_000, preventive=CHECKS, costs={"inspection": 1})
    # Those at 5,999 and 6,000 fall in the work.
    assert value_of(simcore.simulate(system, histories=2).cost) == 10_000 - 2


@pytest.mark.parametrize(
    ("keys", "warm_up", "by_period"),
    [
        # It is found at 6,000, as it fails, and the nine dates in its repair are skipped.
        ({"inspection": {"every": 1}}, 0, [5_000, 5_000 - 9]),
        # The dates go back into the warm-up, so it fails at 5,000 and is found at 5,050.
        ({"inspection": {"every": 100, "first": 50}}, 1_000, [50, 50]),
        # With a late first date, there are none between the warm-up and that.
        ({"inspection": {"every": 100, "first": 4_050}}, 1_000, [10, 50]),
        # Those at 4,000 to 4,002 and at 8,003 to 8,005 fall in the work.
        ({"inspection": {"every": 1}, "preventive": {"age": 4_000, "duration": 3}}, 0, [4_997] * 2),
    ],
)
def test_idle_inspections_are_charged_in_their_periods(keys, warm_up, by_period):
    system = unit(6_000, costs={"inspection": 1}, **keys).model_copy(update={"warm_up": warm_up})
    result = simcore.simulate(system, histories=2, period=5_000)
    assert list(value_of(result.period_cost)) == by_period
