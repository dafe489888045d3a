import pytest

import simcore
from simcore import Component, Fixed, Normal, System
from simcore.model.features import is_random
from simcore.results.provenance import notes_on_model

CUT = Normal(mean=1, sd=1)
PLACES = {
    "components.A.repair": lambda law: unit(repair=law),
    "components.A.logistic_delay": lambda law: unit(logistic_delay=law),
    "components.A.inspection.duration": lambda law: unit(inspection={"every": 9, "duration": law}),
    "components.A.preventive.duration": lambda law: unit(preventive={"age": 9, "duration": law}),
    "spares.shelf.lead_time": lambda law: unit({"shelf": empty(law)}, spare="shelf"),
    "structure.standby.switch_delay": lambda law: System(
        components={"A": Component(count=2, life=Fixed(10))},
        structure={"standby": {"of": ["A"], "switch_delay": law}},
    ),
}


def empty(lead_time):
    return {"stock": 0, "lead_time": lead_time}


def unit(spares=(), **keys):
    component = Component(**{"life": Fixed(10), "repair": 1, **keys})
    return System(mission=100, spares=dict(spares), components={"A": component}, structure="A")


@pytest.mark.parametrize("place", PLACES)
def test_a_law_is_seen_wherever_it_stands(place):
    build = PLACES[place]
    assert not is_random(build(Fixed(1)))
    assert is_random(build(CUT))
    # The mean of a normal law cut one deviation below it is 1 + pdf(1) / cdf(1).
    assert notes_on_model(build(CUT)) == (
        f"{place}: the normal law is conditioned on being positive, so its mean is 1.2876, not 1.",
    )


def test_a_pool_that_nothing_uses_adds_no_randomness():
    with pytest.warns(simcore.ModelWarning, match="nothing uses shelf"):
        assert not is_random(unit({"shelf": empty(CUT)}))


def test_a_run_whose_only_random_time_is_a_lead_time_goes_on_to_its_precision():
    result = simcore.simulate(PLACES["spares.shelf.lead_time"](CUT), precision=3e-4, seed=1)
    assert result.attrs["precision_reached"] <= 3e-4
    assert "Nothing in the model is random" not in result.attrs["notes"]
