"""Rules 20 to 25 in the kernel against the plain-Python simulator, on models that mix all rules.

Set SIMCORE_SEARCH=20 to try twenty times as many models.
"""

import pytest

from tests.reference.random_operations import crowded_model, operated_dynamic_model, operated_model
from tests.studies.test_against_reference import SEARCH
from tests.studies.test_production_against_reference import assert_same_histories
from tests.support import system_of


@pytest.mark.parametrize("seed", range(15 * SEARCH))
@pytest.mark.parametrize("author", [operated_model, crowded_model])
@pytest.mark.parametrize("laws", ["fixed", "shared"])
def test_a_model_has_the_same_histories(author, laws, seed):
    tick = 0.1 if seed % 5 == 4 else 1.0
    assert_same_histories(system_of(**author(seed, laws, tick=tick, production=seed % 2 > 0)))


@pytest.mark.parametrize("seed", range(10 * SEARCH))
def test_a_dynamic_fault_tree_has_the_same_history(seed):
    assert_same_histories(system_of(**operated_dynamic_model(seed)))
