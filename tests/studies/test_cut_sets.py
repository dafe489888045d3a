"""Cut sets and importance measures of whole models, against closed forms and SCRAM's counts."""

import csv
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import simcore
from analytic.diagrams import minimal_sets
from simcore import Component, Exponential, FaultTree, ModelError, ModelWarning, System

WEARING = {"life": Exponential(rate=0.1)}
Q = -math.expm1(-1)
RATIOS = ["criticality", "fussell_vesely", "diagnostic", "risk_achievement", "risk_reduction"]


def tree(gates, **probabilities):
    components = {name: Component(failure_probability=p) for name, p in probabilities.items()}
    return System(components=components, fault_tree=FaultTree(top="Top", gates=gates))


def pair(keys=WEARING, **rest):
    if "fault_tree" not in rest:
        rest.setdefault("structure", simcore.parallel("A", "B"))
    return System(mission=10, components={name: Component(**keys) for name in "AB"}, **rest)


def listed(system, **options):
    table = simcore.cut_sets(system, **options)
    return dict(zip(table.cut_set, table.probability, strict=True))


def textbook(a=0.1, b=0.1, c=0.1):
    return tree({"Top": {"or": ["A", {"and": ["B", "C"]}]}}, A=a, B=b, C=c)


def stages(count):
    """Series of three, all in parallel: 3 ** count cut sets."""
    names = [[f"{letter}{stage}" for letter in "ABC"] for stage in range(count)]
    probabilities = {n: p for row in names for n, p in zip(row, (0.1, 0.5, 0.2), strict=True)}
    return tree({"Top": {"and": [{"or": row} for row in names]}}, **probabilities)


def test_sets_are_ranked_by_probability_not_by_order():
    table = simcore.cut_sets(textbook(a=0.001))
    assert list(table.cut_set) == [("B", "C"), ("A",)]
    assert list(table.order) == [2, 1]
    assert_allclose(table.probability, [0.01, 0.001])
    assert table.attrs["notes"] == ""


def test_what_is_left_out_is_said():
    low = simcore.cut_sets(textbook(a=0.001), max_order=1, limit=1)
    assert list(low.cut_set) == [("A",)]
    assert "order above 1 are left out: 1" in low.attrs["notes"]
    assert "first 1 of 2" in simcore.cut_sets(textbook(), limit=1).attrs["notes"]
    assert simcore.count_cut_sets(textbook(), max_order=1) == 1


def test_the_best_of_astronomically_many():
    system = stages(50)
    assert simcore.count_cut_sets(system) == 3**50
    with pytest.warns(ModelWarning, match="Only the first 1,000"):
        table = simcore.cut_sets(system)
    ratios = [1] + [0.4] * 50 + [0.2] * 50 + [0.16] * 899
    assert_allclose(table.probability, 0.5**50 * np.array(ratios))
    assert table.cut_set.is_unique


def test_a_chain_of_ten_thousand_gates():
    gates = {f"G{i}": {("or", "and")[i % 2]: [f"E{i}", f"G{i + 1}"]} for i in range(10_000)}
    gates["Top"] = gates.pop("G0")
    system = tree(gates, G10000=0.1, **{f"E{i}": 0.1 for i in range(10_000)})
    table = simcore.cut_sets(system, limit=3, max_order=4000)
    assert table.attrs["count"] == 5001
    assert list(table.cut_set) == [("E0",), ("E1", "E2"), ("E1", "E3", "E4")]
    # Far from the end, Q = 0.1 + 0.9 * 0.1 * Q.
    first = simcore.importance(system).sel(component="E0")
    assert_allclose(first.fussell_vesely, 0.91)


def test_house_events_simplify_the_logic():
    assert listed(textbook(b=1)) == {("A",): 0.1, ("C",): 0.1}
    assert listed(textbook(b=0)) == {("A",): 0.1}
    assert listed(textbook(a=1)) == {(): 1}
    assert listed(textbook(a=0, b=0)) == {}
    measures = simcore.importance(textbook(b=1))
    assert_allclose(measures.fussell_vesely, [0.1 / 0.19, 0, 0.1 / 0.19])
    assert_allclose(measures.birnbaum, [0.9, 0.09, 0.9])


def test_negation():
    system = tree({"Top": {"and": ["A", {"not": "B"}]}}, A=0.1, B=0.2)
    assert listed(system) == {("A",): 0.1}
    measures = simcore.importance(system)
    assert_allclose(measures.birnbaum, [0.8, -0.1])
    assert "fussell_vesely" not in measures
    assert "the tree has negation" in measures.attrs["notes"]


