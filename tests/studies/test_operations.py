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
from tests.support import assert_agrees, at_end, rounding_of, system_of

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
