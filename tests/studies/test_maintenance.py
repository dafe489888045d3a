"""Maintenance against known answers."""

import math
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy import stats

import simcore
from tests.support import assert_agrees, at_end, rounding_of, system_of, value_of

CASES = YAML(typ="safe").load(Path(__file__).parents[1] / "cases" / "maintenance.yaml")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case_gives_its_known_answers(case):
    system = system_of(**case["model"])
    result = simcore.simulate(
        system, histories=40_000, seed=1, until_failure="mttf" in case["expect"]
    )
    for name, known in case["expect"].items():
        value, se = (known["value"], known["se"]) if isinstance(known, dict) else (known, 0)
        margins = {"expected_se": se, "rounding": rounding_of(value), "max_se": 0.01 * value}
        assert_agrees(at_end(result[name]), value, **margins)


def test_the_parts_of_cost_and_of_down_time_add_up():
    result = simcore.simulate(system_of(**CASES[-1]["model"]), histories=5_000, seed=1).sel(
        stat="value"
    )
    assert result.downtime_by_cause.min() > 0
    assert result.downtime_by_cause.sum() == pytest.approx(8760 * result.mean_unavailability.item())
    assert result.cost_by_kind.sum() == pytest.approx(result.cost.item())
    jobs = result.cost - result.cost_by_kind.sel(kind="downtime")
    assert result.component_cost.sum() == pytest.approx(jobs.item())


def test_an_empty_shelf_shows_in_the_pool_and_in_the_causes():
    [case] = (case for case in CASES if case["name"].startswith("the shelf runs empty"))
    result = simcore.simulate(system_of(**case["model"]), histories=2).sel(
        stat="value", pool="seals"
    )
    assert (result.spare_use, result.spare_stockouts, result.spare_wait) == (3, 1, 140 / 3)
    assert list(result.downtime_by_cause.sel(cause=["repair", "spare"])) == [30, 140]


@pytest.mark.parametrize(
    ("life", "reference", "mission"),
    [
        (simcore.Weibull(shape=3, scale=2, location=1), stats.weibull_min(3, 1, 2), 25),
        (simcore.Gamma(shape=3, scale=1), stats.gamma(3), 680),
        (simcore.Lognormal(mu=0, sigma=0.1), stats.lognorm(0.1), 100),
        (simcore.Normal(mean=5, sd=2), stats.truncnorm(-2.5, np.inf, 5, 2), 100),
        (simcore.Uniform(low=1, high=3), stats.uniform(1, 2), 3 - 1e-6),
        (stats.weibull_min(2), stats.weibull_min(2), 40),
        (simcore.FirstOf([simcore.Exponential(rate=2), stats.expon()]), stats.expon(0, 1 / 3), 300),
    ],
)
def test_minimal_repair_counts_the_cumulative_hazard_far_into_the_tail(life, reference, mission):
    unit = {"life": life, "repair": 0, "restoration": 0}
    system = system_of(mission=mission, components={"U": unit}, structure="U")
    expected = -reference.logsf(mission)
    result = simcore.simulate(system, histories=400, seed=1)
    assert_agrees(result.failures, expected, max_se=0.06 * expected**0.5)


def test_listed_lives_are_drawn_among_those_beyond_the_age():
    unit = {"life": {"empirical": [10, 30]}, "repair": 0, "restoration": 0}
    system = system_of(mission=29, components={"U": unit}, structure="U")
    result = simcore.simulate(system, histories=10_000, seed=1)
    assert_agrees(result.failures, 0.5, max_se=0.006)
    assert value_of(result.failures_quantile).max() == 1


def test_inspections_that_take_no_time_can_come_at_any_rate():
    unit = {"life": {"exponential": {"mean": 50}}, "repair": {"exponential": {"mean": 10}}}
    unit |= {"inspection": {"every": 1e-9}, "costs": {"inspection": 1e-9}}
    system = system_of(mission=100, components={"U": unit}, structure="U")
    result = simcore.simulate(system, histories=20_000, seed=1)
    # Nothing stays hidden, and the inspections cost 1 for each hour that it works.
    uptime = 100 * 5 / 6 + (1 - math.exp(-12)) / 0.12 / 6
    assert_agrees(result.mean_availability, uptime / 100, max_se=2e-3)
    assert_agrees(result.cost, uptime, max_se=0.2)


@pytest.mark.parametrize(
    "work", [{"preventive": {"age": 1e-9}}, {"inspection": {"every": 1e-9, "duration": 1e-10}}]
)
def test_planned_work_that_comes_too_often_is_named(work):
    unit = {"life": {"exponential": {"mean": 50}}, "repair": 1} | work
    with pytest.raises(simcore.ModelError, match=r"components\.U: with planned work every 1e-09"):
        simcore.simulate(system_of(mission=100, components={"U": unit}, structure="U"))
