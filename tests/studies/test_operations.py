"""Rules 20 to 25 against answers from closed forms, paper or a peer."""

from pathlib import Path
from random import Random

import numpy as np
import pytest
from ruamel.yaml import YAML

import simcore
from tests.reference.accounts import Account
from tests.reference.measures import mean_of
from tests.reference.recording import RecordedHistory
from tests.support import assert_agrees, at_end, rounding_of, system_of, value_of

CASES = YAML(typ="safe").load(Path(__file__).parents[1] / "cases" / "operations.yaml")
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])


def answers_of(case):
    for variable, answer in case["expect"].items():
        value, se = (answer["value"], answer["se"]) if isinstance(answer, dict) else (answer, 0.0)
        yield variable, value, se


def scale_of(variable, value):
    """What a standard error is measured against: of a probability, the smaller side."""
    return value if variable in ("failures", "mttf") else min(value, 1 - value)


@every_case
def test_a_case_gives_its_known_answers(case):
    result = simcore.simulate(
        system_of(**case["model"]),
        histories=100_000,
        seed=1,
        until_failure="mttf" in case["expect"],
    )
    for variable, value, se in answers_of(case):
        share = 0.06 if variable == "reliability" else 0.01
        margins = {"max_se": share * scale_of(variable, value), "rounding": rounding_of(value)}
        assert_agrees(at_end(result[variable]), value, expected_se=se, **margins)


def outcomes_of(system, random, variables):
    history = RecordedHistory(system, random)
    history.run(history.mission)
    if variables <= {"reliability", "mttf"}:
        outcomes = {"reliability": history.first_failed is None}
    else:
        outcomes = Account(history, [history.mission], history.mission).totals()
    return outcomes | ({"mttf": history.first_failure(1e9)} if "mttf" in variables else {})


@every_case
def test_the_reference_gives_the_known_answers(case):
    system, random, variables = system_of(**case["model"]), Random(1), case["expect"].keys()
    # Enough histories to see some failures, and few where they are long.
    failing = 1 - case["expect"].get("reliability", 0)
    count = round(max(1000, 20 / failing)) if "reliability" in variables else 100
    outcomes = [outcomes_of(system, random, variables) for _ in range(count)]
    for variable, value, se in answers_of(case):
        found = mean_of(np.array([each[variable] for each in outcomes], float))
        assert found.se <= 0.3 * scale_of(variable, value) + 1e-12
        allowed = 4 * np.hypot(found.se, se) + rounding_of(value)
        assert found.value == pytest.approx(value, rel=1e-12, abs=allowed), variable


def test_blocks_that_are_alike_within_a_phase_stay_apart_when_the_next_repeats_them():
    group = {"standby": {"of": [{"series": ["A"]}, {"series": ["A"]}]}}
    phases = {name: {"duration": 5, "structure": group} for name in "XY"}
    system = system_of(components={"A": {"life": {"fixed": 8}}}, phases=phases)
    result = simcore.simulate(system, histories=2)
    assert value_of(result.phase_availability) == pytest.approx([1, 3 / 5])


@pytest.mark.parametrize("work", ["preventive", "inspection"])
def test_a_unit_that_never_fails_is_no_cover_while_planned_work_stops_it(work):
    components = {
        "A": {"life": {"fixed": 6}, "repair": 1},
        "B": {"life": {"exponential": {"rate": 0}}, work: {"every": 5, "duration": 3}},
    }
    system = system_of(mission=10, components=components, structure={"parallel": ["A", "B"]})
    assert value_of(simcore.simulate(system, histories=2).mttf) == 6


def test_a_phase_with_no_demand_has_no_production_availability():
    phases = {
        name: {"duration": duration, "structure": "A", "demand": demand}
        for name, duration, demand in [("X", 0.1, 3), ("Y", 0.7, 0), ("Z", 0.3, 7)]
    }
    system = system_of(mission=7.7, components={"A": {"life": {"fixed": 9}}}, phases=phases)
    result = simcore.simulate(system, histories=2, period=0.1)
    np.testing.assert_equal(value_of(result.phase_production_availability), [1, np.nan, 1])
    in_a_pass = [1, *[np.nan] * 7, 1, 1, 1]
    np.testing.assert_equal(value_of(result.period_production_availability), in_a_pass * 7)
