"""Each rule of a history, on timelines that can be checked on paper."""

from pathlib import Path
from random import Random

import pytest
from ruamel.yaml import YAML

import simcore
from tests.reference.maintenance import MaintainedHistory
from tests.reference.measures import estimates
from tests.support import assert_same_values, rows_of, system_of, value_of

CASES = [
    case
    for name in ("timelines.yaml", "dynamic_timelines.yaml", "maintenance_timelines.yaml")
    for case in YAML(typ="safe").load(Path(__file__).parents[1] / "cases" / name)
]
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])


def as_on_paper(system, rows):
    components = system.components.values()
    modes = [mode for component in components for mode in (component.modes or {}).values()]
    repairs_wait = (
        system.crews
        or any(each.logistic_delay or each.repair_at for each in (*components, *modes))
        or any(not phase.repairs for phase in (system.phases or {}).values())
    )
    instants = {}
    for time, name, event in rows:
        if repairs_wait or event != "repair started":
            line = event if name == "system" else f"{name} {event}"
            instants.setdefault(round(time, 9), []).append(line)
    return instants


@every_case
def test_the_timeline_follows_the_rule(case):
    system = system_of(**case["model"])
    assert as_on_paper(system, rows_of(simcore.timeline(system, seed=1))) == case["timeline"]


@every_case
def test_the_reference_follows_the_rule(case):
    system = system_of(**case["model"])
    assert (
        as_on_paper(system, MaintainedHistory(system, Random(1)).run(system.mission))
        == case["timeline"]
    )


@every_case
def test_the_results_are_those_of_the_timeline(case):
    system = system_of(**case["model"])
    times = sorted({0, *case["timeline"], system.mission})
    rows = MaintainedHistory(system, Random(1)).run(system.mission)
    result = simcore.simulate(system, histories=2, seed=1, times=times)
    assert_same_values(result, estimates(system, [rows], times))
    for variable, on_paper in case.get("expect", {}).items():
        assert value_of(result[variable]) == pytest.approx(on_paper)


def test_the_state_at_a_time_is_the_state_after_its_events():
    unit = {"life": {"fixed": 100}, "repair": 10}
    system = system_of(mission=210, components={"U": unit}, structure="U")
    result = simcore.simulate(system, histories=2, seed=1, times=[0, 99, 100, 109, 110, 210])
    assert value_of(result.availability).tolist() == [1, 1, 0, 0, 1, 0]
    assert value_of(result.reliability).tolist() == [1, 1, 0, 0, 0, 0]
    assert value_of(result.failures) == 2


def test_a_system_that_is_down_at_time_zero_has_failed_then():
    tree = {"top": "Top", "gates": {"Top": {"not": "A"}}}
    system = system_of(mission=20, components={"A": {"life": {"fixed": 5}}}, fault_tree=tree)
    result = simcore.simulate(system, histories=2, seed=1, times=[0, 20])
    assert value_of(result.reliability).tolist() == [0, 0]
    assert value_of(result.availability).tolist() == [0, 1]
    assert (value_of(result.failures), value_of(result.mttf)) == (1, 0)


def test_no_component_is_blamed_when_a_repair_brings_the_system_down():
    components = {
        name: {"life": {"fixed": life}, "repair": 10} for name, life in [("A", 100), ("B", 105)]
    }
    tree = {"top": "Top", "gates": {"Top": {"xor": ["A", "B"]}}}
    system = system_of(mission=150, components=components, fault_tree=tree)
    result = simcore.simulate(system, histories=2, seed=1)
    assert value_of(result.failures) == 2
    assert value_of(result.component_criticality).tolist() == [0.5, 0]
