"""Rules 20 to 25, on timelines that can be checked on paper."""

import re
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import simcore
from tests.reference.accounts import Account, estimates
from tests.reference.comparing import assert_same_events, assert_same_results, replay
from tests.studies.test_production_rules import assert_as_on_paper, options_of
from tests.support import rows_of, system_of, value_of

ROOT = Path(__file__).parents[2]
CASES = YAML(typ="safe").load(ROOT / "tests" / "cases" / "operations_timelines.yaml")
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])


def assert_causes_as_on_paper(case, causes, values):
    if "causes" in case:
        found = dict(zip(causes, values["downtime_by_cause"], strict=True))
        assert found == pytest.approx(dict.fromkeys(causes, 0) | case["causes"])


@every_case
def test_the_reference_follows_the_rule(case):
    system = system_of(**case["model"])
    history = replay(system, seed=1)
    values = {name: each.value for name, each in estimates([history], **options_of(case)).items()}
    assert_as_on_paper(case, system, history.rows, values)
    assert_causes_as_on_paper(case, Account(history, **options_of(case)).causes, values)


@every_case
def test_the_kernel_follows_the_rule(case):
    system = system_of(**case["model"])
    history, timeline = replay(system, seed=1), simcore.timeline(system, seed=1)
    assert_same_events(timeline, history)
    result = assert_same_results(system, [history] * 2, seed=1, **options_of(case))
    values = {name: value_of(result[name]) for name in result.data_vars}
    assert_as_on_paper(case, system, rows_of(timeline), values)
    assert_causes_as_on_paper(case, result.cause.to_numpy().tolist(), values)


def test_every_numbered_corner_has_a_timeline():
    rules = (ROOT / "docs/reference/rules.md").read_text(encoding="utf-8")
    corners = set(re.findall(r"^\| (\d+\.\d+) \|", rules, flags=re.MULTILINE))
    assert "20.1" in corners
    assert {
        case["name"].partition(",")[0] for case in CASES if case["name"][0].isdigit()
    } == corners
