"""Production, modes, warm-up and age against answers from closed forms, paper or a peer."""

import math
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy import stats

import simcore
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.selection import compile_model
from tests.support import assert_agrees, at_end, rounding_of, system_of, value_of

ROOT = Path(__file__).parents[2]
CASES = YAML(typ="safe").load(ROOT / "tests" / "cases" / "production.yaml")
HISTORIES = 40_000
UNIT = {"life": {"exponential": {"mean": 100}}, "repair": {"exponential": {"mean": 25}}}


def pair(**fields):
    components = {"T": UNIT | {"capacity": 50, "count": 2}}
    return system_of(
        **{"mission": 1000, "components": components, "structure": {"parallel": ["T"]}} | fields
    )


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case_gives_its_known_answers(case):
    is_rare = "mean_unavailability" in case["expect"]
    histories = 20 * HISTORIES if is_rare else HISTORIES
    result = simcore.simulate(system_of(**case["model"]), histories=histories, seed=1)
    for variable, answer in case["expect"].items():
        value, se = (answer["value"], answer["se"]) if isinstance(answer, dict) else (answer, 0.0)
        max_se = value / 100 if is_rare or variable == "failures" else 0.5 / histories**0.5
        estimate, rounding = at_end(result[variable]), rounding_of(value)
        assert_agrees(estimate, value, expected_se=se, max_se=max_se, rounding=rounding)


def test_after_a_warm_up_two_trains_follow_the_binomial_law():
    result = simcore.simulate(pair(warm_up=500), histories=HISTORIES, seed=1, times=3, period=400)
    shares = np.zeros(11)
    shares[[0, 5, 10]] = 0.04, 0.32, 0.64
    assert_agrees(result.output_share, shares, max_se=1e-3)
    assert_agrees(result.output, 80, max_se=0.2)
    assert_agrees(result.component_lost_production, 10_000, max_se=20)
    assert_agrees(result.period_production_availability, 0.8, max_se=1e-3)
    # Both run for 64% of the time, and 36% of the histories are short at time zero.
    assert_agrees(result.period_failures, [0.36 + 5.12, 5.12, 2.56], max_se=0.02)


def test_what_is_demanded_above_the_design_is_lost_through_no_component():
    result = simcore.simulate(pair(warm_up=500, demand=130), histories=HISTORIES, seed=1)
    assert_agrees(result.lost_production, 50_000, max_se=30)
    assert value_of(result.lost_production_by_cause.sel(cause="demand")) == pytest.approx(30_000)
    assert_agrees(result.component_lost_production, 10_000, max_se=20)


def test_lost_production_has_its_price():
    result = simcore.simulate(pair(warm_up=500, shortfall_cost=3), histories=HISTORIES, seed=1)
    assert_agrees(result.cost, 60_000, max_se=90)
    assert_agrees(result.cost_by_kind.sel(kind="shortfall"), 60_000, max_se=90)


def test_p90_is_the_production_that_nine_histories_in_ten_exceed():
    unit = {"life": {"uniform": {"low": 0, "high": 1000}}, "capacity": 7}
    system = system_of(mission=1000, components={"U": unit}, structure="U")
    quantiles = simcore.simulate(system, histories=HISTORIES, seed=1).production_quantile
    assert_agrees(quantiles, quantiles["quantile"].values, max_se=0.004)


LIVES = {
    "lognormal": ({"lognormal": {"mu": 6, "sigma": 0.5}}, stats.lognorm(0.5, scale=math.exp(6))),
    "gamma": ({"gamma": {"shape": 3, "scale": 100}}, stats.gamma(3, scale=100)),
    "uniform": ({"uniform": {"low": 100, "high": 700}}, stats.uniform(100, 600)),
    "scipy": (stats.fisk(4, scale=300), stats.fisk(4, scale=300)),
}


@pytest.mark.parametrize(("life", "law"), LIVES.values(), ids=LIVES)
def test_an_aged_unit_has_the_conditional_law(life, law):
    system = system_of(mission=200, components={"U": {"life": life, "age": 400}}, structure="U")
    result = simcore.simulate(system, histories=HISTORIES, seed=1, times=5)
    assert_agrees(result.reliability, law.sf(400 + result.time) / law.sf(400), max_se=0.003)


def test_a_common_cause_takes_its_share_of_an_aged_hazard():
    life, law = LIVES["gamma"]
    system = system_of(
        mission=200,
        components={"U": {"life": life, "age": 400, "count": 2}},
        structure={"series": ["U"]},
        common_causes={"Both": {"of": ["U"], "beta": 0.3}},
    )
    result = simcore.simulate(system, histories=HISTORIES, seed=1, times=5)
    survives = law.sf(400 + result.time) / law.sf(400)
    assert_agrees(result.reliability, survives**1.7, max_se=0.003)


def events_in_a_history(system):
    compiled = compile_model(system, system.mission, np.array([system.mission]))
    return compiled.run(Job(1, Signals()), range(100)).events / 100


