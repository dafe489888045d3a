import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analytic import best_redundancy

LINE = {
    "M1": 0.85,
    "M2": 0.99,
    "M3": 0.99,
    "M4": 0.99,
    "M5": 0.99,
    "T1": 0.8,
    "T2": 0.99,
    "T3": 0.99,
}
STAGES = st.lists(st.tuples(st.floats(0.05, 0.99), st.integers(1, 30)), min_size=1, max_size=5)


def every_design(parts, costs):
    units = np.array(list(itertools.product(range(1, 6), repeat=len(parts))))
    return (units - 1) @ costs, np.prod(1 - (1 - np.array(parts)) ** units, axis=1)


@pytest.mark.parametrize("goal", [{"budget": 3}, {"target": 0.9}])
def test_the_production_line_gets_a_second_m1_and_two_more_t1(goal):
    best = best_redundancy(LINE, **goal)
    assert best.units == dict.fromkeys(LINE, 1) | {"M1": 2, "T1": 3}
    assert (best.cost, best.reliability) == pytest.approx((3, 0.9129345), abs=5e-8)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(STAGES, st.integers(0, 150), st.floats(0.3, 0.999))
def test_no_design_beats_the_one_found(stages, budget, share):
    parts, costs = zip(*stages, strict=True)
    cost, reliability = every_design(parts, costs)
    options = {"costs": np.array(costs) / 10, "max_units": 5}
    best = best_redundancy(parts, budget=budget / 10, **options)
    assert best.reliability == pytest.approx(reliability[cost <= budget].max(), rel=1e-12)
    target = share * reliability.max()
    cheapest = cost[reliability >= target * (1 - 1e-13)].min()
    best = best_redundancy(parts, target=target, **options)
    assert best.cost == pytest.approx(cheapest / 10)
    assert best.reliability == pytest.approx(reliability[cost <= cheapest].max(), rel=1e-12)


@pytest.mark.parametrize("nines", range(1, 13))
def test_a_target_that_is_just_met_needs_no_further_unit(nines):
    assert best_redundancy([0.9, 1], target=1 - 10.0**-nines).units == {0: nines, 1: 1}


def test_a_long_series_is_doubled_before_it_is_tripled():
    units = list(best_redundancy([0.99] * 1000, budget=1300).units.values())
    assert (units.count(2), units.count(3)) == (700, 300)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either budget or target"),
        ({"target": 1}, "target of 1"),
        ({"target": 0.99, "max_units": 2}, "best reliability is 0.9504"),
        ({"budget": 1, "costs": [1]}, "one for each part"),
        ({"budget": 1, "costs": [1, 0]}, "cost of part 1 must be finite and above 0"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        best_redundancy([0.9, 0.8], **options)
