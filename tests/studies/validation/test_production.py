"""``validate`` on models with production, and the check of a run against exact values."""

import numpy as np
import pytest

import simcore
from simcore.results.trust import check_against_exact
from simcore.results.variables import VARIABLES
from simcore.studies.validation.bounds import ValidationRun
from tests.support import system_of, value_of

LIFE, REPAIR = {"exponential": {"mean": 5000}}, {"exponential": {"mean": 400}}
MODES = {"leak": {"life": LIFE, "output": 0.5, "costs": {"repair": 3}}, "break": {"life": LIFE}}
PLANT = {
    "mission": 17520,
    "demand": {"values": [100, 40], "step": 2000},
    "shortfall_cost": 0.1,
    "crews": {"Fitter": 1},
    "components": {
        "Pump": {"count": 2, "capacity": 60, "repair": REPAIR, "crew": "Fitter", "modes": MODES}
    },
    "blocks": {"Pumps": {"parallel": ["Pump"]}},
    "structure": "Pumps",
}


def test_every_exact_variable_of_a_plant_is_compared():
    check = simcore.validate(system_of(**PLANT), histories=20_000, seed=1, times=5)
    assert check.passed, check.verdict
    compared = {"production_availability", "lost_production", "output", "output_share", "crew_wait"}
    compared |= {"mode_failures", "block_availability", "period_production_availability"}
    assert compared <= set(check.quantity.values)


@pytest.mark.parametrize(("answer", "passes"), [("0.810412", True), ("0.812839", False)])
def test_a_known_production_availability_is_checked(answer, passes):
    first, second = (
        {
            "capacity": 1,
            "life": {"exponential": {"mean": mean}},
            "repair": {"exponential": {"mean": 10}},
        }
        for mean in (100, 50)
    )
    system = system_of(
        mission=2000,
        warm_up=1500,
        components={"A": first, "B": second},
        structure={"series": ["A", {"tank": {"name": "T", "volume": 20}}, "B"]},
        expected={"production_availability": float(answer)},
    )
    check = simcore.validate(system, histories=10_000, seed=1, times=2)
    assert bool(check.passed) == passes
    assert check.agrees.values.tolist() == [True, True, passes, passes]


def test_every_variable_of_a_plant_with_tanks_has_bounds_around_its_estimate():
    tanks = [
        {"tank": {"name": name, "volume": volume, "fill": 9}}
        for name, volume in [("T", 5e3), ("U", 9e3)]
    ]
    system = system_of(**PLANT | {"structure": {"series": ["Pumps", *tanks]}})
    result = simcore.simulate(system, histories=2_000, seed=1, times=3)
    new = [name for name in VARIABLES if name in result and name != "mttf"]
    assert {"tank_level", "production_quantile", "period_cost", "mode_lost_production"} <= set(new)
    for name in new:
        bounds, values = ValidationRun(system, result).bounds(name), value_of(result[name]).ravel()
        assert np.all((bounds.low <= values) & (values <= bounds.high)), name
    assert ValidationRun(system, result).bounds("tank_level").high.max() == 9e3


def test_a_plant_of_fixed_probabilities_needs_no_mission():
    components = {"A": {"count": 2, "reliability": 0.9, "capacity": 2}}
    system = system_of(demand=3, components=components, structure={"parallel": ["A"]})
    assert simcore.validate(system, histories=20_000, seed=1).passed


def test_lost_production_far_from_its_exact_value_is_not_trusted():
    estimates = {"lost_production": np.array([10.0, 0.1, 9.8, 10.2])}
    assert not list(check_against_exact(estimates, {"lost_production": (10.3, 1e-6)}, 0.95))
    assert list(check_against_exact(estimates, {"lost_production": (11.0, 1e-6)}, 0.95))
