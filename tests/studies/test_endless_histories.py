"""A history in which time stands still is refused."""

import pytest

import simcore
from tests.support import assert_agrees, system_of

INSTANT = {"life": {"fixed": 0}, "repair": 0}
ENDLESS = {
    "alone": {"components": {"U": INSTANT}, "structure": "U"},
    "with a crew": {
        "crews": {"fitters": 1},
        "components": {"U": INSTANT | {"count": 2, "crew": "fitters"}},
        "structure": {"parallel": ["U"]},
    },
    "by an empirical law": {
        "components": {"U": {"life": {"empirical": [0, 0]}, "repair": {"empirical": [0]}}},
        "structure": "U",
    },
    "by a life that lies below zero": {
        "components": {
            "U": {"life": {"weibull": {"shape": 2, "scale": 1, "location": -100}}, "repair": 0}
        },
        "structure": "U",
    },
    "once a spare is switched in": {
        "components": {"A": {"life": {"fixed": 5}}, "U": INSTANT},
        "structure": {"standby": {"of": ["A", "U"]}},
    },
    "with times lost in rounding": {
        "components": {"A": {"life": {"fixed": 5}}, "U": {"life": {"fixed": 1e-30}, "repair": 0}},
        "structure": {"standby": {"of": ["A", "U"]}},
    },
}


@pytest.mark.parametrize("model", ENDLESS.values(), ids=ENDLESS)
def test_zero_lives_with_zero_repairs_are_refused(model):
    with pytest.raises(simcore.ModelError, match="U"):
        simcore.simulate(system_of(mission=10, **model), seed=1)


def test_their_timeline_is_refused_too():
    with pytest.raises(simcore.ModelError, match="U"):
        simcore.timeline(system_of(mission=10, **ENDLESS["alone"]), seed=1)


def test_a_life_that_is_only_sometimes_zero_is_simulated():
    unit = {"life": {"empirical": [0, 4]}, "repair": 0}
    result = simcore.simulate(system_of(mission=10, components={"U": unit}, structure="U"), seed=1)
    # Two lives of 4 end in the mission, and one life of 0 on average comes before each of three.
    assert_agrees(result.failures, 5, max_se=0.01)
