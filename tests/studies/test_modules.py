"""Cut sets and importance with modules, and with the logic of a shortfall."""

import itertools
import math
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import expm

import simcore
from simcore import Exponential, ModelError, ModelWarning, Weibull
from simcore.solvers.exact import event_curves
from tests.support import system_of

MODELS = Path(__file__).parents[2] / "models"
TIME = 5
UNIT = {"life": Exponential(rate=0.1)}
REPAIRED = UNIT | {"repair": Exponential(rate=0.5)}
VALVE = {"life": Exponential(rate=0.02)}
VALVE_DOWN = -math.expm1(-0.1)


def plant(keys, units=("A", "B"), components=None, **group):
    return system_of(
        mission=TIME,
        components={"A": keys, "B": keys, "Valve": VALVE, **(components or {})},
        blocks={"Pumps": {"standby": {"of": list(units), **group}}},
        structure={"series": ["Pumps", "Valve"]},
    )


def listed(system):
    table = simcore.cut_sets(system)
    return dict(zip(table.cut_set, table.probability, strict=True))


def after(rates, time=TIME):
    """The probability of each state of a chain that starts in the first one named."""
    states = [*dict.fromkeys(state for pair in rates for state in pair)]
    generator = np.zeros((len(states), len(states)))
    for (source, target), rate in rates.items():
        generator[states.index(source), states.index(target)] = rate
    generator -= np.diag(generator.sum(axis=1))
    return dict(zip(states, expm(generator * time)[0], strict=True))


def repaired_pair(success):
    chain = after(
        {
            ("both", "one"): 0.1 * success,
            ("both", "stuck"): 0.1 * (1 - success),
            ("one", "both"): 0.5,
            ("stuck", "both"): 0.5,
            ("one", "none"): 0.1,
            ("none", "one"): 1.0,
        }
    )
    return chain["stuck"] + chain["none"]


def slow_pair():
    rates = {("both", "switching"): 0.1, ("switching", "one"): 2.0, ("one", "none"): 0.1}
    return after(rates)["switching"] + after(rates)["none"]


GROUPS = {
    "success": (plant(UNIT, switch_success=0.9), 1 - math.exp(-0.5) * (1 + 0.9 * 0.5)),
    "device": (
        plant(UNIT, components={"S": VALVE}, switch="S"),
        1 - math.exp(-0.5) * (1 + 5 * VALVE_DOWN),
    ),
    "delay": (plant(UNIT, switch_delay=Exponential(rate=2)), slow_pair()),
    "repaired": (plant(REPAIRED, switch_success=0.9), repaired_pair(0.9)),
    "trains": (
        plant(
            UNIT,
            [{"series": ["A", "C"]}, {"series": ["B", "D"]}],
            {"C": UNIT, "D": UNIT},
            switch_success=0.9,
        ),
        1 - math.exp(-1) * 1.9,
    ),
    "nested": (
        plant(
            UNIT,
            [{"standby": {"of": ["A", "C"], "switch_success": 0.9}}, "B"],
            {"C": UNIT},
            switch_success=0.5,
        ),
        1 - math.exp(-0.5) * (1 + 0.95 * 0.5 + 0.45 * 0.5**2 / 2),
    ),
    "fixed": (plant({"failure_probability": 0.2}, switch_success=0.9), 0.2 * (0.1 + 0.9 * 0.2)),
}


@pytest.mark.parametrize(("system", "down"), GROUPS.values(), ids=GROUPS)
def test_a_group_with_a_fallible_switch_is_one_exact_event(system, down):
    assert listed(system) == pytest.approx({("Pumps",): down, ("Valve",): VALVE_DOWN}, rel=1e-4)
    assert simcore.count_cut_sets(system) == 2
    assert simcore.cut_sets(system).attrs["modules"] == "Pumps"
    measures = simcore.importance(system)
    assert list(measures.component) == ["Valve", "Pumps"]
    assert_allclose(measures.birnbaum, [1 - down, 1 - VALVE_DOWN], rtol=1e-4)
    for attrs in measures.attrs, simcore.cut_sets(system).attrs:
        assert "Pumps stands as one event" in attrs["notes"]
        assert "estimated" not in attrs


