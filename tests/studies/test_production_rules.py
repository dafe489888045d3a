"""Rules 14 to 19, on timelines that can be checked on paper."""

from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML

import simcore
from tests.reference.accounts import estimates
from tests.reference.comparing import assert_same_events, assert_same_results, replay
from tests.studies.test_rules import as_on_paper
from tests.support import rows_of, system_of, value_of

CASES = YAML(typ="safe").load(Path(__file__).parents[1] / "cases" / "production_timelines.yaml")
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])


def options_of(case):
    model = case["model"]
    mission = model.get("mission") or sum(phase["duration"] for phase in model["phases"].values())
    times = sorted({0, *case.get("output", {}), *case.get("levels", {}), mission})
    return {"times": times, "period": case.get("period", mission / 2)}


def assert_as_on_paper(case, system, rows, values):
    events = [row for row in rows if row.event != "demand changed"]
    assert as_on_paper(system, events) == case["timeline"]
    times = options_of(case)["times"]
    for key, variable in (("output", "output"), ("levels", "tank_level")):
        for time, on_paper in case.get(key, {}).items():
            assert values[variable][..., times.index(time)] == pytest.approx(np.array(on_paper))
    for variable, on_paper in case.get("expect", {}).items():
        assert values[variable] == pytest.approx(np.array(on_paper)), variable


@every_case
def test_the_reference_follows_the_rule(case):
    system = system_of(**case["model"])
    history = replay(system, seed=1)
    values = {name: each.value for name, each in estimates([history], **options_of(case)).items()}
    assert_as_on_paper(case, system, history.rows, values)


@every_case
def test_the_kernel_follows_the_rule(case):
    system = system_of(**case["model"])
    history, timeline = replay(system, seed=1), simcore.timeline(system, seed=1)
    assert_same_events(timeline, history)
    result = assert_same_results(
        system, [history] * (8 if "by_lot" in case else 2), seed=1, **options_of(case)
    )
    values = {name: value_of(result[name]) for name in result.data_vars}
    assert_as_on_paper(case, system, rows_of(timeline), values)
    # The reference draws no lots among failures at one instant.
    for variable, on_paper in case.get("by_lot", {}).items():
        assert values[variable] == pytest.approx(on_paper)
