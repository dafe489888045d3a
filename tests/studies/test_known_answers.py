"""Models whose answers come from closed forms, Markov chains, paper or a peer."""

from pathlib import Path

import pytest
from ruamel.yaml import YAML

import simcore
from benchmarks.catalogue import WORKLOADS
from tests.support import assert_agrees, at_end, on_event_kernel, rounding_of, system_of

CASES = YAML(typ="safe").load(Path(__file__).parents[1] / "cases" / "systems.yaml")
UNREPAIRED = [
    case
    for case in CASES
    if not any("repair" in component for component in case["model"]["components"].values())
]
HISTORIES = 200_000


def name_of(case):
    return case["name"]


def assert_answers(model, answers, histories):
    until_failure = "mttf" in answers
    system = system_of(**model)
    result = simcore.simulate(system, histories=histories, seed=1, until_failure=until_failure)
    for variable, expected in answers.items():
        # No history gives more than 1 for a share, and no case's counts or times spread wider.
        is_share = variable not in ("failures", "mttf", "mtbf", "mdt")
        spread = (expected * (1 - expected)) ** 0.5 if is_share else max(expected, expected**0.5)
        max_se = 1.2 * spread / histories**0.5 + 1e-12
        estimate = at_end(result[variable])
        assert_agrees(estimate, expected, max_se=max_se, rounding=rounding_of(expected))
    return result


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_a_case_gives_its_known_answers(case):
    parts = sum(component.get("count", 1) for component in case["model"]["components"].values())
    assert_answers(case["model"], case["expect"], HISTORIES if parts < 10 else HISTORIES // 5)


@pytest.mark.parametrize("case", UNREPAIRED, ids=name_of)
def test_a_case_without_repair_gives_them_on_the_event_kernel_too(case):
    model = {"mission": 1} | on_event_kernel(case["model"])
    result = assert_answers(model, case["expect"], HISTORIES // 5)
    assert result.attrs["kernel"] == "event"


@pytest.mark.parametrize(
    ("name", "histories", "max_se"),
    [
        ("line", 100_000, {"mean_availability": 2.5e-5}),
        ("line_one_crew", 100_000, {"mean_availability": 3e-5}),
        ("standby", 100_000, {"mean_availability": 5e-5}),
        ("plant100", 20_000, {"mean_availability": 1.5e-5}),
        ("plant1000", 2_000, {"mean_availability": 1.2e-4}),
        ("line_no_repair", 4_000_000, {"reliability": 2.5e-4, "mttf": 0.17}),
        ("trains", 50_000, {"production_availability": 7e-5}),
        ("rts79", 50_000, {"lost_production": 15, "mean_unavailability": 1e-5}),
    ],
)
def test_a_workload_gives_its_known_answers(name, histories, max_se):
    workload = WORKLOADS[name]
    result = simcore.simulate(simcore.load(workload.path), histories=histories, seed=1)
    for variable, known in workload.answers.items():
        estimate = at_end(result[variable])
        assert_agrees(estimate, known.value, expected_se=known.se, max_se=max_se[variable])
