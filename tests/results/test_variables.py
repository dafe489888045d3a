"""The declarations of the variables, and what follows from one alone."""

import numpy as np
import pytest

import simcore
from simcore.model import expected
from simcore.results import estimators as by
from simcore.results.variables import DIMENSIONS, TIME, VARIABLES, Variable
from simcore.studies.validation.bounds import ValidationRun
from tests.support import assert_agrees, system_of

PUMP = {
    "count": 2,
    "capacity": 1,
    "modes": {"wear": {"life": {"exponential": {"mean": 50}}}},
    "repair": {"exponential": {"mean": 5}},
}
LINE = {"series": ["Pumps", {"tank": {"name": "Sump", "volume": 1}}]}
PLANT = system_of(
    mission=100,
    crews={"fitters": 1},
    spares={"seals": {"stock": 1, "lead_time": 10}},
    components={"Pump": PUMP | {"crew": "fitters", "spare": "seals", "costs": {"repair": 10}}},
    demand=1,
    blocks={"Pumps": {"parallel": ["Pump"]}},
    phases={"Run": {"duration": 100, "structure": LINE}},
)


@pytest.fixture(scope="module")
def result():
    return simcore.simulate(PLANT, histories=2_000, seed=1, period=50)


def test_a_model_may_expect_just_the_variables_of_the_whole_system():
    declared = [name for name, variable in VARIABLES.items() if variable.is_of_system]
    assert list(expected.VARIABLES) == declared


def test_declarations_refer_only_to_what_is_declared():
    for name, variable in VARIABLES.items():
        assert variable.dimension in (None, *DIMENSIONS)
        assert variable.complement is None or VARIABLES[variable.complement].complement == name
        assert variable.mean_of is None or VARIABLES[variable.mean_of].dimension == "time"


def test_a_model_with_everything_has_every_variable_that_has_an_estimator(result):
    assert list(result) == [name for name, variable in VARIABLES.items() if variable.estimator]


def test_intervals_stay_in_the_declared_range(result):
    for name, estimate in result.sel(stat=["value", "low", "high"]).items():
        assert np.nanmin(estimate) >= 0
        assert np.nanmax(estimate) <= VARIABLES[name].quantity.most


def test_validation_can_bound_every_variable_that_a_model_may_expect(result):
    for name in set(expected.VARIABLES) & set(result):
        bounds = ValidationRun(PLANT, result).bounds(name)
        assert np.all((bounds.low <= bounds.value) & (bounds.value <= bounds.high))


def test_one_declaration_adds_a_variable_to_results_and_comparisons(monkeypatch):
    monkeypatch.setitem(VARIABLES, "uptime", Variable("up time", TIME, by.MeanTime("system.up")))

    def unit(mean):
        life = {"exponential": {"mean": mean}}
        return system_of(
            mission=100, time_unit="h", components={"U": {"life": life}}, structure="U"
        )

    compared = simcore.compare({"a": unit(50), "b": unit(200)}, histories=20_000, seed=1)
    a, b = (mean * -np.expm1(-100 / mean) for mean in (50, 200))
    assert compared.uptime.attrs == {"long_name": "up time", "units": "h"}
    assert_agrees(compared.uptime.sel(design="a"), a, standard_errors=4, max_se=0.3)
    assert_agrees(compared.uptime_difference.sel(design="b"), b - a, standard_errors=4, max_se=0.3)