def test_a_module_is_an_event_like_any_other_beside_a_cold_pair():
    pumps = {"standby": {"of": ["A", "B"], "switch_success": 0.9}}
    system = system_of(
        mission=TIME,
        components=dict.fromkeys("ABCD", REPAIRED) | {"Bypass": VALVE},
        structure={"series": [{"parallel": [pumps, "Bypass"]}, {"standby": {"of": ["C", "D"]}}]},
    )
    first, second = repaired_pair(0.9) * VALVE_DOWN, repaired_pair(1)
    assert listed(system) == pytest.approx({("Bypass", "standby[A, B]"): first, ("C", "D"): second})
    pair = simcore.importance(system).sel(component="standby[C, D]")
    assert_allclose(pair.risk_reduction, (first + second - first * second) / first)


def test_sets_that_a_dependent_group_has_no_part_in_keep_their_probabilities():
    with pytest.warns(ModelWarning, match="some probabilities are unknown: the waiting units"):
        found = listed(plant(REPAIRED))
    assert found == pytest.approx({("Valve",): VALVE_DOWN, ("A", "B"): math.nan}, nan_ok=True)
    assert_allclose(simcore.importance(plant(REPAIRED)).probability, [VALVE_DOWN, repaired_pair(1)])


def test_items_that_share_a_crew_have_conditional_measures():
    system = system_of(
        mission=TIME,
        crews={"fitters": 1},
        components=dict.fromkeys("AB", REPAIRED | {"crew": "fitters"}) | {"Valve": VALVE},
        structure={"parallel": [{"series": ["A", "B"]}, "Valve"]},
    )
    failures = dict.fromkeys([("", "A"), ("", "B"), ("A", "AB"), ("B", "BA")], 0.1)
    chain = after(failures | dict.fromkeys([("A", ""), ("B", ""), ("AB", "B"), ("BA", "A")], 0.5))
    down, top = 1 - chain[""] - chain["B"], (1 - chain[""]) * VALVE_DOWN
    if_up = chain["B"] / (1 - down) * VALVE_DOWN
    a = simcore.importance(system).sel(component="A")
    assert_allclose(
        [a.probability, a.birnbaum, a.fussell_vesely, a.risk_achievement, a.risk_reduction],
        [down, VALVE_DOWN - if_up, down * VALVE_DOWN / top, VALVE_DOWN / top, top / if_up],
    )


def test_a_group_with_no_exact_method_is_simulated_and_said_to_be():
    # A Weibull law of shape 1 has no chain, but has the chain's answer.
    disguised = REPAIRED | {"life": Weibull(shape=1 + 1e-9, scale=10)}
    system = plant(disguised, switch_success=0.9)
    for study in simcore.cut_sets, simcore.importance:
        with pytest.warns(ModelWarning, match=r"not all exact.* Pumps: 0\.0\d+ ± "):
            result = study(system)
        assert result.attrs["estimated"] == "Pumps"
    error = result.attrs["tolerance"]
    assert error < 0.01
    assert_allclose(result.probability[1], repaired_pair(0.9), rtol=4 * error)
    assert_allclose(result.probability[0], VALVE_DOWN)


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
def test_a_fixed_switch_delay_in_a_named_block_is_simulated():
    measures = simcore.importance(plant(UNIT, switch_delay=2))
    # The first unit runs on, or it fails by time 3 and the second runs from 2 later.
    up = math.exp(-0.5) + 0.3 * math.exp(-0.3)
    assert measures.attrs["tolerance"] < 0.01
    assert_allclose(measures.probability[1], 1 - up, rtol=4 * measures.attrs["tolerance"])


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
def test_simulated_items_of_one_group_agree_with_its_chain(monkeypatch):
    by_chain = simcore.importance(simcore.load(MODELS / "crew_priority.yaml"))
    monkeypatch.setattr(event_curves, "_STEPS", 0)
    simulated = simcore.importance(simcore.load(MODELS / "crew_priority.yaml"))
    error = simulated.attrs["tolerance"]
    assert "estimated" in simulated.attrs.keys() - by_chain.attrs.keys()
    assert error < 0.03
    assert_allclose(simulated.probability, by_chain.probability, rtol=4 * error)


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
def test_derated_trains_in_standby_agree_with_a_simulation_of_the_plant():
    modes = {"trip": REPAIRED, "wear": REPAIRED | {"output": 0.7, "logistic_delay": 1}}
    trains = [{"series": [f"Pump.{n}", f"Motor.{n}"]} for n in (1, 2, 3)]
    system = system_of(
        mission=TIME,
        components={
            "Pump": {"count": 3, "capacity": 50, "modes": modes},
            "Motor": {"count": 3, **REPAIRED},
            "Cooler": {"capacity": 150, "modes": modes},
        },
        blocks={"Export": {"standby": {"of": trains, "need": 2, "switch_success": 0.9}}},
        structure={"series": ["Export", "Cooler"]},
    )
    measures = simcore.importance(system)
    assert set(listed(system)) == {("Export",), ("Cooler/trip",), ("Cooler/wear",)}
    whole = simcore.simulate(system, histories=100_000, seed=1, times=2).unavailability
    value, error = (float(whole.sel(stat=stat)[-1]) for stat in ("value", "se"))
    error = math.hypot(error, value * measures.attrs["tolerance"])
    assert error < 0.003
    assert abs(measures.attrs["unavailability"] - value) < 4 * error


