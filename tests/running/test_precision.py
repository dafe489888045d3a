"""Runs that end at a precision, or at a cap."""

import math

import pytest
import xarray as xr

import simcore
from simcore.running import progress
from tests.support import assert_agrees, at_end, system_of

REPAIRED = {"life": {"exponential": {"mean": 1000}}, "repair": {"exponential": {"mean": 10}}}


def unit(component=REPAIRED, mission=50):
    return system_of(components={"U": component}, structure="U", mission=mission)


def hardly_failing(count):
    """Components fail all the time, and the system next to never."""
    components = {"U": REPAIRED | {"count": count}}
    return system_of(components=components, structure={"parallel": ["U"]}, mission=1000)


def half_width(estimate):
    value, _, low, high = at_end(estimate).values
    return (high - low) / 2 / value


def test_a_run_takes_about_the_histories_that_the_binomial_law_asks_for():
    result = simcore.simulate(unit({"life": REPAIRED["life"]}, mission=1), precision=0.02, seed=1)
    probability = -math.expm1(-1e-3)
    needed = (1.96 / 0.02) ** 2 * (1 - probability) / probability
    assert result.attrs["target"] == "unreliability"
    assert half_width(result.unreliability) == result.attrs["precision_reached"] <= 0.02
    assert 0.95 * needed < result.attrs["histories"] < 1.3 * needed
    assert_agrees(at_end(result.unreliability), probability, max_se=1.1e-5)


def test_the_stopping_point_is_the_same_at_any_threads_and_a_cap_there_repeats_it():
    first, *others = (
        simcore.simulate(unit(), precision=0.018, seed=1, threads=threads) for threads in (1, 2, 3)
    )
    assert first.attrs["target"] == "mean_unavailability"
    assert half_width(first.mean_unavailability) <= 0.018
    for other in others:
        xr.testing.assert_identical(other, first)
    capped = simcore.simulate(unit(), precision=1e-6, histories=first.attrs["histories"], seed=1)
    xr.testing.assert_equal(capped, first)


def test_a_short_run_finds_the_mttf_as_a_plain_one_does():
    result = simcore.simulate(unit(), precision=0.2, seed=1)
    plain = simcore.simulate(unit(), histories=result.attrs["histories"], seed=1)
    assert_agrees(result.mttf, 1000, max_se=10)
    xr.testing.assert_equal(result.mttf, plain.mttf)


@pytest.mark.parametrize("target", ["unavailability", "failures", "mdt", "mtbf", "mttf"])
def test_any_variable_of_the_system_can_be_the_target(target):
    result = simcore.simulate(unit(), precision=0.03, target=target, confidence=0.99, seed=1)
    assert half_width(result[target]) <= 0.03
    assert result.attrs["until_failure"] == (target == "mttf")


@pytest.mark.parametrize("target", ["mean_unavailability", "mean_availability", "reliability"])
def test_a_run_that_sees_no_failure_goes_on_to_its_cap(target):
    result = simcore.simulate(
        hardly_failing(6), precision=0.1, target=target, histories=100_000, seed=1
    )
    assert result.attrs["histories"] == 100_000
    assert "precision of 10% was not reached within the cap on histories" in result.attrs["notes"]


def test_a_handful_of_failures_does_not_end_a_run():
    result = simcore.simulate(unit({"failure_probability": 4e-6}), precision=0.9, seed=1)
    assert at_end(result.unreliability).values[0] * result.attrs["histories"] > 29.5


def test_a_cap_says_what_was_reached():
    result = simcore.simulate(unit(), precision=0.001, histories=20_000, seed=1)
    reached = f"within {100 * half_width(result.mean_unavailability):.3g}% after 20,000 histories"
    assert reached in result.attrs["notes"]
    assert not result.attrs["partial"]


@pytest.mark.parametrize("life", [10, 100])
def test_a_model_with_no_randomness_ends(life):
    result = simcore.simulate(unit({"life": {"fixed": life}}), precision=1e-9)
    assert "Nothing in the model is random" in result.attrs["notes"]


def test_an_infinite_mttf_ends_the_run():
    result = simcore.simulate(unit({"reliability": 0.5}), precision=0.01, target="mttf", seed=1)
    assert "mttf is not finite" in result.attrs["notes"]


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ({}, ""),
        ({"precision": 1e-6}, "not reached within the time cap of 0.1 s"),
        ({"histories": 10**12}, "of 1,000,000,000,000 histories were run within the time cap"),
    ],
)
def test_a_time_cap_ends_a_run_that_can_be_repeated(options, note):
    result = simcore.simulate(unit(), max_seconds=0.1, seed=1, **options)
    again = simcore.simulate(unit(), seed=1, **options | {"histories": result.attrs["histories"]})
    assert note in result.attrs["notes"]
    xr.testing.assert_equal(result.drop_vars("mttf"), again.drop_vars("mttf"))


def test_a_time_cap_does_not_wait_for_a_slow_chunk(monkeypatch):
    monkeypatch.setattr("simcore.running.loop._SECONDS_OF_GRACE", 0.4)
    # Half a million events to each first failure: a chunk would take minutes.
    result = simcore.simulate(hardly_failing(4), until_failure=True, max_seconds=0.05, seed=1)
    assert 0 < result.attrs["histories"] < 1000


def test_a_far_goal_is_told_once(monkeypatch, capsys):
    shown = []

    def interrupt_soon(_, done):
        shown.append(done)
        if len(shown) > 4:
            raise KeyboardInterrupt

    monkeypatch.setattr(progress, "_SECONDS_BEFORE_NOTICE", 0)
    monkeypatch.setattr(progress.ProgressBar, "show", interrupt_soon)
    with pytest.raises(KeyboardInterrupt) as stopped:
        simcore.simulate(hardly_failing(6), precision=0.01, seed=1)
    told = capsys.readouterr().err
    assert told.count("mean_unavailability is still zero") == told.count('method="rare"') == 1
    assert "not reached yet" in stopped.value.partial.attrs["notes"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"precision": 5}, "For 5%, write 0.05"),
        ({"precision": 0}, "precision: must be a share"),
        ({"precision": "1%"}, "precision: expected a number"),
        ({"target": "failures"}, "target: needs a precision"),
        ({"precision": 0.1, "target": "unreliabilty"}, "Did you mean 'unreliability'"),
        ({"precision": 0.1, "target": "crew_wait"}, "not one number"),
        ({"precision": 0.1, "target": "cost"}, "this run has no cost"),
        ({"precision": 0.1, "target": ["mttf"]}, "target: expected the name"),
        ({"max_seconds": 0}, "max_seconds: must be above 0"),
        ({"client": object(), "threads": 2}, "threads: a cluster"),
        ({"checkpoint": True}, "checkpoint: expected the path"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(simcore.ModelError, match=message):
        simcore.simulate(unit(), **options)
