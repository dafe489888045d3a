"""Exact production, against known answers, closed forms and the simulator."""

import math
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from ruamel.yaml import YAML
from scipy import integrate

import simcore
from tests.solvers.exact.random_production import random_plant
from tests.support import at_end, rounding_of, system_of, value_of

TESTS = Path(__file__).parents[2]
CASES = {case["name"]: case for case in YAML(typ="safe").load(TESTS / "cases" / "production.yaml")}
REFUSED = {"a tank covers": "the tank Day tank", "two of three pumps": "not exponential"}
LINE = CASES["two machines and a buffer, closed form"]["model"]


def exponential(mean):
    return {"exponential": {"mean": mean}}


UNIT = {"capacity": 50, "life": exponential(10), "repair": exponential(2)}


def down_at(time):
    return (1 - math.exp(-0.6 * time)) / 6


def assert_agrees_with_simulation(system, seed, **options):
    """Within five standard errors. Returns the names of the variables compared."""
    known = simcore.exact(system, times=4, **options)
    level = math.erf(5 / math.sqrt(2))
    run = simcore.simulate(
        system, histories=20_000, seed=seed, times=4, confidence=level, **options
    )
    assert run.availability.sel(stat="se").max() < 0.004
    for name in known.keys() & run.keys():
        value, low, high = value_of(known[name]), run[name][..., 2], run[name][..., 3]
        slack = 1 + known[name].tolerance
        outside = (value * slack + 1e-9 < low) | (value > high * slack + 1e-9)
        assert not outside.any(), f"{name}: {value} against\n{run[name].values}"
    return known.keys() & run.keys()


@pytest.mark.parametrize("name", CASES)
def test_a_case_gives_its_known_answers_or_is_declined_by_name(name):
    system = system_of(**CASES[name]["model"])
    if cause := next((cause for start, cause in REFUSED.items() if name.startswith(start)), None):
        with pytest.raises(simcore.ModelError, match=f"{cause}.*Use simulate"):
            simcore.exact(system)
        return
    result = simcore.exact(system)
    for variable, expected in CASES[name]["expect"].items():
        allowed = rounding_of(expected) + 1e-9 * expected
        assert abs(value_of(at_end(result[variable])) - expected) <= allowed, variable


def test_the_reliability_test_system_of_1979():
    result = simcore.exact(simcore.load(TESTS.parent / "models" / "rts79.yaml"))
    assert value_of(result.mean_unavailability) * 8736 == pytest.approx(9.3941755, rel=1e-7)
    assert value_of(result.lost_production) == pytest.approx(1176.298, abs=5e-4)
    assert value_of(result.failures) == pytest.approx(2.019675, abs=5e-7)


@pytest.mark.parametrize("warm_up", [0, 1.5])
def test_a_stepped_demand_on_one_unit(warm_up):
    """It is 40 until 2, nothing until 3, 80 until 4, and 40 again until the mission's end at 6."""
    demand = {"steps": [[0, 40], [2, 0], [3, 80]], "repeat": 4}
    keys = {"demand": demand, "warm_up": warm_up, "shortfall_cost": 3, "downtime_cost": 7}
    system = system_of(mission=6, components={"U": UNIT}, structure="U", **keys)
    result = simcore.exact(system, times=[2, 3], period=3)

    def down(start, end):
        return integrate.quad(down_at, start + warm_up, end + warm_up)[0]

    lost = [40 * down(0, 2), 30 + 50 * down(3, 4) + 40 * down(4, 6)]
    short = down(0, 2) + 1 + down(4, 6)
    # At time zero, by a failure under the demand of 40, and surely at the step to 80.
    begun = [down_at(warm_up) + (2 - down(0, 2)) / 10, 1 + (2 - down(4, 6)) / 10]
    outputs = [40 * (1 - down_at(warm_up)), 0, 50 * (1 - down_at(3 + warm_up))]
    expected = {
        "lost_production": sum(lost),
        "period_production_availability": [1 - lost[0] / 80, 1 - lost[1] / 160],
        "mean_unavailability": short / 6,
        "period_failures": begun,
        "output": [*outputs, 40 * (1 - down_at(6 + warm_up))],
        "cost_by_kind": [0, 0, 0, 7 * short, 3 * sum(lost)],
    }
    for name, values in expected.items():
        assert_allclose(value_of(result[name]), values, rtol=1e-8, err_msg=name)
    assert value_of(result.output_share.sel(level=0.6)) == pytest.approx((1 - down(3, 4)) / 6)


def test_a_supply_with_no_capacity_can_feed_several_trains():
    components = {"U": {"count": 2, "capacity": 50, "reliability": 0.9}, "P": {"reliability": 0.8}}
    trains = [{"series": [f"U.{number}", "P"]} for number in (1, 2)]
    result = simcore.exact(system_of(components=components, structure={"parallel": trains}))
    assert value_of(result.production_availability) == pytest.approx(0.72)
    assert value_of(result.availability) == pytest.approx(0.8 * 0.81)
    assert "lost_production" not in result


