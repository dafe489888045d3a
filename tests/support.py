"""Assertions and builders that the tests share."""

from decimal import Decimal

import numpy as np

from simcore.formats.model_file import read_model
from simcore.model.errors import warn_of
from simcore.model.system import build_quietly


def assert_agrees(estimate, expected, *, standard_errors=4, max_se, expected_se=0.0, rounding=0.0):
    """Assert that every value of an estimate is within some standard errors of ``expected``.

    ``max_se`` caps the estimate's standard error, so that a vague estimate cannot pass.
    ``expected_se`` is for an expected value that was itself simulated, and ``rounding`` for one
    that is known only to its last digit.
    """
    value, se, expected, expected_se = np.broadcast_arrays(
        value_of(estimate), se_of(estimate), np.asarray(expected, float), np.asarray(expected_se)
    )
    name = estimate.name
    assert np.all(se <= max_se), f"{name}: a standard error of {np.max(se):.3g} is over {max_se}"
    allowed = standard_errors * np.hypot(se, expected_se) + rounding
    agrees = np.isclose(value, expected, rtol=1e-12, atol=allowed)
    assert np.all(agrees), (
        f"{name}: got {value[~agrees]} ± {se[~agrees]}, expected {expected[~agrees]}"
    )


def assert_same_values(result, expected):
    """Assert that a result holds, rounding aside, what the reference worked out."""
    for variable, (value, _, _) in expected.items():
        np.testing.assert_allclose(value_of(result[variable]), value, 1e-9, 1e-9, err_msg=variable)


def value_of(estimate):
    return estimate.sel(stat="value").to_numpy()


def se_of(estimate):
    return estimate.sel(stat="se").to_numpy()


def at_end(estimate):
    """An estimate at the mission's end, whether or not it has a time dimension."""
    return estimate.isel(time=-1, missing_dims="ignore")


def rounding_of(number):
    """Half a unit in the last digit shown. A whole number is exact."""
    return 0.0 if isinstance(number, int) else 0.5 * 10.0 ** Decimal(str(number)).as_tuple()[2]


def system_of(**fields):
    """A System from the keys of a model file, with no warning about unused parts."""
    return build_quietly(fields)


def on_event_kernel(model):
    """The keys of a model file, with an unused part that needs the event kernel."""
    idle = {"life": {"exponential": {"rate": 0}}, "repair": 1, "age": 1}
    return model | {"components": model["components"] | {"Idle": idle}}


def rows_of(timeline):
    """A timeline as (time, name, event) rows."""
    return list(timeline[["time", "name", "event"]].itertuples(index=False, name="Row"))


def parse_model(text, source="<model>"):
    """``simcore.load``, for a text."""
    system, problems = read_model(text, source)
    warn_of(problems, stacklevel=2)
    return system
