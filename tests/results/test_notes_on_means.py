"""Means that do not exist, and means of a mission that are not those of the long run."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore.model.system import graph_of
from simcore.model.tail_index import tail_index
from tests.support import assert_agrees, system_of, value_of

pytestmark = pytest.mark.filterwarnings("ignore::simcore.ModelWarning")

WEAR = {"weibull": {"shape": 3, "scale": 5000}}
LINKS = [["s", "a", "A"], ["s", "a", "W"], ["a", "t", "B"]]


def scipy_law(name, **parameters):
    return {"scipy": {"name": name, "parameters": parameters | {"scale": 1000}}}


def alone(life, mission=1000, **keys):
    return system_of(mission=mission, components={"A": {"life": life, **keys}}, structure="A")


@pytest.mark.parametrize(
    ("life", "index"),
    [
        (scipy_law("fisk", c=0.9), 0.9),
        (scipy_law("pareto", b=1), 1),
        (scipy_law("lomax", c=1.01), 1.01),
        (scipy_law("halfcauchy"), 1),
        (scipy_law("levy"), 0.5),
        (scipy_law("invgamma", a=1.5), 1.5),
        (scipy_law("invweibull", c=2), 2),
        (scipy_law("genpareto", c=2), 0.5),
        (scipy_law("burr12", c=10, d=0.05), 0.5),
        (scipy_law("loglaplace", c=0.8), 0.8),
        (scipy_law("f", dfn=3, dfd=2), 1),
        (scipy_law("truncpareto", b=0.5, c=1e80), math.inf),
        (scipy_law("lognorm", s=10), math.inf),
        (scipy_law("weibull_min", c=0.05), math.inf),
        ({"first_of": [scipy_law("fisk", c=0.5), scipy_law("lomax", c=0.25)]}, 0.75),
        ({"first_of": [scipy_law("fisk", c=0.5), WEAR]}, math.inf),
    ],
)
def test_the_tail_index_of_a_law_is_the_textbooks(life, index):
    assert tail_index(graph_of(alone(life))) == pytest.approx(index)


@settings(max_examples=20)
@given(st.lists(st.sampled_from([0.25, 0.5, 1.5]), min_size=1, max_size=4), st.data())
def test_a_vote_has_the_sum_of_the_lowest_indices_of_the_units_that_it_needs(indices, data):
    need = data.draw(st.integers(1, len(indices)))
    components = {f"U{at}": {"life": scipy_law("lomax", c=c)} for at, c in enumerate(indices)}
    structure = {"k_of_n": {"need": need, "of": list(components)}}
    system = system_of(mission=1, components=components, structure=structure)
    assert tail_index(graph_of(system)) == sum(sorted(indices)[:need])


@pytest.mark.parametrize(
    ("structure", "is_infinite"),
    [
        ("A", True),
        ({"series": ["A", "B"]}, True),
        ({"series": ["A", "B", "C"]}, False),
        ({"series": ["A", "W"]}, False),
        ({"parallel": ["A", "W"]}, True),
        ({"standby": {"of": ["W", "A"]}}, True),
        ({"series": [{"parallel": ["A", "W"]}, "A", "B"]}, True),
        ({"network": {"source": "s", "sink": "t", "links": LINKS}}, True),
    ],
)
def test_an_infinite_mean_life_is_reported_as_infinite(structure, is_infinite):
    components = {name: {"life": scipy_law("fisk", c=0.5)} for name in "ABC"} | {
        "W": {"life": WEAR}
    }
    system = system_of(mission=1000, components=components, structure=structure)
    result = simcore.simulate(system, histories=500, seed=1, times=2)
    assert np.isinf(value_of(result.mttf)) == is_infinite
    assert ("mttf is infinite" in result.attrs["notes"]) == is_infinite


def test_the_exact_mean_is_infinite_too():
    assert value_of(simcore.exact(alone(scipy_law("fisk", c=0.9)), times=2).mttf) == math.inf


def test_an_infinite_variance_is_noted_and_ends_a_run_to_a_precision():
    result = simcore.simulate(alone(scipy_law("fisk", c=1.5)), precision=0.1, seed=1)
    assert result.attrs["trusted"] == 0
    assert "infinite variance" in result.attrs["notes"]
    assert "more would not change that" in result.attrs["notes"]


@pytest.mark.parametrize(
    ("life", "repair", "mission", "cause"),
    [
        (WEAR, 500, 720, "will fail more often later on; its end cuts"),
        (WEAR, 1, 3000, "will fail more often"),
        ({"weibull": {"shape": 0.5, "scale": 5000}}, 1, 720, "will fail less often"),
        ({"exponential": {"mean": 5000}}, 500, 720, "of the outages short"),
        ({"exponential": {"mean": 5000}}, 5, 720, None),
        (WEAR, 50, 50_000, None),
    ],
)
def test_a_mission_too_short_for_mtbf_and_mdt_is_noted(life, repair, mission, cause):
    system = alone(life, mission, repair=repair)
    for result in (
        simcore.simulate(system, histories=20_000, seed=1),
        simcore.exact(system, times=2),
    ):
        assert ("too short" in result.attrs["notes"]) == bool(cause)
        assert (cause or "") in result.attrs["notes"]


def test_a_common_cause_shows_the_down_time_that_it_causes():
    pump = {"life": {"exponential": {"rate": 1e-3}}, "repair": 10, "count": 2}
    system = system_of(
        mission=1e6,
        components={"P": pump},
        structure={"parallel": ["P"]},
        common_causes={"G": {"of": ["P"], "beta": 1}},
    )
    result = simcore.simulate(system, histories=200, seed=1, times=2)
    row = result.component_unavailability.sel(component="G[P.1, P.2]")
    assert_agrees(row, 10 / 1010, max_se=3e-5)
