"""``exact`` on age replacement, against closed forms and simulation."""

import numpy as np
import pytest

import simcore
from tests.support import assert_agrees, system_of, value_of

WEARING = {"weibull": {"shape": 2.5, "scale": 100}}


def renewed(duration, repair):
    preventive, costs = {"age": 60, "duration": duration}, {"preventive": 1, "repair": 5}
    return {"life": WEARING, "repair": repair, "preventive": preventive, "costs": costs}


@pytest.mark.parametrize(
    ("duration", "repair", "count"),
    [
        (0, 0, 1),
        (3, {"lognormal": {"mean": 8, "sd": 4}}, 1),
        (0, 8, 2),
        (2, {"gamma": {"shape": 2, "scale": 4}}, 2),
    ],
)
def test_age_replacement_agrees_with_simulation(duration, repair, count):
    structure = {"parallel": ["U"]} if count > 1 else "U"
    components = {"U": renewed(duration, repair) | {"count": count}}
    system = system_of(mission=400, downtime_cost=2, components=components, structure=structure)
    known = simcore.exact(system, times=[61, 250])
    run = simcore.simulate(
        system, histories=200_000, seed=1, times=[61, 250], until_failure=count == 1
    )
    assert {"availability", "cost"} <= known.keys()
    assert ("failures" in known) == (count == 1 or duration == 0)
    for name in known.keys() & run.keys() - {"component_criticality"}:
        expected = value_of(known[name])
        scale = max(np.max(expected), 1)
        assert_agrees(run[name], expected, max_se=0.01 * scale, rounding=1e-4 * np.abs(expected))


def test_the_long_run_is_that_of_one_cycle():
    life = {"life": {"exponential": {"mean": 100}}, "repair": 8}
    unit = life | {"preventive": {"age": 50, "duration": 2}}
    result = simcore.exact(system_of(mission=100, components={"U": unit}, structure="U"))
    failing = 1 - np.exp(-0.5)
    up, down = 100 * failing, 8 * failing + 2 * (1 - failing)
    assert value_of(result.long_run_availability) == pytest.approx(up / (up + down), rel=1e-6)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"restoration": 0.5}, "imperfect"),
        ({"spare": "shelf"}, "spare"),
        ({"preventive": {"every": 9}}, "calendar"),
    ],
)
def test_other_maintenance_is_named_and_never_ignored(keys, words):
    unit = {
        "count": 2,
        "life": {"exponential": {"mean": 9}},
        "repair": {"exponential": {"mean": 1}},
    }
    spares = {"shelf": {"stock": 0, "lead_time": 5}}
    model = {"mission": 50, "spares": spares, "components": {"U": unit | keys}}
    for structure in ({"parallel": ["U"]}, {"standby": {"of": ["U"]}}):
        with pytest.raises(simcore.ModelError, match=f"{words}|preventive work"):
            simcore.exact(system_of(**model, structure=structure))
