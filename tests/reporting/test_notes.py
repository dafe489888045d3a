import pytest

import simcore
from simcore.cli.result_page import result_page
from simcore.results.trust import checked_against
from tests.support import system_of


def pair(probability):
    unit = {"failure_probability": probability, "count": 2}
    return system_of(mission=10, components={"U": unit}, structure={"parallel": ["U"]})


@pytest.mark.parametrize(("probability", "is_told"), [(1e-5, False), (2e-5, True)])
def test_a_rare_estimate_that_the_exact_value_contradicts_is_told(probability, is_told):
    result = simcore.simulate(pair(1e-5), method="rare", histories=2_000, seed=1)
    exact = simcore.exact(pair(probability))
    page = result_page(checked_against(result, exact), None, title="Pair", exact=exact)
    assert ("too far from the exact value" in " ".join(page.split())) == is_told