@pytest.mark.parametrize(
    ("split", "own", "shared"),
    [("hazard", -math.expm1(-0.8), -math.expm1(-0.2)), ("probability", 0.8 * Q, 0.2 * Q)],
)
def test_a_common_cause_is_one_more_event(split, own, shared):
    system = pair(common_causes={"Both": {"of": ["A", "B"], "beta": 0.2, "split": split}})
    assert listed(system) == pytest.approx({("A", "B"): own**2, ("Both[A, B]",): shared})
    top = simcore.importance(system).attrs["unavailability"]
    assert top == pytest.approx(shared + (1 - shared) * own**2)


@pytest.mark.parametrize(
    ("keys", "down"),
    [
        ({"repair": Exponential(rate=0.4)}, 0.2 * -math.expm1(-2.5)),
        ({"failed_at_start": 0.3}, 1 - 0.7 * math.exp(-0.5)),
        ({"repair": 0, "inspection": {"every": 3}}, -math.expm1(-0.2)),
    ],
)
def test_probabilities_are_unavailabilities_at_the_end(keys, down):
    found = listed(pair(WEARING | keys), mission=5)
    assert found == pytest.approx({("A", "B"): down**2}, rel=2e-4)


def test_hot_standby_is_parallel():
    system = pair(structure=simcore.standby("A", "B", dormancy=1))
    assert listed(system) == pytest.approx({("A", "B"): Q**2})


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        ({"structure": simcore.standby("A", "B")}, "standby group"),
        ({"ages_while_system_down": False}, "ageing stops"),
        ({"keys": WEARING | {"repair": 1, "crew": "Fitters"}, "crews": {"Fitters": 1}}, "Fitters"),
        (
            {
                "keys": WEARING | {"repair": 1},
                "common_causes": {"Both": {"of": ["A", "B"], "beta": 0.1}},
            },
            "common cause Both",
        ),
    ],
)
def test_dependent_components_have_sets_but_no_numbers(model, reason):
    with pytest.warns(ModelWarning, match=reason):
        assert math.isnan(listed(pair(**model))["A", "B"])
    with pytest.raises(ModelError, match=reason):
        simcore.importance(pair(**model))


@pytest.mark.parametrize("study", ["cut_sets", "count_cut_sets", "importance"])
@pytest.mark.parametrize(
    ("gate", "beside", "reason"),
    [
        ("priority_and", {}, "Top is a priority gate"),
        ("spare_gate", {}, "Top is a spare gate"),
        ("and", {"dependencies": [{"trigger": "A", "fails": ["B"]}]}, "A is the trigger"),
        ("and", {"sequences": [["A", "B"]]}, "A is in a sequence"),
    ],
)
def test_dynamic_trees_are_refused_by_name(study, gate, beside, reason):
    system = pair(fault_tree=FaultTree(top="Top", gates={"Top": {gate: ["A", "B"]}}, **beside))
    with pytest.raises(ModelError, match=reason):
        getattr(simcore, study)(system)


@pytest.mark.parametrize("option", ["limit", "max_order"])
@pytest.mark.parametrize("value", [0, -1, 1.5, "many"])
def test_bad_options(option, value):
    with pytest.raises(ModelError, match=option):
        simcore.cut_sets(textbook(), **{option: value})


def test_the_textbook_measures():
    b = simcore.importance(textbook()).sel(component="B")
    expected = [0.09, 0.0825688, 0.0917431, 0.1743119, 1.743119, 1.09]
    assert_allclose([b[name] for name in ["birnbaum", *RATIOS]], expected, rtol=1e-6)


def test_risk_reduction_keeps_its_digits_and_can_be_infinite():
    assert_allclose(simcore.importance(textbook(b=1e-20, c=1e-20)).risk_reduction[0], 1e39)
    assert np.isposinf(simcore.importance(pair()).risk_reduction).all()


def test_a_system_that_cannot_fail_has_no_ratios():
    measures = simcore.importance(textbook(a=0, b=0))
    assert_allclose(measures.birnbaum, [1, 0.1, 0])
    assert all(measures[name].isnull().all() for name in RATIOS)


def test_fussell_vesely_is_left_out_past_its_budget(monkeypatch):
    monkeypatch.setattr(minimal_sets, "STEP_BUDGET", 1)
    gates = {"Top": {"or": [{"and": list(two)} for two in ("AB", "BC", "CA")]}}
    measures = simcore.importance(tree(gates, A=0.1, B=0.1, C=0.1))
    assert "fussell_vesely" not in measures
    assert "budget" in measures.attrs["notes"]
    assert_allclose(measures.birnbaum, 0.18)


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
def test_counts_on_the_corpus(corpus):
    with (corpus / "open-psa" / "expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["cut_sets"]]
    assert rows
    for row in rows:
        system = simcore.load(corpus / "open-psa" / row["file"], top=row["top"] or None)
        assert simcore.count_cut_sets(system) == int(row["cut_sets"]), row["file"]