def test_steps_that_are_met_are_no_events():
    steps = {"values": 10 + np.sin(np.arange(10_000)), "step": 0.1}
    # Steps count only while both trains are down, which is 4% of the time.
    assert events_in_a_history(pair(demand=steps)) < events_in_a_history(pair()) + 500


@pytest.mark.parametrize(("step", "cause"), [(1e-6, "events"), (1e-30, "repeats")])
def test_a_demand_of_too_many_steps_is_refused_by_name(step, cause):
    system = pair(demand={"values": [200, 300] * 10, "step": step})
    with pytest.raises(simcore.ModelError, match=rf"^demand: .*{cause}"):
        simcore.simulate(system, histories=1, seed=1)


def test_a_block_is_held_against_a_quick_demand_by_whole_cycles():
    system = system_of(
        mission=1000,
        warm_up=500,
        demand={"values": [40, 80], "step": 1e-5},
        components={"T": UNIT | {"capacity": 50, "count": 2}, "Reserve": {"reliability": 1}},
        blocks={"Trains": {"parallel": ["T"]}},
        structure={"parallel": ["Trains", "Reserve"]},
    )
    result = simcore.simulate(system, histories=10_000, seed=1)
    assert_agrees(result.block_availability, 0.64 + 0.32 / 2, max_se=1e-3)


def test_a_history_is_carried_on_to_a_failure_that_is_very_far_off():
    unit = {"life": {"fixed": 1e30}, "capacity": 3}
    system = pair(demand={"values": [1, 2], "step": 1}, components={"T": unit}, structure="T")
    result = simcore.simulate(system, histories=2, seed=1, until_failure=True)
    assert value_of(result.mttf) == pytest.approx(1e30)


def test_a_plant_that_always_meets_a_repeating_demand_is_not_carried_on_for_ever():
    system = system_of(
        mission=100,
        demand={"values": [2, 12], "step": 1},
        components={"Source": {"reliability": 1, "capacity": 10}},
        structure={"series": ["Source", {"tank": {"name": "Store", "volume": 5}}]},
    )
    result = simcore.simulate(system, histories=100, seed=1)
    assert value_of(result.production_availability) == 1
    assert not np.isfinite(value_of(result.mttf))


@pytest.mark.parametrize(
    ("unit", "mission", "period", "count"),
    [
        ("h", 8760, None, 0),
        ("h", 20_000, None, 3),
        ("d", 730, None, 2),
        (None, 17_520, None, 2),
        (None, 20_000, None, 0),
        ("km", 17_520, None, 0),
        ("km", 1, 0.1, 10),
    ],
)
def test_periods_are_years_unless_a_length_is_given(unit, mission, period, count):
    system = pair(time_unit=unit, mission=mission)
    result = simcore.simulate(system, histories=10, seed=1, period=period)
    assert result.sizes.get("period", 0) == count


@pytest.mark.parametrize("period", [0, -1, "year", 1e-3])
def test_a_bad_period_is_refused(period):
    with pytest.raises(simcore.ModelError, match=r"^period: "):
        simcore.simulate(pair(), histories=1, period=period)


@pytest.fixture(scope="module")
def plant():
    return simcore.load(ROOT / "models" / "process_plant.yaml")


def test_a_run_to_a_precision_aims_at_the_production_lost(plant):
    result = simcore.simulate(plant, precision=0.005, seed=1)
    value, _, low, high = result.lost_production.values
    assert result.attrs["target"] == "lost_production"
    assert (high - low) / 2 <= 0.005 * value


def test_a_checkpoint_resumes_to_the_same_bits(plant, tmp_path):
    options = {"seed": 1, "checkpoint": tmp_path / "run.nc"}
    simcore.simulate(plant, histories=3000, **options)
    resumed = simcore.simulate(plant, histories=8000, **options)
    assert resumed.equals(simcore.simulate(plant, histories=8000, seed=1, threads=1))


def test_a_comparison_gives_the_paired_gain_in_production():
    three = pair(warm_up=500, demand=100).model_copy(
        update={"components": {"T": UNIT | {"capacity": 50, "count": 3}}}
    )
    result = simcore.compare(
        {"two": pair(warm_up=500), "three": three}, histories=HISTORIES, seed=1
    )
    # With three, half is lost while two are down, and all of it while three are.
    gain = 0.2 - 0.096 / 2 - 0.008
    assert_agrees(result.production_availability_difference.sel(design="three"), gain, max_se=3e-4)


@pytest.mark.parametrize(
    "life",
    [
        {"weibull": {"shape": 2, "scale": 10}},
        {"lognormal": {"mean": 10, "sd": 1}},
        {"normal": {"mean": 10, "sd": 1}},
        {"gamma": {"shape": 3, "scale": 3}},
    ],
)
def test_an_age_in_hours_beside_a_life_in_years_is_refused(life):
    simcore.Component(life=life, age=30)
    with pytest.raises(simcore.ModelError, match=r"^age: no life lasts beyond"):
        simcore.Component(life=life, age=3 * 8760)
