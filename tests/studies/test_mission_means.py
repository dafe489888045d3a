"""With inspections, importance and cut sets are also given as means over the mission."""

import math
from itertools import combinations

import pytest
from scipy.integrate import quad

import simcore
from simcore.solvers.exact import cut_sets
from tests.support import system_of

YEAR = 8760


def inspected(rate, every, first=None):
    plan = {"every": every, "first": first}
    return {"life": {"exponential": {"rate": rate}}, "repair": 0, "inspection": plan}


def sawtooth(rate, every, first=None):
    first = first or every
    return lambda t: -math.expm1(-rate * (t if t < first else (t - first) % every))


def mean(curve):
    return sum(quad(curve, start, start + 730)[0] for start in range(0, YEAR, 730)) / YEAR


def test_each_measure_is_a_ratio_of_means():
    plans = {"A": (2e-5, 4380), "B": (2e-5, 4380, 2190), "C": (1e-7, YEAR)}
    components = {name: inspected(*plan) for name, plan in plans.items()}
    logic = {"series": [{"parallel": ["A", "B"]}, "C"]}
    found = simcore.importance(system_of(mission=YEAR, components=components, structure=logic))
    a, b, c = (sawtooth(*plan) for plan in plans.values())
    top = mean(lambda t: 1 - (1 - a(t) * b(t)) * (1 - c(t)))
    expected = {
        "probability": mean(a),
        "birnbaum": mean(lambda t: b(t) * (1 - c(t))),
        "criticality": mean(lambda t: a(t) * b(t) * (1 - c(t))) / top,
        "fussell_vesely": mean(lambda t: a(t) * b(t)) / top,
        "diagnostic": mean(lambda t: a(t) * (1 - (1 - b(t)) * (1 - c(t)))) / top,
        "risk_achievement": mean(lambda t: 1 - (1 - b(t)) * (1 - c(t))) / top,
        "risk_reduction": top / mean(c),
    }
    of_a = found.sel(component="A")
    assert {name: float(of_a[f"mean_{name}"]) for name in expected} == pytest.approx(expected)
    assert found.attrs["mean_unavailability"] == pytest.approx(top)
    assert (found.attrs["unavailability"], float(of_a.probability)) == (0, 0)
    assert "means over the mission" in found.attrs["notes"]


PLANS = {f"V{n}": (1e-5 * (1 + n / 50), YEAR, 730 * (n + 1)) for n in range(12)}


def pairs():
    components = {name: inspected(*plan) for name, plan in PLANS.items()}
    structure = {"k_of_n": {"need": 11, "of": [*PLANS]}}
    return system_of(mission=YEAR, components=components, structure=structure)


@pytest.mark.parametrize("limit", [None, 3])
def test_cut_sets_are_ranked_by_the_mean_of_their_product(limit):
    q = {name: sawtooth(*plan) for name, plan in PLANS.items()}
    means = {(x, y): mean(lambda t, x=x, y=y: q[x](t) * q[y](t)) for x, y in combinations(q, 2)}
    ranked = sorted(means, key=means.get, reverse=True)[:limit]
    sets = simcore.cut_sets(pairs(), limit=limit)
    assert list(sets.cut_set) == ranked
    assert list(sets.mean_probability) == pytest.approx([means[pair] for pair in ranked])
    assert list(sets.probability) == pytest.approx([q[x](YEAR) * q[y](YEAR) for x, y in ranked])
    assert "ranked by their mean" in sets.attrs["notes"]


def test_a_ranking_that_could_not_be_proved_says_so(monkeypatch):
    monkeypatch.setattr(cut_sets, "_MOST_CANDIDATES", 3)
    with pytest.warns(simcore.ModelWarning, match="too many cut sets to be sure"):
        simcore.cut_sets(pairs(), limit=2)
