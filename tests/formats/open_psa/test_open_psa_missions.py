"""A file's answer follows the mission that a study is given, as it does in SCRAM."""

import math
import pickle

import pytest

import simcore
from simcore.model.changes import changed
from tests.formats.open_psa.mef import (
    TIME,
    needs_scram,
    one_event,
    opened,
    probability,
    scram_probability,
    xml,
)
from tests.support import assert_agrees, at_end, value_of

LINEAR = one_event(xml("mul", 1e-5, TIME))
TESTED = one_event(xml("periodic-test", 2e-5, 17520, 17520, TIME))
BEFORE_A_TEST = -math.expm1(-2e-5 * 17520)


@needs_scram
@pytest.mark.parametrize(
    "law",
    [
        (1e-4, 720, 100),
        (1e-4, 0, 0.01, 720, 100, 0, 50, 0, 1, 0),
        (1e-4, 1e-4, 0.1, 720, 100, 0, 50, 1, 1, 0),
        (1e-3, 1e-3, 0.002, 720, 100, 0, 200, 1, 1, 0),
        (1e-4, 3e-4, 0.01, 720, 100, 0.02, 50, 1, 0.9, 0.05),
    ],
    ids=["instant", "offline", "online", "long online", "imperfect"],
)
def test_a_periodic_test_gives_scrams_value_at_its_start_within_it_and_at_its_end(tmp_path, law):
    system = opened(tmp_path, one_event(xml("periodic-test", *law, TIME)))
    for mission in (100, 2260, 2280, 2310):
        expected = scram_probability(tmp_path / "model.xml", mission)
        assert probability(system, mission=mission, times=2) == pytest.approx(expected, rel=1e-5)


def test_an_online_test_is_not_taken_for_an_instant_one_if_repairs_outlast_it(tmp_path):
    law = xml("periodic-test", 1e-3, 1e-3, 0.002, 720, 100, 0, 200, 1, 1, 0, TIME)
    assert probability(opened(tmp_path, one_event(law))) == pytest.approx(0.469244, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "expected"), [(LINEAR, 0.876), (TESTED, BEFORE_A_TEST)], ids=["linear", "tested"]
)
def test_every_study_follows_the_mission(tmp_path, text, expected):
    system, close = opened(tmp_path, text), pytest.approx(expected)
    assert probability(system, mission=87600) == close
    assert probability(changed(system, {"mission": 87600})) == close
    assert probability(pickle.loads(pickle.dumps(system)), mission=87600) == close
    assert simcore.importance(system, mission=87600).attrs["unavailability"] == close
    assert simcore.cut_sets(system, mission=87600).probability[0] == close
    options = {"histories": 20_000, "seed": 1, "times": 2}
    for result in (
        simcore.simulate(system, mission=87600, **options),
        simcore.compare({"a": system, "b": system}, mission=87600, **options).sel(design="b"),
        simcore.sweep(system, {"name": ["a", "b"]}, mission=87600, **options).isel(name=1),
    ):
        assert_agrees(at_end(result.unavailability), expected, max_se=0.004)


def test_a_probability_that_passes_one_is_refused_only_for_such_a_mission(tmp_path):
    system = opened(tmp_path, one_event(xml("mul", 1e-3, TIME)))
    assert probability(system, mission=100) == pytest.approx(0.1)
    for use in (simcore.exact, lambda system: simcore.save(system, tmp_path / "copy.yaml")):
        with pytest.raises(simcore.ModelError, match=r"model.xml:3: .*'A' is 8.76 at 8760 h"):
            use(system)


def test_a_copy_in_a_model_file_says_which_mission_its_values_are_for(tmp_path):
    simcore.save(opened(tmp_path, LINEAR), tmp_path / "copy.yaml")
    result = simcore.exact(simcore.load(tmp_path / "copy.yaml"), mission=100)
    assert value_of(at_end(result.unavailability)) == pytest.approx(0.0876)
    assert "values are for a mission of 8760 h" in result.attrs["notes"]
