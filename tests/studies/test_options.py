import signal

import numpy as np
import pytest

import simcore
from simcore.running import progress
from tests.support import assert_agrees, system_of, value_of

UNIT = {"life": {"exponential": {"mean": 100}}, "repair": {"exponential": {"mean": 10}}}


def unit(**keys):
    return system_of(components={"U": UNIT}, structure="U", **{"mission": 50} | keys)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"histories": 0}, "histories: must be from 1"),
        ({"histories": 2.5}, "histories: expected a whole number"),
        ({"seed": -1}, "seed: must be from 0"),
        ({"threads": 0}, "threads: must be from 1"),
        ({"mission": 0}, "mission: must be above 0"),
        ({"mission": float("nan")}, "mission: must be a finite number"),
        ({"confidence": 95}, "confidence: must be between 0 and 1"),
        ({"times": 1}, "times: must be from 2"),
        ({"times": [10, 60]}, "times: 60 is outside the mission"),
        ({"times": ["soon"]}, "times: expected a number"),
        ({"until_failure": 3}, "until_failure: expected"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(simcore.ModelError, match=message):
        simcore.simulate(unit(), **options)


def test_a_model_with_lives_needs_a_mission():
    with pytest.raises(simcore.ModelError, match="no mission"):
        simcore.simulate(unit(mission=None))


def test_listed_times_are_sorted_and_gain_both_ends():
    result = simcore.simulate(unit(), times=[7, 1e-3, 7], histories=400_000, seed=1)
    assert list(result.time) == [0, 1e-3, 7, 50]
    expected = (1 - np.exp(-0.11 * result.time)) / 11
    assert_agrees(result.unavailability[2:], expected[2:], max_se=5e-4)


def test_a_run_with_no_seed_records_one_that_repeats_it():
    first = simcore.simulate(unit(), histories=1000)
    assert first.identical(simcore.simulate(unit(), histories=1000, seed=first.attrs["seed"]))


def test_ctrl_c_gives_the_result_of_the_histories_done(monkeypatch):
    def interrupt(_, done):
        signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patched:
        patched.setattr(progress.ProgressBar, "show", interrupt)
        with pytest.raises(KeyboardInterrupt) as stopped:
            simcore.simulate(unit(), histories=10**12, seed=1)
    partial = stopped.value.partial
    assert partial.attrs["partial"]
    assert partial.attrs["notes"].startswith("Partial")
    whole = simcore.simulate(unit(), histories=partial.attrs["histories"], seed=1)
    np.testing.assert_array_equal(value_of(partial.availability), value_of(whole.availability))