def test_a_mode_counts_only_while_it_leaves_too_little():
    wear = REPAIRED | {"output": 0.7, "logistic_delay": Exponential(rate=1)}
    drip = UNIT | {"output": 0.9}
    press = {"capacity": 100, "modes": {"wear": wear, "drip": drip}}
    chain = after({("up", "worn"): 0.1, ("worn", "repair"): 1, ("repair", "up"): 0.5})
    for demand, down in (60, chain["repair"]), (80, 1 - chain["up"]):
        system = system_of(mission=TIME, demand=demand, components={"P": press}, structure="P")
        assert listed(system) == pytest.approx({("P/wear",): down}, rel=2e-4)
        assert_allclose(simcore.importance(system).probability, down, rtol=2e-4)


def test_deratings_that_add_up_make_a_module():
    unit = {"count": 2, "capacity": 100, "modes": {"wear": UNIT | {"output": 0.6}, "trip": VALVE}}
    system = system_of(
        mission=TIME, demand=100, components={"U": unit}, structure={"parallel": ["U"]}
    )
    worn = -math.expm1(-0.5) * (1 - VALVE_DOWN)
    down = VALVE_DOWN**2 + 2 * VALVE_DOWN * worn
    assert listed(system) == pytest.approx({("parallel[U]",): down})


def test_a_demand_that_is_never_met_has_no_importance():
    system = system_of(mission=1, demand=2, components={"U": UNIT | {"capacity": 1}}, structure="U")
    assert listed(system) == {(): 1}
    with pytest.raises(ModelError, match="no failure changes whether the demand is met"):
        simcore.importance(system)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    capacities=st.lists(st.sampled_from([20, 30, 50, 100]), min_size=5, max_size=5),
    demand=st.sampled_from([20, 50, 70, 100]),
    need=st.integers(1, 3),
)
def test_the_cut_sets_of_a_shortfall_are_those_found_by_enumeration(capacities, demand, need):
    def is_short(failed):
        a, b, c, d, e = (
            size * (n not in failed) for n, size in zip("ABCDE", capacities, strict=True)
        )
        items = [a, b, min(c, d + e)]
        return sum(map(bool, items)) < need or sum(items) < demand

    subsets = [s for size in range(6) for s in itertools.combinations("ABCDE", size)]
    cuts = [s for s in subsets if is_short(s)]
    components = {
        name: {"capacity": size, "failure_probability": 0.1}
        for name, size in zip("ABCDE", capacities, strict=True)
    }
    items = ["A", "B", {"series": ["C", {"parallel": ["D", "E"]}]}]
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        system = system_of(
            demand=demand, components=components, structure={"k_of_n": {"need": need, "of": items}}
        )
    if "one event" not in simcore.cut_sets(system).attrs["notes"]:
        assert set(listed(system)) == {s for s in cuts if not any({*t} < {*s} for t in cuts)}
    if () not in cuts:
        down = sum(0.1 ** len(s) * 0.9 ** (5 - len(s)) for s in cuts)
        assert simcore.importance(system).attrs["unavailability"] == pytest.approx(down)
