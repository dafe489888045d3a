"""Runs of models whose calendars go on for ever."""

import math

import pytest

import simcore
from tests.support import assert_agrees, system_of, value_of

pytestmark = pytest.mark.filterwarnings("ignore::simcore.ModelWarning")

TINY = 1e-7
UNIT = {"life": {"exponential": {"mean": 100}}}
OPTIONS = {"seed": 1, "times": 2, "threads": 1}


def alone(unit=(), **keys):
    logic = {} if "phases" in keys else {"structure": "U"}
    return system_of(mission=100, components={"U": UNIT | dict(unit)}, **logic, **keys)


def phases(duration, **second):
    first = {"duration": duration, "structure": "U"}
    return {"Day": first | {"ageing": {"U": 3}}, "Night": first | second}


CHECKED = {"preventive": {"check_every": TINY, "warning": 1}, "costs": {"inspection": 1}}
SHIFTS = {"c": {"shifts": {"every": TINY, "windows": [[0, TINY / 2]]}}}


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (alone(phases=phases(TINY)), "phases: with a pass every 2e-07"),
        (alone({"capacity": 2}, phases=phases(6 * TINY, demand=1)), "phases: with a pass every"),
        (
            alone(shutdowns={"Stop": {"every": TINY, "duration": 0, "cost": 1}}),
            "shutdowns.Stop: with a shutdown every 1e-07",
        ),
        (alone(CHECKED), "components.U.preventive: with a check every 1e-07"),
        (
            alone({"life": {"fixed": 1}, "repair": 30, "crew": "c"}, crews=SHIFTS),
            "crews.c.shifts: with shifts every 1e-07",
        ),
        (
            alone({"life": {"fixed": TINY}, "repair": 0}, phases=phases(1)),
            "components.U: failed",
        ),
    ],
)
def test_too_many_events_are_put_down_to_their_cause(system, cause):
    with pytest.raises(simcore.ModelError, match=cause):
        simcore.simulate(system, histories=1, **OPTIONS)


@pytest.mark.parametrize(
    "calendar", [{"phases": phases(50)}, {"shutdowns": {"Stop": {"every": 60, "duration": 1}}}]
)
def test_a_calendar_is_not_followed_unasked_to_a_far_failure(calendar):
    system = alone({"life": {"exponential": {"mean": 1e7}}, "repair": 1}, **calendar)
    result = simcore.simulate(system, histories=1000, **OPTIONS)
    assert math.isnan(value_of(result.mttf))
    assert "until_failure=True" in result.attrs["notes"]


def test_a_precision_on_mttf_follows_the_phases_round():
    system = alone(phases=phases(50, ageing={"U": 0}))
    result = simcore.simulate(system, precision=0.02, target="mttf", **OPTIONS)
    # A life of running time, and a night for each day that it outlasts.
    assert_agrees(result.mttf, 100 / 3 + 50 / math.expm1(1.5), max_se=0.5)


def test_a_run_with_operations_resumes_to_the_same_bits(tmp_path):
    system = alone(
        {"repair": 4, "crew": "c", "capacity": 2},
        phases=phases(20, demand=1, repairs=False),
        crews={"c": {"shifts": {"every": 24, "windows": [[8, 16]]}, "call_out": 1}},
        shutdowns={"Stop": {"every": 45, "duration": 2, "cost": 3}},
    )
    path = tmp_path / "run.nc"
    simcore.simulate(system, histories=30_000, checkpoint=path, **OPTIONS)
    resumed = simcore.simulate(system, histories=40_000, checkpoint=path, **OPTIONS)
    assert resumed.equals(simcore.simulate(system, histories=40_000, **OPTIONS))
