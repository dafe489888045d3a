"""Every law of the model is complete, and its parts agree. A new law needs no edit here."""

from pathlib import Path

import numpy as np
import pytest

import analytic
import simcore
from simcore.model import laws
from simcore.solvers.exact.translation import analytic_law
from simcore.solvers.sampling.families import FAMILIES
from simcore.solvers.sampling.samplers import Samplers
from tests.solvers.probes import sampled

# Any other law gets 2, 3, 4 and so on for its required parameters.
EXAMPLES = {
    "exponential": {"rate": 0.5},
    "lognormal": {"mu": 1, "sigma": 0.5},
    "empirical": {"values": [1, 4, 2]},
    "scipy": {"name": "fisk", "parameters": {"c": 3}},
}
SINGLE_LAWS = [key for key, law in laws.LAWS.items() if issubclass(law, laws.SingleLaw)]
PROBABILITIES = np.array([1e-6, 0.01, 0.3, 0.6, 0.99, 1 - 1e-6])


def example(key):
    required = [name for name, field in laws.LAWS[key].model_fields.items() if field.is_required()]
    return laws.LAWS[key](**EXAMPLES.get(key, {name: 2 + at for at, name in enumerate(required)}))


@pytest.mark.parametrize("key", SINGLE_LAWS)
def test_a_law_has_all_its_parts(key):
    name = laws.LAWS[key].__name__
    page = (Path(__file__).parents[2] / "docs/reference/model-file.md").read_text()
    parts = {
        "a class in simcore/solvers/sampling/families.py": key in FAMILIES,
        f"a class {name} that analytic exports": hasattr(analytic, name),
        "a row in docs/reference/model-file.md": f"| `{key}" in page,
        "a line in simcore/__init__.pyi": hasattr(simcore, name) or key == "scipy",
    }
    missing = [part for part, is_there in parts.items() if not is_there]
    assert not missing, f"the law {key} lacks {' and '.join(missing)}"


@pytest.mark.parametrize("key", SINGLE_LAWS)
def test_its_draws_are_the_quantiles_of_its_analytic_class(key):
    law, samplers = example(key), Samplers()
    bits = (PROBABILITIES * 2.0**64).astype(np.uint64)
    expected = analytic_law(law).quantile(PROBABILITIES)
    np.testing.assert_allclose(sampled(samplers.monotone(law), bits, samplers), expected, 1e-7)


@pytest.mark.parametrize("key", SINGLE_LAWS)
def test_its_inverse_hazard_inverts_that_of_its_analytic_class(key):
    law, samplers = example(key), Samplers()
    inverse, hazards = samplers.inverse_hazard(law), np.array([1e-6, 0.1, 0.9, 2, 12])
    if inverse.weibull_shape:
        ages = inverse.age_at.offset + inverse.age_at.scale * hazards ** (1 / inverse.weibull_shape)
    elif analytic_law(law).atoms()[0].size:
        assert laws.kind_without_hazard(law), "a law with atoms claims to have a hazard rate"
        return
    else:
        bits = (np.minimum(hazards, 1 / hazards) * 2.0**63).astype(np.uint64)
        ages = sampled(inverse.age_at, np.where(hazards < 1, bits, ~bits), samplers)
    np.testing.assert_allclose(analytic_law(law).cumulative_hazard(ages), hazards, 1e-5)


@pytest.mark.parametrize("key", SINGLE_LAWS)
def test_what_it_tells_the_solvers_is_true(key):
    law = example(key)
    exact = analytic_law(law)
    assert not (laws.is_never_zero(law) and exact.unreliability(0.0))
    if erlang := laws.as_erlang(law):
        stages = analytic.Gamma(shape=erlang.stages, scale=1 / erlang.rate)
        np.testing.assert_allclose(exact.quantile(PROBABILITIES), stages.quantile(PROBABILITIES))


def test_a_law_that_says_nothing_of_itself_gets_no_short_cut():
    class Silent(laws.SingleLaw):
        key = "silent"

    assert laws.kind_without_hazard(Silent()) == "a silent life"
    assert not laws.is_never_zero(Silent())
    assert laws.as_erlang(Silent()) is None
    assert "silent" not in laws.LAWS
