from math import inf, nan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcore.reporting.digits import Estimate, exactly


@pytest.mark.parametrize(
    ("numbers", "value", "interval"),
    [
        ((0.984681, 0.984621, 0.984741), "0.98468", "0.98462 to 0.98474"),
        ((0.754321, 0.752821, 0.755821), "0.7543", "0.7528 to 0.7558"),
        ((0.5, 0.46, 0.54), "0.50", "0.46 to 0.54"),
        ((32560.14, 32160.0, 32960.0), "32600", "32200 to 33000"),
        ((0.999997, 0.99, 0.9999999), "0.999997", "0.990 to 0.9999999"),
        ((3e-6, 1e-7, 0.01), "3e-6", "1e-7 to 0.010"),
        ((1.2345e-15, 1.19e-15, 1.28e-15), "1.23e-15", "1.19e-15 to 1.28e-15"),
        ((1.2345e12, 1.19e12, 1.28e12), "1.23e12", "1.19e12 to 1.28e12"),
        ((1.0, 0.9999631, 1.0), "1", "0.999963 to 1"),
        ((0.0, 0.0, 3.689e-5), "0", "0 to 3.7e-5"),
        ((10 / 11, 10 / 11, 10 / 11), "0.9090909", ""),
        ((0.88, 0.88 - 1e-16, 0.88 + 1e-16), "0.88", ""),
        ((inf, 23456.7, inf), "infinite", "23500 to infinite"),
        ((inf, inf, inf), "infinite", ""),
        ((nan, nan, nan), "unknown", ""),
        ((123.456, nan, nan), "123", ""),
    ],
)
def test_an_estimate_shows_the_digits_that_its_error_supports(numbers, value, interval):
    estimate = Estimate(*numbers)
    assert (str(estimate), estimate.interval()) == (value, interval)


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((0.5, 0.46, 0.54), "0.50 ± 0.04"),
        ((0.0123, 0.0115, 0.01352), "0.0123 ± 0.0013"),
        ((0.003312, 0.003285, 0.003339), "0.003312 ± 0.000027"),
        ((3.3e-7, 2.9e-7, 3.7e-7), "3.3e-7 ± 4e-8"),
        ((7.0, 7.0, 7.0), "7"),
        ((70.0, 62.0, 70.0), "70 ± 8"),
        ((7.0, nan, nan), "7.00 ± ?"),
        ((nan, nan, nan), "unknown"),
    ],
)
def test_a_margin_covers_the_whole_interval(numbers, text):
    assert Estimate(*numbers).with_margin("±") == text


@pytest.mark.parametrize(
    ("number", "text"),
    [(8760.0, "8760"), (0.0, "0"), (1 - 1e-12, "0.999999999999"), (123456789.0, "123456800")],
)
def test_a_number_without_error_has_no_trailing_zeros(number, text):
    assert exactly(number) == text


@settings(derandomize=True)
@given(st.floats(0, 1, exclude_min=True, exclude_max=True), st.floats(0, 1))
def test_a_probability_is_never_rounded_to_a_certainty(value, margin):
    estimate = Estimate(value, max(value - margin, 0.0), min(value + margin, 1.0))
    assert 0 < float(str(estimate)) < 1


@settings(derandomize=True)
@given(st.floats(1e-100, 1e100), st.floats(1e-6, 0.5))
def test_rounding_moves_a_value_by_far_less_than_its_error(value, share):
    margin = value * share
    assert abs(float(str(Estimate(value, value - margin, value + margin))) - value) <= margin / 5
