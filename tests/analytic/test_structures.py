import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from analytic import allocate, allocate_by_weight, k_of_n, majority, parallel, series


def enumerated(need, parts):
    return sum(
        math.prod(r if works else 1 - r for r, works in zip(parts, state, strict=True))
        for state in itertools.product([0, 1], repeat=len(parts))
        if sum(state) >= need
    )


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.floats(0, 1), min_size=1, max_size=6))
def test_structures_agree_with_a_list_of_all_states(parts):
    n = len(parts)
    needs = np.arange(1, n + 1)
    expected = np.array([enumerated(need, parts) for need in needs])
    failed = k_of_n(needs, [1 - r for r in parts], unreliability=True)
    assert_allclose([k_of_n(needs, parts), 1 - failed], [expected, expected], atol=1e-14)
    named = [series(parts), parallel(parts), majority(parts)]
    assert_allclose(named, expected[[-1, 0, n // 2]], atol=1e-14)
    equal = [enumerated(need, parts[:1] * n) for need in needs]
    assert_allclose(k_of_n(needs, parts[0], count=n), equal, atol=1e-14)


def test_small_complements_keep_their_digits():
    assert_allclose(series([1e-18, 2e-18], unreliability=True), 3e-18, rtol=1e-12)
    assert_allclose(series(1e-18, count=2000, unreliability=True), 2e-15, rtol=1e-12)
    assert_allclose(parallel([1e-9, 1e-10], unreliability=True), 1e-19, rtol=1e-12)
    assert_allclose(majority(1e-15, count=3, unreliability=True), 3e-30, rtol=1e-12)
    assert_allclose(allocate(1e-15, 1000, unreliability=True), 1e-18, rtol=1e-12)


def test_parts_broadcast_and_numbers_give_floats():
    assert_allclose(parallel([np.array([0.5, 0.9]), 0.8]), [0.9, 0.98])
    assert_allclose(parallel([0.5, 0.9], count=[[1], [2]]), [[0.5, 0.9], [0.75, 0.99]])
    assert type(series([0.5])) is type(majority(0.8, count=3)) is type(allocate(0.9, 2)) is float


def test_allocation_reaches_the_target():
    assert allocate(0.9, 2000) == pytest.approx(0.9999473, abs=5e-8)
    assert_allclose(allocate(0.999, 3, need=1), 0.9)
    assert_allclose(allocate(0.896, 3, need=2), 0.8)
    assert_allclose(allocate_by_weight([0.729, 1], [1, 2]), [[0.9, 1], [0.81, 1]])
    assert_allclose(allocate_by_weight(3e-18, [1, 2], unreliability=True), [1e-18, 2e-18])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: series([0.9, 85]), "parts must be between 0 and 1, got 85"),
        (lambda: series([]), "must not be empty"),
        (lambda: series(0.9), "count="),
        (lambda: series({"A": 0.9}), "must be a list"),
        (lambda: parallel(0.9, count=2.5), "count must be a whole number"),
        (lambda: k_of_n(3, [0.9, 0.9]), "need must not exceed"),
        (lambda: allocate_by_weight(0.9, [1, 0]), "weights must be finite and above 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
