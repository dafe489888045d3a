"""The checks of trust, and the notes on means, with shutdowns, shifts, timers, loads and phases."""

import math

import pytest

import simcore
from benchmarks.operations_trust import SOUND, TRAPS
from simcore.model.never_failing import may_never_fail
from simcore.model.system import graph_of
from simcore.model.tail_index import tail_index
from simcore.results.outage_laws import OutageLaws
from tests.support import assert_agrees, system_of, value_of

pytestmark = pytest.mark.filterwarnings("ignore::simcore.ModelWarning")

LIFE, NEVER = {"exponential": {"mean": 1e6}}, {"exponential": {"rate": 0}}
LOMAX = {"scipy": {"name": "lomax", "parameters": {"c": 0.5, "scale": 1000}}}
STOP = {"every": 100, "duration": 5}


def run(model, histories, **options):
    options |= {"histories": histories, "seed": 1, "times": 2, "threads": 1}
    return simcore.simulate(system_of(**model), **options)


def alone(unit, structure="U", **keys):
    return {"mission": 10_000, "components": {"U": unit}, "structure": structure, **keys}


def phased(unit, first=(), second=()):
    phases = {
        "Day": {"duration": 30, "structure": "U", **dict(first)},
        "Night": {"duration": 70, "structure": "U", **dict(second)},
    }
    return alone(unit, None, phases=phases)


@pytest.mark.parametrize(
    ("trap", "named"),
    [
        ("behind a turnaround", "U was never seen to fail"),
        ("lost behind a turnaround", "(U.1, U.2) was never seen to fail"),
        ("rare held repair", "U was never seen to fail"),
        ("during an overhaul", "(U.1, U.2) was never seen to fail"),
        ("a season off", "U was never seen to fail"),
        ("restart past the battery", "restarts of structure.series[1].restart were never seen"),
        ("overload", "(U.1, U.2) was never seen to fail"),
        ("rare finding", "renewals of U after a check were never seen"),
        ("stress in a phase", "was never seen to fail"),
        ("no repair at sea", "U was never seen to fail"),
    ],
)
def test_what_was_never_seen_is_named(trap, named):
    result = run(TRAPS[trap], 20)
    assert result.attrs["trusted"] == 0
    assert named in result.attrs["notes"]


def test_outages_that_outlast_a_reserve_are_missed_though_failures_are_frequent():
    notes = run(TRAPS["past the battery"], 100).attrs["notes"]
    assert "the longest repairs of U were never seen" in notes


def test_a_few_short_outages_are_no_reason_beside_long_shutdowns():
    unit = {"life": {"exponential": {"mean": 1e6}}, "repair": {"exponential": {"mean": 10}}}
    result = run(alone(unit, shutdowns={"S": STOP}), 500)
    assert 0 < value_of(result.failures) * 500 < 15
    assert result.attrs["trusted"] == 1


def test_a_rare_overrun_of_a_shutdown_is_named():
    stop = {"every": 4000, "duration": {"empirical": [10] * 4999 + [3000]}}
    unit = {"life": {"exponential": {"mean": 2000}}, "repair": 0.1}
    notes = run(alone(unit, shutdowns={"Stop": stop}), 200).attrs["notes"]
    assert "the longest shutdowns 'Stop' were never seen" in notes


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_model_is_trusted(name):
    result = run(SOUND[name], 3000)
    assert result.attrs["trusted"] == 1, result.attrs["notes"]
    assert "method=" not in result.attrs["notes"]


def crewed(**crew):
    return alone({"life": LIFE, "repair": 4, "crew": "c"}, crews={"c": crew})


@pytest.mark.parametrize(
    ("model", "outage"),
    [
        (alone({"life": LIFE, "repair": 4, "repair_at": "S"}, shutdowns={"S": STOP}), 50 + 4),
        (crewed(call_out=3), 3 + 4),
        # Two thirds of the failures wait 8 on average, and the work takes three times as long.
        (crewed(shifts={"every": 24, "windows": [[8, 16]]}), 16 / 3 + 12),
        (phased({"life": LIFE, "repair": 3}, second={"repairs": False}), 0.7 * 35 + 10),
        (phased({"life": LIFE, "repair": 3}, {"repairs": False}, {"repairs": False}), 5000),
        (
            alone(
                {"life": LIFE, "inspection": {"every": 1e9}},
                shutdowns={"S": STOP | {"renews": True}},
            ),
            50,
        ),
    ],
)
def test_waits_lengthen_the_rough_outage(model, outage):
    rough = OutageLaws(system_of(**model), 10_000).mean_outage(0) * 10_000
    assert rough == pytest.approx(outage, rel=0.1)


