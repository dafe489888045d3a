import numpy as np
import pytest
from scipy import stats

import simcore
from simcore.results.estimators import QUANTILES
from tests.support import assert_agrees, at_end, system_of, value_of


def simulate_unit(component, mission=100, **options):
    system = system_of(components={"U": component}, structure="U", mission=mission, time_unit="km")
    return simcore.simulate(system, seed=1, **options)


def test_every_variable_has_units_a_long_name_and_the_four_stats():
    result = simulate_unit({"life": {"exponential": {"mean": 50}}, "repair": 5})
    assert list(result.stat) == ["value", "se", "low", "high"]
    for name, variable in result.items():
        assert variable.attrs["long_name"]
        is_time = name in ("mttf", "mtbf", "mdt") or "downtime" in name or "outage_time" in name
        assert variable.attrs["units"] == ("km" if is_time else "1")


def test_intervals_keep_their_width_when_no_failure_is_seen():
    result = simulate_unit({"life": {"exponential": {"rate": 1e-15}}, "repair": 5}, histories=1000)
    most = 1 - 0.025 ** (1 / 1000)
    for name in ("unreliability", "unavailability", "mean_unavailability", "failures"):
        np.testing.assert_allclose(at_end(result[name]), [0, 0, 0, most])
    assert result.mtbf.sel(stat="low") == pytest.approx(2 * 1e5 / stats.chi2.ppf(0.975, 2))
    assert "No system failure was seen" in result.attrs["notes"]


@pytest.mark.parametrize("histories", [1, 2, 7])
def test_intervals_stay_in_range_with_very_few_histories(histories):
    component = {"life": {"exponential": {"mean": 80}}, "repair": {"exponential": {"mean": 90}}}
    for name, variable in simulate_unit(component, histories=histories).items():
        value, _, low, high = np.moveaxis(variable.to_numpy(), -1, 0)
        assert np.all(np.isnan(value) | ((low >= 0) & (low <= value) & (value <= high))), name
        assert "ability" not in name or np.all(high <= 1), name


def test_a_tiny_unavailability_keeps_its_digits():
    result = simulate_unit({"life": {"fixed": 0.5}, "repair": 2.0**-50}, mission=1 - 2.0**-20)
    assert value_of(result.mean_unavailability) == pytest.approx(2.0**-50, rel=1e-5, abs=0)


def test_quantiles_follow_the_closed_forms():
    life = {"life": {"exponential": {"mean": 40}}}
    levels = np.array(QUANTILES)
    downtime = np.maximum(100 + 40 * np.log(levels), 0)
    assert_agrees(simulate_unit(life).downtime_quantile, downtime, max_se=0.5)
    counts = simulate_unit(life | {"repair": 0}).failures_quantile
    np.testing.assert_array_equal(value_of(counts), stats.poisson(2.5).ppf(levels))


def test_mttf_is_infinite_where_the_system_may_never_fail_however_unlikely_that_is():
    parts = {"A": {"life": {"exponential": {"mean": 1}}}, "B": {"reliability": 1e-12}}
    system = system_of(components=parts, structure={"parallel": ["A", "B"]}, mission=1)
    assert value_of(simcore.simulate(system, seed=1).mttf) == np.inf


def test_mttf_is_unknown_with_a_note_where_carrying_on_is_much_work():
    parts = {"U": {"count": 3, "life": {"exponential": {"mean": 100}}, "repair": 1}}
    system = system_of(components=parts, structure={"parallel": ["U"]}, mission=100)
    result = simcore.simulate(system, seed=1)
    assert np.isnan(value_of(result.mttf))
    assert "until_failure=True" in result.attrs["notes"]


@pytest.mark.parametrize(
    ("life", "mean"),
    [
        ({"normal": {"mean": 10, "sd": 8}}, stats.truncnorm(-1.25, np.inf, 10, 8).mean()),
        (
            {"weibull": {"shape": 2, "scale": 100, "location": -20}},
            stats.weibull_min(2, -20, 100).expect(lambda t: t, lb=0),
        ),
    ],
)
def test_a_law_cut_at_zero_is_described_as_simulated(life, mean):
    result = simulate_unit({"life": life})
    assert_agrees(result.mttf, mean, max_se=0.2)
    assert f"mean is {mean:.7g}" in result.attrs["notes"]
