"""``validate`` on models with shutdowns, shifts, checks and phases."""

import numpy as np
import pytest

import simcore
from simcore.studies.validation.bounds import ValidationRun
from tests.support import system_of, value_of

pytestmark = pytest.mark.filterwarnings("ignore::simcore.ModelWarning")

LIFE = {"exponential": {"mean": 100}}
OPTIONS = {"seed": 1, "times": 2, "threads": 1}


def test_the_variables_of_operations_have_bounds_beyond_their_intervals():
    pump = {"count": 2, "capacity": 1, "life": LIFE, "repair": 3, "crew": "day"}
    pump |= {"preventive": {"check_every": 9, "warning": 5}, "costs": {"inspection": 1}}
    pumps = {"duration": 30, "structure": {"parallel": ["Pump"]}}
    system = system_of(
        mission=200,
        components={"Pump": pump},
        crews={"day": {"shifts": {"every": 24, "windows": [[8, 16]]}}},
        phases={"Peak": pumps, "Base": pumps | {"demand": 1}},
        shutdowns={"Stop": {"every": 70, "duration": 4, "cost": 50}},
    )
    result = simcore.simulate(system, histories=500, **OPTIONS)
    shares = "phase_availability", "phase_production_availability", "crew_utilisation"
    for name in *shares, "phase_failures", "cost", "cost_by_kind", "mdt":
        bounds = ValidationRun(system, result).bounds(name)
        _, _, low, high = result[name].to_numpy().T
        assert np.all((bounds.low <= low) & (high <= bounds.high)), name
        assert name not in shares or np.all(bounds.high - bounds.low < 0.1), name
    assert value_of(result.cost_by_kind.sel(kind="shutdown")) == 100


@pytest.mark.parametrize(("mdt", "passes"), [(2.0, True), (2.5, False)])
def test_planned_down_time_is_no_part_of_mdt(mdt, passes):
    system = system_of(
        mission=1000,
        components={"U": {"life": LIFE, "repair": 2}},
        structure="U",
        shutdowns={"Stop": {"first": 0, "duration": 100}},
    )
    check = simcore.validate(system, formulas={"mdt": mdt}, histories=20_000, **OPTIONS)
    assert bool(check.passed) == passes


def test_the_dates_of_a_calendar_count_in_the_size_of_a_run(monkeypatch):
    monkeypatch.setattr("simcore.studies.validation.study._EVENTS", 2e6)
    stop = {"every": 1, "duration": 0.25, "first": 0}
    components = {"U": {"life": {"exponential": {"rate": 0}}}}
    system = system_of(mission=500, components=components, structure="U", shutdowns={"Stop": stop})
    check = simcore.validate(system, formulas={"mean_availability": 0.75}, **OPTIONS)
    assert check.passed
    assert check.attrs["histories"] == 2000
