"""Modes, a warm-up, an age and one-way links in models that are only up or down."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import simcore
from tests.solvers.exact.test_production import assert_agrees_with_simulation, exponential
from tests.support import at_end, system_of, value_of

WEIBULL = {"weibull": {"shape": 2, "scale": 3}}
REPAIRED = {"x": {"life": exponential(4), "repair": exponential(1)}}
REPAIRED["y"] = {"life": exponential(9), "repair": exponential(2)}
KINDS = {
    "independent": (REPAIRED, "and", {}),
    "crew": (
        {name: mode | {"crew": "Fitter"} for name, mode in REPAIRED.items()},
        "and",
        {"crews": {"Fitter": 1}},
    ),
    "dynamic": (REPAIRED, "priority_and", {}),
    "common cause": ({"x": {"life": WEIBULL}, "y": {"life": exponential(9)}}, "and", {}),
}


def pair(kind, *, with_modes):
    """Two components of two modes, or the series that they stand for."""
    modes, gate, keys = KINDS[kind]
    gates, joint = {"Top": {gate: ["A", "B"]}}, "/" if with_modes else " "
    if with_modes:
        components = {name: {"modes": modes} for name in "AB"}
    else:
        components = {f"{name} {mode}": modes[mode] for name in "AB" for mode in modes}
        gates |= {name: {"or": [f"{name} x", f"{name} y"]} for name in "AB"}
    if kind == "common cause":
        keys = {"common_causes": {"Both": {"of": [f"A{joint}x", f"B{joint}x"], "beta": 0.2}}}
    tree = {"top": "Top", "gates": gates}
    return system_of(mission=5, components=components, fault_tree=tree, **keys)


@pytest.mark.parametrize("kind", KINDS)
def test_modes_keep_the_values_of_their_series(kind):
    modes, series = (simcore.exact(pair(kind, with_modes=flag), times=3) for flag in (True, False))
    assert set(modes) == {*series, "mode_failures"}
    for name in (name for name in series if "component" not in series[name].dims):
        assert_allclose(modes[name], series[name], rtol=1e-9, err_msg=name)
    assert_allclose(modes.mode_failures, series.component_failures[:4])
    for name in ("component_failures", "component_criticality"):
        assert_allclose(modes[name].sel(component="A"), series[name][:2].sum("component"))


@pytest.mark.parametrize("kind", KINDS)
def test_a_component_is_unavailable_while_any_mode_is(kind):
    system = pair(kind, with_modes=True)
    share = value_of(simcore.exact(system).component_unavailability.sel(component="A"))
    tree = system.fault_tree.model_copy(update={"top": "A", "gates": {}})
    keys = {"crews": system.crews, "common_causes": system.common_causes}
    as_top = system_of(mission=5, components=system.components, fault_tree=tree, **keys)
    assert share == pytest.approx(value_of(simcore.exact(as_top).mean_unavailability), rel=1e-6)


def test_importance_takes_the_modes_of_a_component_together():
    modes, series = (simcore.importance(pair("independent", with_modes=f)) for f in (True, False))
    assert_allclose(modes.mode_fussell_vesely, series.fussell_vesely)
    down = 1 - float((1 - series.probability[:2]).prod())
    whole = modes.sel(component="A")
    assert_allclose([whole.probability, whole.birnbaum], down)
    assert_allclose([whole.criticality, whole.fussell_vesely, whole.diagnostic], 1)
    assert whole.risk_reduction == np.inf
    assert ("A/x", "B/y") in set(simcore.cut_sets(pair("independent", with_modes=True)).cut_set)


def test_modes_that_the_logic_names_apart_have_only_their_own_importance():
    tree = {"top": "Top", "gates": {"Top": {"and": ["A/x", "B"]}}}
    components = {name: {"modes": REPAIRED} for name in "AB"}
    measures = simcore.importance(system_of(mission=5, components=components, fault_tree=tree))
    assert np.isnan(measures.birnbaum.values).tolist() == [True, False]
    assert measures.mode_birnbaum.sel(mode="A/y") == 0
    assert "names modes of A one by one" in measures.attrs["notes"]


def test_a_warm_up_shifts_the_curve_and_counts_an_outage_at_zero_as_a_failure():
    system = system_of(mission=2, warm_up=1, components={"U": REPAIRED["x"]}, structure="U")
    result = simcore.exact(system, times=3)
    down = 0.2 * (1 - np.exp(-1.25 * np.array([1, 2, 3])))
    own = (2 - 0.4 + (down[2] - down[0]) / 1.25) / 4
    assert_allclose(value_of(result.unavailability), down)
    assert_allclose(value_of(result.component_failures), own)
    assert_allclose(value_of(result.failures), own + down[0])
    assert "No exact reliability, mttf" in result.attrs["notes"]
    assert simcore.importance(system).attrs["unavailability"] == pytest.approx(down[2])


@pytest.mark.parametrize("age", [1e-3, 2, 30])
def test_an_age_leaves_the_conditional_law_with_all_its_digits(age):
    system = system_of(mission=1, components={"U": {"life": WEIBULL, "age": age}}, structure="U")
    result = simcore.exact(system, times=[1e-12, 1e-6, 1e-3])
    times = result.time.values
    assert_allclose(value_of(result.unreliability), -np.expm1(-times * (2 * age + times) / 9), 1e-8)
    mean = 1.5 * math.sqrt(math.pi) * math.exp(age**2 / 9) * math.erfc(age / 3)
    assert value_of(result.mttf) == pytest.approx(mean, rel=1e-6)


def test_a_fixed_life_with_an_age_fails_early_once():
    unit = {"life": {"fixed": 0.7}, "age": 0.4, "repair": 0.1}
    result = simcore.exact(system_of(mission=1.15, components={"U": unit}, structure="U"))
    assert value_of(result.failures) == pytest.approx(2)
    assert value_of(result.mean_unavailability) == pytest.approx(0.15 / 1.15)


@pytest.mark.parametrize(
    "keys",
    [
        {"life": WEIBULL, "age": 2, "repair": {"lognormal": {"mu": -1, "sigma": 0.5}}},
        {"life": WEIBULL, "repair": 0.2, "inspection": {"every": 0.5, "first": 0.2}},
        {"life": WEIBULL, "repair": 0.2, "preventive": {"age": 1.3}},
        {"life": exponential(2), "repair": 0, "inspection": {"every": 0.6, "duration": 0.1}},
    ],
)
def test_a_warm_up_with_any_law_agrees_with_simulation(keys):
    components = {"U": keys | {"count": 2}}
    system = system_of(
        mission=2.9, warm_up=1.2, components=components, structure={"parallel": ["U"]}
    )
    assert "component_failures" in assert_agrees_with_simulation(system, 1)


@pytest.mark.parametrize("life", [WEIBULL, exponential(2)])
def test_standby_with_no_repair_after_a_warm_up_agrees_with_simulation(life):
    components = {"U": {"count": 2, "life": life, "age": 1}}
    group = {"standby": {"of": ["U"], "dormancy": 0.3, "revert": True}}
    system = system_of(mission=2, warm_up=1, components=components, structure=group)
    assert "mttf" in assert_agrees_with_simulation(system, 1)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"life": WEIBULL, "age": 1, "preventive": {"age": 2}}, "starting age and planned work"),
        (
            {"modes": REPAIRED, "preventive": {"age": 2}},
            "preventive work on a component with modes",
        ),
        ({"life": WEIBULL, "preventive": {"every": 2, "first": 1}}, "a first date"),
        (REPAIRED["x"] | {"inspection": {"every": 1, "first": 3}}, "later than its interval"),
    ],
)
def test_what_has_no_method_is_declined_by_name(keys, cause):
    with pytest.raises(simcore.ModelError, match=cause):
        simcore.exact(system_of(mission=5, warm_up=1, components={"U": keys}, structure="U"))


def test_a_one_way_bridge_loses_a_cut_set_of_three_and_gains_one_of_two():
    ends = [("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")]
    links = [[*pair, f"P.{number}"] for number, pair in enumerate(ends, 1)]
    network = {"network": {"source": "s", "sink": "t", "links": links, "directed": True}}
    system = system_of(components={"P": {"count": 5, "reliability": 0.9}}, structure=network)
    found = {"".join(name[-1] for name in names) for names in simcore.cut_sets(system).cut_set}
    assert found == {"12", "45", "15", "234"}
    assert simcore.importance(system).birnbaum.sel(component="P.3") == pytest.approx(0.0081)
    assert value_of(at_end(simcore.exact(system).availability)) == pytest.approx(0.97119)
