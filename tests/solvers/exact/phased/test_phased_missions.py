"""Phased missions without repair, against closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import simcore
from simcore import ModelError
from simcore.running.exact_check import _solve
from simcore.solvers.exact.phased.translation import phased_system
from tests.solvers.exact.assertions import assert_values
from tests.support import system_of, value_of

BOTH, EITHER = {"series": ["E"]}, {"parallel": ["E"]}


def exponential(rate):
    return {"life": {"exponential": {"rate": rate}}}


def weibull(shape, scale):
    return {"life": {"weibull": {"shape": shape, "scale": scale}}}


def phase(duration, structure, **keys):
    return {"duration": duration, "structure": structure, **keys}


def flight(engine, first=(), second=(), **fields):
    phases = {"Climb": phase(1, BOTH, **dict(first)), "Cruise": phase(5, EITHER, **dict(second))}
    return system_of(**{"components": {"E": engine | {"count": 2}}, "phases": phases} | fields)


def test_a_system_that_is_down_in_one_phase_can_be_up_in_the_next():
    result = simcore.exact(flight(exponential(0.1)), times=[0.5, 1, 6])
    climbed, cruised, landed = np.exp([-0.1, -0.5, -0.6])
    up_in_climb = (1 - climbed**2) / 0.2
    up_in_cruise = 2 * (climbed - landed) / 0.1 - (climbed**2 - landed**2) / 0.2
    in_cruise = (1 - landed) ** 2 - (1 - climbed) ** 2
    assert_values(
        result,
        availability=[climbed, 1 - (1 - climbed) ** 2, 1 - (1 - landed) ** 2],
        reliability=[climbed, climbed**2, climbed**2 * (1 - (1 - cruised) ** 2)],
        phase_availability=[up_in_climb, up_in_cruise / 5],
        mean_availability=(up_in_climb + up_in_cruise) / 6,
        phase_failures=[1 - climbed**2, in_cruise],
        failures=1 - climbed**2 + in_cruise,
        component_failures=[1 - landed] * 2,
        component_unavailability=[1 - (1 - landed) / 0.6] * 2,
        long_run_availability=0,
    )


@pytest.mark.parametrize("rate", [0.5, 1e-3, 1e-9])
def test_the_mttf_sums_any_number_of_passes(rate):
    # Only a pass that begins with both engines adds time, and each of those is like the first.
    def lost(time):
        return -math.expm1(-rate * time)

    cruise = math.exp(-2 * rate) * (2 * lost(5) - lost(10) / 2) / rate
    assert_values(
        simcore.exact(flight(exponential(rate))), mttf=(lost(2) / 2 / rate + cruise) / lost(12)
    )


@pytest.mark.parametrize(
    ("life", "law"),
    [
        ({"weibull": {"shape": 0.5, "scale": 4e4}}, stats.weibull_min(0.5, scale=4e4)),
        ({"weibull": {"shape": 30, "scale": 4e4}}, stats.weibull_min(30, scale=4e4)),
        ({"normal": {"mean": 1200.1, "sd": 0.001}}, stats.norm(1200.1, 0.001)),
        ({"uniform": {"low": 1000.3, "high": 7777.7}}, stats.uniform(1000.3, 6777.4)),
    ],
)
def test_phases_that_change_nothing_leave_the_mean_of_the_law(life, law):
    phases = {"Day": phase(2, "U", ageing={"U": 4}), "Night": phase(1, "U", ageing={"U": 4})}
    result = simcore.exact(system_of(components={"U": {"life": life}}, phases=phases))
    assert_values(result, mttf=law.mean() / 4)


def test_a_heavy_tail_gives_no_finite_mttf():
    # The climb needs both engines, so R(t) falls as t to the power -0.8.
    assert_values(simcore.exact(flight({"life": stats.fisk(0.4, scale=5)})), mttf=np.inf)


def test_a_phase_of_great_stress_and_one_too_short_for_the_clock():
    result = simcore.exact(flight(exponential(1), first={"ageing": {"E": 1e12}}))
    assert_values(result, mttf=0.5e-12)
    phases = {"Long": phase(1e3, BOTH), "Brief": phase(1e-12, EITHER)}
    assert_values(simcore.exact(flight(exponential(1e-3), phases=phases)), mttf=500)


def test_small_probabilities_keep_their_digits():
    result = simcore.exact(flight(exponential(1e-12), first={"ageing": {"E": 0}}), times=[6])
    assert_values(result, unreliability=[25e-24], phase_failures=[0, 25e-24])
    # Here the failures are a tiny change in a large probability.
    result = simcore.exact(flight(exponential(1e-13) | {"failed_at_start": 0.5}))
    assert_values(result, phase_failures=[0.75, 0.5 * 5e-13])


def test_stress_and_a_starting_age_add_up_in_the_law():
    system = flight(weibull(2, 50) | {"age": 10}, {"ageing": {"E": 3}}, {"ageing": {"E": 0.5}})

    def survives(ageing):
        return math.exp((10 / 50) ** 2 - ((10 + ageing) / 50) ** 2)

    # The last climb of the mission ends at an ageing of 14, and its cruise is cut short.
    either = 1 - (1 - survives(15) / survives(14)) ** 2
    result = simcore.exact(system, mission=15, times=[15])
    assert_values(result, reliability=[survives(14) ** 2 * either])


def test_no_phase_begins_at_the_end_and_a_life_that_ends_there_counts():
    components = {"A": {"life": {"fixed": 0.3}}, "B": {"reliability": 0.75}}
    phases = {"X": phase(0.1, "A"), "Y": phase(0.2, "A"), "Z": phase(1, "B")}
    system = system_of(components=components, phases=phases)
    ending = simcore.exact(system, mission=0.3, times=[0.3])
    assert_values(
        ending, reliability=[0], phase_failures=[0, 1, 0], phase_availability=[1, 1, np.nan]
    )
    assert "No exact mttf: a life ends with the mission" in ending.attrs["notes"]
    going_on = simcore.exact(system, times=[0.3, 1.3])
    assert_values(going_on, reliability=[0.75, 0.75], phase_failures=[0, 0, 0.25])


def test_a_unit_that_never_ages_lasts_for_ever():
    idle = {"ageing": {"E": 0}}
    result = simcore.exact(flight(weibull(2, 5) | {"failed_at_start": 0.1}, idle, idle))
    assert_values(result, mttf=np.inf, long_run_availability=(0.81 + 5 * 0.99) / 6)


@pytest.mark.parametrize("split", ["hazard", "probability"])
def test_a_common_cause_ages_at_the_greatest_factor_of_its_members(split):
    causes = {"Fuel": {"of": ["E"], "beta": 0.25, "split": split}}
    phases = {"Only": phase(2, EITHER, ageing={"E.1": 3})}
    system = flight(
        {"life": {"gamma": {"shape": 2, "scale": 4}}}, phases=phases, common_causes=causes
    )
    lasts, shares = stats.gamma(2, scale=4).sf([6, 2, 6]), np.array([0.75, 0.75, 0.25])
    first, second, cause = lasts**shares if split == "hazard" else 1 - shares * (1 - lasts)
    struck = cause if split == "hazard" else 1
    assert_values(
        simcore.exact(system, times=[2]),
        reliability=[cause * (1 - (1 - first) * (1 - second))],
        component_failures=[1 - first * struck, 1 - second * struck, 1 - cause],
    )


def test_modes_blocks_periods_and_the_cost_of_down_time():
    modes = {"leak": exponential(0.1), "crack": exponential(0.2)}
    system = system_of(
        components={"Pump": {"modes": modes}, "Valve": {"reliability": 0.9}},
        blocks={"Line": {"series": ["Pump", "Valve"]}},
        phases={"Fill": phase(1, "Line"), "Hold": phase(1, "Valve", ageing={"Pump": 0})},
        downtime_cost=7,
    )
    lasts = math.exp(-0.3)
    filling = (1 - lasts) / 0.3
    assert_values(
        simcore.exact(system, period=1),
        mode_failures=-np.expm1([-0.1, -0.2]),
        component_unavailability=[1 - (filling + lasts) / 2, 0.1],
        block_availability=[0.9 * (filling + lasts) / 2],
        period_availability=[0.9 * filling, 0.9],
        cost=7 * (2 - 0.9 * filling - 0.9),
    )


def test_repairs_that_no_phase_allows_change_nothing():
    held, keys = {"repairs": False}, {"repair": 1, "logistic_delay": 1, "crew": "fitters"}
    system = flight(exponential(0.1) | keys, held, held, crews={"fitters": 1})
    result = simcore.exact(system, times=[6])
    assert_values(result, unavailability=[(1 - math.exp(-0.6)) ** 2])


def test_stopped_ageing_leaves_only_the_first_failure():
    result = simcore.exact(flight(exponential(0.1), ages_while_system_down=False), times=[1, 6])
    assert set(result) == {"reliability", "unreliability", "mttf"}
    assert_values(result, reliability=math.exp(-0.2) * np.array([1, 1 - math.expm1(-0.5) ** 2]))


def votes_by_counting(shares, allowed):
    """That the failures by each time are at most those allowed. A row of shares for each unit."""
    counts = {(0,) * len(allowed): 1.0}
    for unit in shares:
        following = dict.fromkeys(counts, 0.0)
        for sums, probability in counts.items():
            for phase_lost, share in enumerate(np.diff([0, *unit, 1])):
                new = tuple(n + (at >= phase_lost) for at, n in enumerate(sums))
                if all(n <= most for n, most in zip(new, allowed, strict=True)):
                    following[new] = following.get(new, 0.0) + probability * share
        counts = following
    return sum(counts.values())


def test_forty_unlike_components_in_twelve_phases():
    random, ends = np.random.default_rng(1), np.arange(1, 13)
    scales, allowed = random.uniform(40, 90, (8, 5)), random.integers(1, 5, (8, 12))
    groups = [[f"U{group}{unit}" for unit in range(5)] for group in range(8)]
    components = {
        n: weibull(1.5, s) for n, s in zip(np.ravel(groups).tolist(), scales.flat, strict=True)
    }
    phases = {}
    for at, mosts in enumerate(allowed.T.tolist()):
        votes = [{"k_of_n": {"need": 5 - n, "of": of}} for n, of in zip(mosts, groups, strict=True)]
        phases[f"P{at}"] = phase(1, {"series": votes})
    system = system_of(components=components, phases=phases)
    failed = -np.expm1(-((ends / scales[..., None]) ** 1.5))
    expected = math.prod(map(votes_by_counting, failed, allowed))
    phased, _ = phased_system(system)
    _, found = phased.at_times(phased.first_failure, np.array([12.0]), mission=12)
    assert found == pytest.approx([expected], rel=1e-9)
    # A run's own check stops long before that work is done.
    assert "mttf" not in _solve(system, 12.0)


def test_two_hundred_like_components_are_counted():
    phases = {
        "Early": phase(1, {"k_of_n": {"need": 180, "of": ["U"]}}),
        "Late": phase(2, {"k_of_n": {"need": 150, "of": ["U"]}}),
    }
    system = system_of(components={"U": exponential(0.1) | {"count": 200}}, phases=phases)
    early = np.arange(21)
    late = stats.binom.cdf(50 - early, 200 - early, -math.expm1(-0.2))
    expected = stats.binom.pmf(early, 200, -math.expm1(-0.1)) @ late
    assert_values(simcore.exact(system, times=[3]), reliability=[expected])


def test_a_mission_of_many_passes_and_one_of_too_many():
    system = flight(weibull(2, 3000))

    def both(time):
        return math.exp(-2 * (time / 3000) ** 2)

    climbing = np.mean([integrate.quad(both, start, start + 1)[0] for start in range(0, 3000, 6)])
    found = value_of(simcore.exact(system, mission=3000).phase_availability)[0]
    assert found == pytest.approx(climbing, rel=1e-6)
    result = simcore.exact(system, mission=1e9, times=[3001])
    assert value_of(result.reliability)[1] == pytest.approx(both(3001), rel=1e-6)
    assert "the phase changes more than 50,000 times" in result.attrs["notes"]


def with_cruise(structure):
    return {"phases": {"Climb": phase(1, BOTH), "Cruise": phase(5, structure)}}


@pytest.mark.parametrize(
    ("engine", "fields", "cause"),
    [
        ({"repair": 1}, {}, "E.1 can be repaired in 'Climb'"),
        ({"preventive": {"age": 1}}, {}, "preventive work .* together with phases"),
        ({"inspection": {"every": 1, "duration": 0.1}}, {}, "inspections with a duration"),
        ({"capacity": 1}, {}, "capacities .* together with phases"),
        ({}, {"warm_up": 1}, "a warm-up .* together with phases"),
        ({}, with_cruise({"standby": {"of": ["E"]}}), "Cruise.* is a standby group"),
        ({}, with_cruise({"load_sharing": {"of": ["E"]}}), "Cruise.* shares a load"),
        ({}, with_cruise({"ride_through": {"of": BOTH, "time": 1}}), "ride-through"),
    ],
)
def test_what_is_out_of_reach_is_named(engine, fields, cause):
    with pytest.raises(ModelError, match=cause):
        simcore.exact(flight(exponential(0.1) | engine, **fields))
