from pathlib import Path

import pandas as pd
import pytest

import simcore

LOGS = Path(__file__).parents[2] / "cases" / "logs"


def values(data, **options):
    return simcore.indicators(data, **options).sel(stat="value")


def one_period(start, end, failures):
    return pd.DataFrame({"start": [start], "end": [end], "failures": [failures]})


def test_press():
    found = values(LOGS / "presse.csv")
    names = ("failures", "mtbf", "mttr", "repair_rate", "availability")
    expected = [10, 41.2, 5.8, 0.172414, 0.876596]
    assert [found[name].item() for name in names] == pytest.approx(expected, abs=5e-7)


def test_pump():
    found = simcore.indicators(LOGS / "pompe.csv", start="06/01/2025 06:00", end="26/02/2026 22:00")
    assert found.mtbf.values[[0, 2, 3]] == pytest.approx([1419.21, 755.58, 3023.91], abs=0.005)
    assert found.mtbf_lower_bound.values[0] == pytest.approx(843.99, abs=0.005)
    assert found.mtbf.units == "h"


def test_no_failure():
    found = values(pd.DataFrame({"time": [1000], "state": ["S"]}))
    assert found.mtbf_lower_bound.item() == pytest.approx(434.29, abs=0.005)
    assert found.failure_rate == 0


def test_periods():
    sixth = values(LOGS / "periods.csv").sel(period=6)
    assert sixth.mtbf.item() == pytest.approx(1186.99, abs=0.005)
    shares = [sixth[n].item() for n in ("failure_share", "reliability", "conditional_failure")]
    assert shares == pytest.approx([25 / 98, 32 / 98, 25 / 57])


def test_repaired_vehicles():
    found = values(one_period(80_000, 90_000, 41), units=70, replaced=True)
    rates = [found.hazard_with_replacement.item(), found.failure_rate.item()]
    assert rates == pytest.approx([5.857e-5] * 2, rel=1e-4)


def test_valves_not_replaced():
    assert values(one_period(50, 60, 6), units=33).hazard.item() == pytest.approx(0.01818, abs=5e-6)


def test_each_machine_on_its_own():
    found = values(pd.DataFrame({"machine": list("ABAA"), "TBF": [10, 7, 20, 60]}))
    assert found.mtbf.to_series().to_dict() == {"A": 30, "B": 7}


def test_kinds_of_stop():
    stops = pd.DataFrame(
        {
            "stop": ["2025-01-02 00:00", "2025-01-04 00:00", "2025-01-06 00:00"],
            "restart": ["2025-01-02 05:00", "2025-01-04 06:00", "2025-01-06 09:00"],
            "kind": ["failure", "maintenance", "logistics"],
        }
    )
    found = values(stops, start="2025-01-01 00:00", end="2025-01-17 16:00")
    assert found.operational_availability.item() == pytest.approx(0.95)
    assert found.intrinsic_availability.item() == pytest.approx(380 / 391)


@pytest.mark.parametrize(
    "options",
    [{"confidence": 90}, {"classes": "rice"}, {"classes": 0}, {"units": 5}, {"replaced": True}],
)
def test_bad_options_are_named(options):
    with pytest.raises(simcore.ModelError, match=next(iter(options))):
        simcore.indicators([10, 20, 30], **options)


def test_late_entry_counts_only_the_time_under_observation():
    lives = {"entry": [0, 5, 12], "time": [10, 20, 30], "event": [1, 1, 0]}
    found = values(lives, classes=3)
    assert (found.up_time, found.mtbf) == (43, 21.5)
    # Two units are at risk at 10, and two at 20.
    assert found.kaplan_meier.values.tolist() == [0.5, 0.25]
    assert found.reliability.values == pytest.approx([0.5, 0.25, 0.25])


def test_intervals_that_overlap_have_turnbull_s_estimate():
    found = values({"lower": [0, 0, 10, 0], "upper": [10, 10, 20, 20]}, classes=2)
    # The last life says nothing, so two thirds fail by 10.
    assert found.reliability.values == pytest.approx([1 / 3, 0], abs=1e-6)
    assert found.up_time == 35


def test_a_machine_with_one_stop_does_not_block_the_others():
    with pytest.warns(simcore.ModelWarning, match="no indicators for 10004799"):
        found = values(LOGS / "exports" / "sap11_one_off.csv")
    assert found.mtbf.to_series().dropna().to_dict() == {"10004712": 805, "10004711": 679}
    assert "10004799" in found.attrs["warnings"]


def test_a_column_that_was_left_unused_is_warned_of():
    lives = {"hours": [10, 20, 30], "xq": [1, 0, 1]}
    with pytest.warns(simcore.ModelWarning, match="'xq' was not used") as caught:
        found = values(lives)
    assert (found.attrs["warnings"], caught[0].filename) == (str(caught[0].message), __file__)
    assert values(lives, columns={"state": "xq"}, codes={0: "failed"}).failures == 1
    assert values(lives, ignore="xq").attrs["warnings"] == ""