WEAR = {"life": {"weibull": {"shape": 2, "scale": 1e6}}, "repair": 1}
CHECKED = {"life": LIFE, "preventive": {"check_every": 10, "warning": 15, "detects": 0.8}}


@pytest.mark.parametrize(
    ("model", "failures"),
    [
        (alone(WEAR, shutdowns={"S": STOP | {"renews": True}}), 100 * (100 / 1e6) ** 2),
        (phased(WEAR, {"ageing": {"U": 10}}, {"ageing": {"U": 0}}), (3 * 10_000 / 1e6) ** 2),
        (phased(WEAR, {"ageing": {"U": 0}}, {"ageing": {"U": 0}}), 0),
        # Half of the failures pass one check, and half pass two.
        (alone(CHECKED), 0.01 * (0.2 + 0.04) / 2),
    ],
)
def test_renewals_stress_and_checks_change_the_rough_failures(model, failures):
    assert OutageLaws(system_of(**model), 10_000).failures(0) == pytest.approx(failures, rel=0.01)


@pytest.mark.parametrize(
    ("model", "index"),
    [
        (alone({"life": LOMAX}, shutdowns={"S": STOP}), 0.5),
        (alone({"life": LOMAX}, shutdowns={"S": STOP | {"renews": True}}), math.inf),
        (alone({"life": LOMAX}, shutdowns={"S": {"first": 9, "duration": 1, "renews": True}}), 0.5),
        (alone({"life": LOMAX, "preventive": CHECKED["preventive"]}), 0.5),
        (alone({"life": LOMAX}, {"ride_through": {"of": "U", "time": 1}}), 0.5),
        (alone({"life": LOMAX, "count": 3}, {"load_sharing": {"of": ["U"], "need": 2}}), 1),
        (phased({"life": LOMAX}, {"ageing": {"U": 0}}), 0.5),
    ],
)
def test_only_renewal_again_and_again_cuts_a_long_tail(model, index):
    assert tail_index(graph_of(system_of(**model))) == pytest.approx(index)


def test_a_part_that_no_phase_ages_never_fails():
    idle = {"ageing": {"U": 0}}
    assert value_of(run(phased({"life": LIFE}, idle, idle), 10).mttf) == math.inf
    assert not may_never_fail(graph_of(system_of(**phased({"life": LIFE}, idle))))


def test_a_part_that_never_fails_is_no_help_while_it_is_shut_down():
    def pair(**stop):
        components = {"A": {"life": NEVER}, "B": {"life": {"fixed": 102}, "repair": 1}}
        model = {"components": components, "shutdowns": {"S": STOP | stop}}
        return model | {"mission": 50, "structure": {"parallel": ["A", "B"]}}

    assert value_of(run(pair(of="A"), 10).mttf) == 102
    assert value_of(run(pair(), 10).mttf) == math.inf


def test_a_renewed_part_is_not_said_to_fail_more_often_later_on():
    model = alone({"life": {"weibull": {"shape": 3, "scale": 3e4}}, "repair": 1})
    assert "more often later on" in run(model, 2000).attrs["notes"]
    stop = {"every": 5000, "duration": 10, "renews": True}
    assert "too short" not in run(model | {"shutdowns": {"S": stop}}, 2000).attrs["notes"]


def test_a_precision_on_planned_down_time_needs_no_failure():
    stop = {"first": 100, "duration": {"exponential": {"mean": 50}}}
    model = alone({"life": NEVER, "repair": 1}, shutdowns={"S": stop})
    result = run(model, 10**7, precision=0.02)
    assert result.attrs["histories"] < 10**6
    assert "not reached" not in result.attrs["notes"]
    assert_agrees(result.mean_unavailability, 0.005, max_se=6e-5)
