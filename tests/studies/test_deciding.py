"""``compare``, ``sweep`` and the paths that they take."""

import numpy as np
import pytest

import simcore
from simcore.model.changes import changed
from tests.support import assert_agrees, system_of, value_of

EXPONENTIAL = {"life": {"exponential": {"mean": 100}}, "repair": {"exponential": {"mean": 10}}}
PLANT = system_of(
    mission=500,
    crews={"fitters": 1},
    components={"Pump": EXPONENTIAL | {"count": 3, "crew": "fitters"}, "Valve v1.2": EXPONENTIAL},
    structure={"series": [{"standby": {"of": ["Pump"], "need": 2}}, "Valve v1.2"]},
)
STAFFED = changed(PLANT, {"crews.fitters": 2})


def test_paired_differences_agree_with_the_chains_and_beat_independent_runs():
    result = simcore.compare({"one": PLANT, "two": STAFFED}, histories=40_000, seed=1)
    before, after = simcore.exact(PLANT), simcore.exact(STAFFED)
    for name in ("mean_availability", "failures", "mtbf", "mdt"):
        independent = np.hypot(*result[name].sel(stat="se").values)
        gap = result[f"{name}_difference"].sel(design="two")
        assert_agrees(gap, value_of(after[name]) - value_of(before[name]), max_se=independent / 1.5)
    assert "mean_availability" not in result.attrs["notes"]


def test_paired_intervals_cover():
    truth = value_of(simcore.exact(STAFFED).failures) - value_of(simcore.exact(PLANT).failures)
    covered = 0
    for seed in range(40):
        result = simcore.compare({"one": PLANT, "two": STAFFED}, histories=30, seed=seed, times=2)
        low, high = result.failures_difference.sel(design="two", stat=["low", "high"]).values
        covered += low <= truth <= high
    assert covered >= 34  # three standard errors under 95% of 40


def test_a_run_says_when_it_cannot_tell_designs_apart():
    result = simcore.compare({"a": PLANT, "b": PLANT}, histories=100, seed=1)
    value, _, low, high = result.mean_availability_difference.sel(design="b").values
    assert low < value == 0 < high
    assert "cannot tell b from a in mean_availability" in result.attrs["notes"]


def test_components_are_matched_by_name_and_missing_ones_are_nan():
    larger = changed(PLANT, {"components.Pump.count": 4})
    failures = simcore.compare(
        {"three": PLANT, "four": larger}, histories=50, seed=1
    ).component_failures
    assert np.isnan(failures.sel(design="three", component="Pump.4")).all()
    valves = value_of(failures.sel(component="Valve v1.2"))
    assert valves[0] == valves[1]


def test_designs_with_different_missions_are_refused():
    with pytest.raises(simcore.ModelError, match="the missions differ"):
        simcore.compare({"a": PLANT, "b": changed(PLANT, {"mission": 9})})


def test_each_point_of_a_sweep_is_the_run_of_that_model():
    need = "structure.series[0].standby.need"
    result = simcore.sweep(
        PLANT, {"crews.fitters": [1, 2], need: np.arange(1, 3)}, histories=200, seed=1
    )
    assert result.failures.dims == ("crews.fitters", need, "stat")
    alone = simcore.simulate(STAFFED, histories=200, seed=1)
    np.testing.assert_array_equal(
        result.failures.sel({"crews.fitters": 2, need: 2}), alone.failures
    )


def test_a_sweep_finds_the_shot_blasters_best_age():
    life = simcore.Weibull(shape=1.4, scale=770)
    best = simcore.best_replacement(life, planned_cost=1, failure_cost=3.8)
    blaster = {
        "life": life,
        "repair": 0,
        "preventive": {"age": 1},
        "costs": {"repair": 3.8, "preventive": 1},
    }
    system = system_of(mission=876_000, components={"Blaster": blaster}, structure="Blaster")
    path, ages = "components.Blaster.preventive.age", [500, 650, 820, 1000, 1250]
    cost = simcore.sweep(system, {path: ages}, histories=2_000, seed=1).cost
    assert cost.sel(stat="value").idxmin() == min(ages, key=lambda age: abs(age - best.age))
    # A mission starts new, which saves less than the price of one failure.
    assert_agrees(cost.sel({path: 820}), best.cost_rate * 876_000, max_se=3, rounding=3.8)


@pytest.mark.parametrize(
    "path",
    [
        'components."Valve v1.2".repair',
        "components['Valve v1.2'].repair",
        "components.'Valve v1.2'.repair",
    ],
)
def test_a_quoted_name_may_hold_a_dot(path):
    assert changed(PLANT, {path: 3}).components["Valve v1.2"].repair == simcore.Fixed(3)


@pytest.mark.parametrize("index", ["[0]", ".0", "[-2]"])
def test_a_path_reaches_into_lists_and_sets_what_was_left_out(index):
    system = changed(PLANT, {f"structure.series{index}.standby.dormancy": 0.5})
    assert system.structure.of[0].dormancy == 0.5


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("components.Pmup.repair", 1, "Did you mean 'Pump'"),
        ("crews.fiters", 2, "Did you mean 'fitters'"),
        ("components.Pump.life.weibull.shape", 2, "is written as exponential"),
        ("components.Pump.life.exponential.mean", -1, "must be above 0"),
        ("components.Pump.repiar", 1, "Did you mean 'repair'"),
        ("structure.series[2]", "Pump", "indices go from 0 to 1"),
        ("mission.length", 1, "has no 'length'"),
        ("crews..fitters", 1, "cannot read the path"),
    ],
)
def test_a_wrong_path_or_value_is_named_before_any_run(path, value, message):
    with pytest.raises(simcore.ModelError, match=message):
        simcore.sweep(PLANT, {path: [value]}, histories=10**12)
