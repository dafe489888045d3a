"""A run to a precision corrects its means by control variates, where they pay."""

import numpy as np
import pytest
import xarray as xr

import simcore
from simcore.reporting.result_tables import status_lines
from simcore.running.exact_check import without_exact_check
from tests.support import assert_agrees, on_event_kernel, se_of, system_of, value_of

WORN = {
    "life": {"weibull": {"shape": 1.6, "scale": 400}},
    "repair": {"lognormal": {"mu": 2, "sigma": 0.7}},
}
MOTOR = WORN | {"life": {"exponential": {"mean": 3000}}}
LISTED = {"life": {"empirical": [90, 300]}, "repair": 7}
LINE = {
    "mission": 1000,
    "components": {"Motor": MOTOR, "P": WORN | {"count": 2}},
    "structure": {"series": ["Motor", {"parallel": ["P"]}]},
}
STANDBY = {
    "mission": 1000,
    "crews": {"fitters": 1},
    "components": {
        "P": {
            "count": 3,
            "life": {"exponential": {"mean": 500}},
            "repair": {"exponential": {"mean": 10}},
            "crew": "fitters",
        }
    },
    "structure": {"standby": {"of": ["P"], "need": 2, "switch_success": 0.95}},
}
PRICED = WORN | {"costs": {"repair": 30}, "crew": "fitters"}
PLANT = {
    "mission": 1000,
    "demand": 100,
    "downtime_cost": 7,
    "shortfall_cost": 2,
    "crews": {"fitters": 2},
    "components": {
        "Pump": PRICED | {"count": 2, "capacity": 70, "logistic_delay": 2},
        "Drum": PRICED | {"capacity": 120},
    },
    "blocks": {"Pumps": {"parallel": ["Pump"]}},
    "structure": {"series": ["Pumps", "Drum"]},
}
KERNELS = {"cycle": lambda model: model, "event": on_event_kernel}


def capped(model, histories, **options):
    """So many histories, with control variates."""
    options = {"seed": 1, "times": 2, "precision": 1e-6} | options
    return simcore.simulate(system_of(**model), histories=histories, **options)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("model", [LINE, STANDBY], ids=["line", "standby"])
def test_estimates_agree_with_exact_values_within_far_smaller_errors(model, kernel):
    exact, model = simcore.exact(system_of(**model), times=2), KERNELS[kernel](model)
    result = capped(model, 40_000)
    plain = simcore.simulate(system_of(**model), histories=40_000, seed=1, times=2)
    for name in "mean_unavailability", "failures":
        assert_agrees(result[name], value_of(exact[name]), max_se=se_of(plain[name]) / 2)
    ratio = (se_of(plain.mean_unavailability) / se_of(result.mean_unavailability)) ** 2
    assert result.attrs["variance_ratio"] == pytest.approx(ratio)
    assert result.attrs["variance_reduction"] == "control variates"
    assert any("With control variates" in line for line in status_lines(result))
    xr.testing.assert_equal(result.reliability, plain.reliability)
    assert "variance_reduction" not in plain.attrs


def test_intervals_cover_the_exact_values():
    names, system = ["mean_unavailability", "failures", "mdt"], system_of(**LINE)
    exact = value_of(simcore.exact(system, times=2)[names].to_dataarray())
    options = {"histories": 12_000, "precision": 1e-6, "times": 2, "threads": 1}
    with without_exact_check():
        results = [simcore.simulate(system, seed=seed, **options) for seed in range(50)]
    assert all("variance_ratio" in result.attrs for result in results)
    value, se, low, high = np.array([one[names].to_dataarray() for one in results]).T
    exact = exact[:, None]
    # Under 43 of 50 has a probability of 0.3%, and so has a spread outside these bounds.
    assert (((low <= exact) & (exact <= high)).sum(axis=1) >= 43).all()
    assert (np.abs(((value - exact) / se).std(axis=1) - 1) < 0.3).all()