def test_too_many_shared_components_are_declined():
    components = {"U": UNIT | {"count": 2}, "P": {"count": 11, "reliability": 0.8}}
    trains = [{"series": [f"U.{number}", "P"]} for number in (1, 2)]
    with pytest.raises(simcore.ModelError, match="11 components or blocks stand in several places"):
        simcore.exact(system_of(mission=1, components=components, structure={"parallel": trains}))


def test_hot_standby_of_equal_units_takes_any_law_and_passes_only_what_runs():
    unit = {"count": 3, "capacity": 50, "life": {"weibull": {"shape": 2, "scale": 1}}}
    group = {"standby": {"of": ["U"], "need": 2, "dormancy": 1}}
    result = simcore.exact(
        system_of(mission=1, demand=150, components={"U": unit}, structure=group)
    )
    up = math.exp(-1)
    assert value_of(at_end(result.output)) == pytest.approx(50 * (3 * up - up**3))


def test_falls_that_never_begin_a_shortfall_count_for_nothing():
    derated = {"life": exponential(3), "repair": exponential(1), "output_in_repair": 0.5}
    modes = {"x": derated, "y": {"life": exponential(2), "output": 0.4}}
    small, large = {"count": 2, "capacity": 7, "modes": modes}, {"capacity": 50, "reliability": 0.8}
    keys = {"components": {"S": small, "L": large}, "structure": {"parallel": ["S", "L"]}}
    result = simcore.exact(system_of(mission=3, demand=40, **keys))
    assert value_of(result.failures) == pytest.approx(0.2)


def test_events_that_coincide_leave_the_count_of_shortfalls_out():
    unit = {"capacity": 50, "life": {"fixed": 2}, "repair": exponential(1)}
    demand = {"values": [40, 0], "step": 2}
    result = simcore.exact(
        system_of(mission=3, demand=demand, components={"U": unit}, structure="U")
    )
    assert "failures" not in result
    assert "coincide, or with a step of demand" in result.attrs["notes"]


def test_a_buffer_needs_a_warm_up_and_says_what_it_leaves_out():
    with pytest.raises(simcore.ModelError, match=r"long run.* 0\.810412\. .*'warm_up'"):
        simcore.exact(system_of(**LINE | {"warm_up": 100}))
    priced = simcore.exact(system_of(**LINE, shortfall_cost=1))
    assert set(priced) == {"production_availability", "lost_production"}
    assert "No exact availability, failures, cost" in priced.attrs["notes"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"demand": {"values": [1, 0.5], "step": 9}}, "a demand that changes"),
        (
            {"structure": {"series": ["A", {"tank": {"name": "T", "volume": 5, "fill": 1}}, "B"]}},
            "'fill'",
        ),
        ({"components": {"A": UNIT | {"repair": 2}, "B": UNIT}}, "exponential life and repair"),
        ({"components": {"A": UNIT | {"logistic_delay": 2}, "B": UNIT}}, "logistic delays"),
        ({"components": {"A": UNIT | {"count": 2}, "B": UNIT}}, "one component on each side"),
    ],
)
def test_any_other_tank_is_declined_by_name(changes, cause):
    with pytest.raises(simcore.ModelError, match=cause):
        simcore.exact(system_of(**LINE | changes))


@pytest.mark.parametrize("study", [simcore.cut_sets, simcore.importance])
def test_cut_sets_and_importance_decline_a_tank_by_name(study):
    with pytest.raises(simcore.ModelError, match=r"tanks \(structure\.series\[1\]\.tank\)"):
        study(system_of(**LINE))


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
@pytest.mark.parametrize("seed", [*range(12), 355, 383, 458])
def test_a_random_plant_agrees_with_simulation(seed):
    """In the last three, a crew goes on to a repair that starts or stops a standby unit."""
    compared = assert_agrees_with_simulation(random_plant(seed), seed, period=1.4)
    assert {"availability", "failures", "period_failures", "component_unavailability"} <= compared


@pytest.mark.parametrize("in_repair", [0, 0.8])
def test_a_delayed_mode_with_an_age_and_a_common_cause_agrees_with_simulation(in_repair):
    leak = {"life": {"weibull": {"shape": 2, "scale": 2}}, "logistic_delay": 0.7, "repair": 0.4}
    modes = {"leak": leak | {"output": 0.5, "output_in_repair": in_repair}}
    system = system_of(
        mission=3,
        warm_up=0.5,
        demand={"values": [60, 95], "step": 0.77},
        components={"U": {"count": 2, "capacity": 50, "age": 1, "modes": modes}},
        structure={"parallel": ["U"]},
        common_causes={"Both": {"of": ["U/leak"], "beta": 0.3, "split": "probability"}},
    )
    assert {"failures", "output_share", "mode_failures"} <= assert_agrees_with_simulation(system, 1)
