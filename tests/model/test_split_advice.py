"""A refusal names ``split: probability`` where that would lift it, and only there."""

import pytest

import simcore
from simcore import ModelError, ModelWarning
from tests.support import system_of

ADVICE = "With 'split: probability'"
TESTED = {"life": {"exponential": {"rate": 1e-4}}, "repair": 0, "inspection": {"every": 700}}


def valves(keys=(), split=None):
    return system_of(
        mission=1000,
        components={"V": {"count": 2, **TESTED, **dict(keys)}},
        structure={"parallel": ["V"]},
        common_causes={"Both": {"of": ["V"], "beta": 0.1, "split": split}},
    )


@pytest.fixture(params=["exact", "importance", "save"])
def study(request, tmp_path):
    if request.param == "save":
        return lambda system: simcore.save(system, tmp_path / "valves.xml")
    return getattr(simcore, request.param)


@pytest.mark.filterwarnings("ignore::simcore.ModelWarning")
def test_the_advice_is_given_where_it_works(study):
    with pytest.raises(ModelError, match=f"{ADVICE} on 'Both'"):
        study(valves())
    study(valves(split="probability"))


def test_no_advice_is_given_where_something_else_is_in_the_way(study):
    with pytest.raises(ModelError) as refusal:
        study(valves({"repair": {"uniform": {"low": 1, "high": 5}}}))
    assert ADVICE not in str(refusal.value)


def test_cut_sets_with_unknown_probabilities_have_the_advice():
    with pytest.warns(ModelWarning, match=ADVICE):
        simcore.cut_sets(valves())


def test_repaired_members_that_wear_have_the_advice():
    wearing = {"life": {"weibull": {"shape": 2, "scale": 900}}}
    with pytest.raises(ModelError, match=ADVICE):
        valves(wearing)
    assert "availability" in simcore.exact(valves(wearing, split="probability"), times=2)