def test_figures_that_add_up_still_do():
    result = capped(PLANT, 4000, period=300)
    assert result.attrs["variance_ratio"] > 4
    value = result.sel(stat="value")
    down, lost = 1000 * value.mean_unavailability, value.lost_production
    sums = [
        (value.mean_availability + value.mean_unavailability, 1),
        (value.downtime_by_cause.sum(), down),
        (value.component_outage_time.sum(), down),
        (value.mdt * value.failures, down),
        (value.mtbf * value.failures, 1000 - down),
        (np.dot(1 - value.period_availability, [300, 300, 300, 100]), down),
        (value.period_failures.sum(), value.failures),
        (value.component_criticality.sum(), 1),
        (value.output_share.sum(), 1),
        (value.component_lost_production.sum(), lost),
        (value.lost_production_by_cause.sum(), lost),
        (value.block_lost_production.sum(), value.component_lost_production[:2].sum()),
        (value.production_availability, 1 - lost / 1e5),
        (value.cost_by_kind.sum(), value.cost),
        (value.period_cost.sum(), value.cost),
        (value.component_cost.sum() + 7 * down + 2 * lost, value.cost),
    ]
    np.testing.assert_allclose(*np.array(sums, float).T, rtol=1e-9)


def test_they_serve_the_cost_too():
    priced = LINE | {"components": {name: WORN | {"costs": {"repair": 30}} for name in "AB"}}
    result = capped(priced | {"structure": {"parallel": ["A", "B"]}}, 20_000, target="cost")
    exact = simcore.exact(system_of(**LINE), times=2).component_failures.sel(component="P.1")
    assert result.attrs["variance_ratio"] > 3
    assert_agrees(result.cost, 2 * 30 * value_of(exact), max_se=0.15)


def test_a_rare_failure_that_is_weighted_wrongly_is_allowed_for():
    """The spare transformer never ages, though its weight says that it runs."""
    trip = {"life": {"exponential": {"mean": 100}}, "repair": {"exponential": {"mean": 0.1}}}
    transformer = {"life": {"exponential": {"mean": 5e6}}, "repair": 400}
    phase = {"duration": 1000, "structure": {"series": ["Trip", "Spare"]}, "ageing": {"Spare": 0}}
    model = {"components": {"Trip": trip, "Spare": transformer}, "phases": {"Only": phase}}
    with without_exact_check():
        result = capped(model, 2000)
    expected = 0.01 / 10.01 * (1 - 1 / 10_010)
    assert result.mean_unavailability.sel(stat="low") < expected
    assert_agrees(result.mean_unavailability, expected, max_se=1e-4)


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (LINE, {"target": "unreliability"}),
        (LINE, {"histories": 500}),
        (LINE | {"structure": {"parallel": ["Motor", "P"]}}, {}),
        (LINE | {"components": {"U": LISTED}, "structure": "U"}, {}),
    ],
    ids=["a curve", "few histories", "no small cut set", "no hazard rate"],
)
@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
def test_where_they_cannot_serve_the_run_is_plain(model, options):
    options = {"histories": 20_000, "seed": 1, "times": 2} | options
    result = simcore.simulate(system_of(**model), precision=1e-6, **options)
    options.pop("target", None)
    assert result.attrs["variance_reduction"] == "none"
    xr.testing.assert_allclose(result, simcore.simulate(system_of(**model), **options), rtol=1e-9)


def test_the_pilot_keeps_those_that_pay():
    units = {name: WORN | {"crew": "fitters"} for name in "ABCD"}
    model = {"mission": 1000, "crews": {"fitters": 1}, "components": units}
    assert capped(model | {"structure": {"series": list(units)}}, 8000).attrs["variance_ratio"] > 3


def test_the_pilot_drops_those_that_do_not_pay():
    """Nearly all the variance is that of a delay, which no control follows."""
    unit = WORN | {"logistic_delay": {"lognormal": {"mu": 2, "sigma": 1.5}}}
    result = capped({"mission": 1000, "components": {"U": unit}, "structure": "U"}, 5000)
    assert result.attrs["variance_reduction"] == "none"


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_checkpoint_takes_them_up_and_drops_them(tmp_path, kernel):
    model, path = KERNELS[kernel](LINE), tmp_path / "run.nc"
    system, options = system_of(**model), {"seed": 1, "times": 2, "until_failure": True}
    simcore.simulate(system, histories=60_000, checkpoint=path, **options)
    mixed, fresh = (capped(model, 200_000, checkpoint=one, **options) for one in (path, None))
    exact = value_of(simcore.exact(system_of(**LINE), times=2).mean_unavailability)
    assert "had no control variates" in mixed.attrs["notes"]
    assert 1.5 < mixed.attrs["variance_ratio"] < fresh.attrs["variance_ratio"]
    assert_agrees(mixed.mean_unavailability, exact, max_se=1e-5)
    xr.testing.assert_allclose(
        simcore.simulate(system, histories=210_000, checkpoint=path, **options),
        simcore.simulate(system, histories=210_000, **options),
        rtol=1e-12,
    )
