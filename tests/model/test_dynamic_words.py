"""Inspections, dynamic gates and common causes, as they are written and miswritten."""

import json

import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

import simcore
from simcore import CommonCause, Component, Dependency, FaultTree, Inspection, ModelError
from simcore.formats.model_file import dump_json, dump_model
from simcore.formats.schema import model_schema
from tests.support import parse_model

TEXT = """\
simcore: 1
components:
  A: {life: {fixed: 9}, failed_at_start: 0.1, inspection: {every: 5, first: 0}}
  B: {life: {fixed: 8}, dormancy: 2}
  P: {count: 3, life: {fixed: 7}}
common_causes:
  Like: {of: [P], mgl: [0.2, 0.5], split: hazard}
fault_tree:
  top: T
  gates:
    T: {priority_and: [S, {priority_or: {of: [P], strict: true}}]}
    S: {spare_gate: [A, B]}
  dependencies: [{trigger: S, fails: P.1, probability: 0.5}]
  sequences: [[A, P.2]]
  exclusions: [[B, P.3]]
"""
VALIDATOR = Draft202012Validator(model_schema())


def test_the_file_and_python_say_the_same():
    test = Inspection(every=5, first=0)
    assert parse_model(TEXT) == simcore.System(
        components={
            "A": Component(life=simcore.Fixed(9), failed_at_start=0.1, inspection=test),
            "B": Component(life=simcore.Fixed(8), dormancy=2),
            "P": Component(life=simcore.Fixed(7), count=3),
        },
        common_causes={"Like": CommonCause(of=["P"], mgl=[0.2, 0.5], split="hazard")},
        fault_tree=FaultTree(
            top="T",
            gates={
                "T": simcore.priority_and("S", simcore.priority_or("P", strict=True)),
                "S": simcore.spare_gate("A", "B"),
            },
            dependencies=[Dependency(trigger="S", fails="P.1", probability=0.5)],
            sequences=[["A", "P.2"]],
            exclusions=[["B", "P.3"]],
        ),
    )


def test_the_words_come_back_and_the_schema_knows_them():
    system = parse_model(TEXT)
    assert parse_model(dump_model(system)) == parse_model(dump_json(system)) == system
    for data in (YAML(typ="safe").load(TEXT), json.loads(dump_json(system))):
        assert list(VALIDATOR.iter_errors(data)) == []


def test_an_inspection_that_takes_time_comes_back():
    test = Inspection(every=5, duration=simcore.Uniform(low=1, high=2))
    unit = Component(life=simcore.Fixed(9), inspection=test)
    system = simcore.System(components={"A": unit}, structure="A")
    assert parse_model(dump_model(system)) == parse_model(dump_json(system)) == system


def assert_refused(right, wrong, message):
    with pytest.raises(ModelError) as caught:
        parse_model(TEXT.replace(right, wrong))
    line = TEXT[: TEXT.index(right)].count("\n") + 1
    assert f"{line}: " in str(caught.value)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("every: 5", "every: 0", "inspection.every: must be above 0"),
        ("every: 5", "evry: 5", "Did you mean 'every'?"),
        ("first: 0", "first: -1", "inspection.first: must be at least 0"),
        ("{every: 5, first: 0}", "5", "inspection: expected a mapping"),
        ("start: 0.1", "start: 10", "failed_at_start: must be at most 1"),
        ("life: {fixed: 9}", "reliability: 1", "'failed_at_start' has no effect without 'life'"),
        ("dormancy: 2", "dormancy: -2", "dormancy: must be at least 0"),
        ("mgl: [0.2, 0.5], ", "", "give one of beta, mgl and alpha"),
        ("mgl:", "beta: 0.1, mgl:", "give one of beta, mgl and alpha"),
        ("[0.2, 0.5]", "[0.2, 5]", "mgl[1]: must be at most 1"),
        ("hazard", "rate", "expected 'hazard' or 'probability'"),
        ("strict: true", "strict: 2", "expected true or false"),
        ("[A, B]", "[]", "spare_gate: needs at least 1"),
        ("trigger: S, ", "", "missing key 'trigger'"),
        ("probability: 0.5", "probability: 50", "must be at most 1"),
        ("[[A, P.2]]", "[A, P.2]", "sequences[0]: expected a list"),
    ],
)
def test_the_reader_and_the_schema_refuse_a_slip(right, wrong, message):
    assert_refused(right, wrong, message)
    assert not VALIDATOR.is_valid(YAML(typ="safe").load(TEXT.replace(right, wrong)))


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("first: 0", "duration: 1", "planned work must take no time"),
        ("count: 3,", "count: 3, dormancy: 0,", "has no effect outside a spare_gate"),
        ("of: [P], mgl", "of: [P.1], mgl", "needs two members or more"),
        ("of: [P], mgl", "of: [P, P.1], mgl", "'P.1' is listed twice"),
        ("of: [P], mgl", "of: [P, A], mgl", "'P.1' and 'A' must have the same life"),
        ("of: [P], mgl", "of: [P, S], mgl", "'S' is not a component"),
        ("[0.2, 0.5]", "[0.2, 0.5, 0.5]", "for 4 members, and the group has 3"),
        ("mgl: [0.2, 0.5]", "alpha: [0.2, 0.5]", "must add up to 1, got 0.7"),
        ("[A, B]", "[A, B, A]", "'A' is listed twice"),
        ("trigger: S", "trigger: P", "'P' stands for 3 components"),
        ("fails: P.1", "fails: T", "'T' is not a component"),
        ("fails: P.1", "fails: P.4", "undefined name 'P.4'"),
        ("[[B, P.3]]", "[[B, B]]", "'B' is listed twice"),
    ],
)
def test_what_does_not_fit_together_is_refused(right, wrong, message):
    assert_refused(right, wrong, message)


@pytest.mark.parametrize(
    ("member", "message"),
    [
        ("count: 3, reliability: 0.9", "fixed probabilities have no hazard to split"),
        ("count: 3, life: {fixed: 7}, repair: 1", "lives must be exponential"),
        ("count: 99, life: {fixed: 7}", "more than 5,000 sets of members"),
    ],
)
def test_members_that_a_group_cannot_split_are_refused(member, message):
    with pytest.raises(ModelError, match=message):
        parse_model(TEXT.replace("count: 3, life: {fixed: 7}", member))
