"""Inspections, failures from the start, common causes and dynamic gates, against formulas."""

import numpy as np
import pytest
from scipy import stats

import simcore
from analytic.diagrams import Structure
from simcore import Component, Exponential, Inspection, System, Weibull

TIMES = np.array([0, 50, 100, 130, 720, 1000.0])


def solve(component, structure="A", **keys):
    system = System(components={"A": component}, structure=structure, mission=1000, **keys)
    return simcore.exact(system, times=TIMES)


def assert_close(variable, expected):
    np.testing.assert_allclose(variable.sel(stat="value").squeeze(), expected, rtol=1e-6)


def test_a_component_failed_at_the_start_follows_the_glm_formula():
    result = solve(
        Component(life=Exponential(rate=1e-3), repair=Exponential(rate=0.02), failed_at_start=0.1)
    )
    expected = (1e-3 - (1e-3 - 0.1 * 0.021) * np.exp(-0.021 * TIMES)) / 0.021
    assert_close(result.unavailability, expected)
    assert_close(result.mttf, 900)


@pytest.mark.parametrize("rate", [1e-3, 1e-13])
@pytest.mark.parametrize("first", [0, 30, 100])
def test_an_instant_repair_makes_a_sawtooth(rate, first):
    plan = Inspection(every=100, first=first)
    result = solve(Component(life=Exponential(rate=rate), repair=0, inspection=plan))
    since = np.where(first > TIMES, TIMES, (TIMES - first) % 100)
    assert_close(result.unavailability, -np.expm1(-rate * since))
    mean = 1 + np.expm1(-rate * 100) / (rate * 100) if rate > 1e-9 else rate * 50
    assert_close(result.long_run_unavailability, mean)


def test_a_hidden_failure_is_repaired_after_the_inspection():
    laws = {"life": Exponential(rate=0.01), "repair": Exponential(rate=0.05)}
    result = solve(Component(**laws, inspection=Inspection(every=100)))
    back_up = 0.05 / 0.04 * (np.exp(-0.01 * 30) - np.exp(-0.05 * 30))
    assert_close(result.availability.sel(time=130), np.exp(-1.3) + (1 - np.exp(-1)) * back_up)


def test_an_inspection_renews_only_what_has_failed():
    life = Weibull(shape=2, scale=100)
    result = solve(Component(life=life, repair=10, inspection=Inspection(every=100)))
    expected = np.exp(-(1.3**2)) + (1 - np.exp(-1)) * np.exp(-(0.2**2))
    assert_close(result.availability.sel(time=130), expected)


def test_what_planned_stops_or_a_shared_calendar_would_falsify_is_left_out():
    plan = Inspection(every=100, duration=2)
    component = Component(life=Exponential(rate=1e-3), repair=0, inspection=plan, count=2)
    result = solve(component, simcore.parallel("A"))
    assert not {"reliability", "failures", "long_run_availability"} & set(result)
    assert "planned work takes time" in result.attrs["notes"]


def test_a_common_cause_divides_the_hazard_of_any_law():
    component = Component(life=simcore.Lognormal(mu=6, sigma=1), count=2)
    causes = {"Both": {"of": ["A"], "beta": 0.2}}
    result = solve(component, simcore.parallel("A"), common_causes=causes)
    alone = stats.lognorm(1, scale=np.exp(6)).sf(TIMES)
    assert_close(result.reliability, 2 * alone - alone**1.8)
    assert_close(result.component_failures.sel(component="A.1"), 1 - alone[-1])


def test_a_common_cause_under_repair_shortens_the_mean_life():
    component = Component(life=Exponential(rate=1), repair=Exponential(rate=10), count=2)
    causes = {"Both": {"of": ["A"], "beta": 0.2}}
    result = solve(component, simcore.parallel("A"), common_causes=causes)
    # 1.8 m2 = 1 + 1.6 m1, and 11 m1 = 1 + 10 m2.
    assert_close(result.mttf, 12.6 / 3.8)


def test_a_priority_and_may_never_fail():
    components = {"A": Component(life=Exponential(rate=1e-3), count=2)}
    tree = {"top": "Top", "gates": {"Top": {"priority_and": ["A"]}}}
    result = simcore.exact(
        System(components=components, fault_tree=tree), mission=1000, times=TIMES
    )
    assert_close(result.unreliability, np.expm1(-1e-3 * TIMES) ** 2 / 2)
    assert_close(result.mttf, np.inf)


def test_a_dynamic_gate_over_a_law_with_memory_is_refused_by_name():
    components = {"A": Component(life=Weibull(shape=2, scale=1), count=2)}
    tree = {"top": "Top", "gates": {"Top": {"priority_and": ["A"]}}}
    with pytest.raises(simcore.ModelError, match=r"Top depends on the order.*life of A\.1"):
        simcore.exact(System(components=components, fault_tree=tree), mission=1)


def test_the_exponential_law_of_scipy_makes_a_chain():
    component = Component(life=stats.expon(scale=100), repair=stats.expon(scale=10), count=2)
    assert_close(solve(component, simcore.parallel("A")).mttf, (0.03 + 0.1) / (2 * 0.01**2))


def test_fixed_probabilities_evaluate_the_diagram_once(monkeypatch):
    calls, evaluate = [], Structure.probabilities
    monkeypatch.setattr(
        Structure, "probabilities", lambda *given: calls.append(given[1].shape) or evaluate(*given)
    )
    result = solve(Component(failure_probability=0.1, count=2), simcore.parallel("A"))
    assert_close(result.mean_unavailability, 0.01)
    assert calls == [(2, 1)]


def test_a_large_chain_beside_another_module_has_a_mean_life():
    components = {"A": Component(life=Exponential(rate=1), count=12)}
    hot_spares = {"spare_gate": [f"A.{number}" for number in range(1, 12)]}
    tree = {"top": "Top", "gates": {"Top": {"and": ["Pool", "A.12"]}, "Pool": hot_spares}}
    result = simcore.exact(System(components=components, fault_tree=tree), mission=1)
    assert "2,048 states" in result.mttf.method
    assert_close(result.mttf, sum(1 / working for working in range(1, 13)))
