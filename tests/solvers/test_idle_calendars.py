"""Shifts and checks are events only while they can change something."""

import numpy as np
import pytest

import simcore
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.selection import compile_model
from tests.support import system_of, value_of

DAYS = {"day": {"shifts": {"every": 24, "windows": [[8, 16]]}}}
CHECKS = {"check_every": 1, "warning": 2.5, "duration": 3}


def unit(life, *, crews=(), **keys):
    component = {"life": {"fixed": life}, "repair": 10, **keys}
    return system_of(mission=10_000, crews=dict(crews), components={"U": component}, structure="U")


def events_in(system):
    compiled = compile_model(system, system.mission, np.array([system.mission]))
    return compiled.run(Job(1, Signals()), range(1)).events


@pytest.mark.parametrize(
    ("system", "events"),
    [
        (unit(20_000, crew="day", crews=DAYS), 0),
        # A failure at 00:00. Work starts, stops, and starts again to end at 10:00 the next day.
        (unit(9_600, crew="day", crews=DAYS), 5),
        (unit(20_000, preventive=CHECKS), 0),
        # The check at 5,998, the work's start, the next check, which finds no life, and its end.
        (unit(6_000, preventive=CHECKS), 4),
    ],
)
def test_only_what_matters_is_an_event(system, events):
    assert events_in(system) == events


def test_checks_with_a_price_are_all_counted():
    system = unit(6_000, preventive=CHECKS, costs={"inspection": 1})
    # Those at 5,999 and 6,000 fall in the work.
    assert value_of(simcore.simulate(system, histories=2).cost) == 10_000 - 2
