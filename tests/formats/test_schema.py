import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

from simcore import ModelError
from simcore.formats.model_file import dump_json
from simcore.formats.schema import model_schema
from tests.formats.strategies import systems
from tests.model.test_operations_words import PLANT as OPERATED
from tests.support import parse_model

ROOT = Path(__file__).parents[2]
FILES = Path(__file__).parent / "files"
VALIDATOR = Draft202012Validator(model_schema())
MODELS = [
    path
    for folder in ("models", "benchmarks", "tests")
    for path in sorted((ROOT / folder).rglob("*.yaml"))
    if "\nsimcore:" in "\n" + path.read_text("utf-8")
]


def as_data(text):
    return YAML(typ="safe", pure=True).load(text)


def test_the_published_schema_is_current():
    Draft202012Validator.check_schema(model_schema())
    published = json.loads((ROOT / "docs" / "model.schema.json").read_text("utf-8"))
    assert published == model_schema(), "run: simcore schema > docs/model.schema.json"


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.name)
def test_the_schema_accepts_our_models(path):
    assert list(VALIDATOR.iter_errors(as_data(path.read_text("utf-8")))) == []


@settings(max_examples=50, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(systems())
def test_the_schema_accepts_whatever_is_saved(system):
    assert list(VALIDATOR.iter_errors(json.loads(dump_json(system)))) == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("simcore: 1", "simcore: 2"),
        ("simcore: 1", ""),
        ("mission", "mision"),
        ("shape: 1.4", "shap: 1.4"),
        ("scale: 770", "scale: -770"),
        ("count: 3", "count: 2.5"),
        ("weibull", "weibul"),
        ("{rate: 1e-4}", "{rate: 1e-4, mean: 5}"),
        ("{mean: 8, sd: 2}", "{mean: 8, sd: 2, mu: 1}"),
        ("{exponential: {mean: 6000}}", "6000"),
        ("logistic_delay: 4", "logistic_delay: -4"),
        ("reliability: 0.99", "reliability: 99"),
        ("{failure_probability: 0.001}", "{}"),
        ("{failure_probability: 0.001}", "{failure_probability: 0.001, repair: 1}"),
        ("[Sensor]", "[]"),
        ("need: 2, of", "of"),
        ("[a, out, Filter]", "[a, out]"),
        ("{majority: [Sensor]}", "{majority: [Sensor], series: [Sensor]}"),
        ("mean_availability", "uptime"),
        ("down: false", "down: no"),
        ("expected:", "fault_tree: {top: Relay}\nexpected:"),
    ],
)
def test_the_schema_and_the_reader_both_refuse_a_slip(right, wrong):
    text = (FILES / "format_1.yaml").read_text("utf-8").replace(right, wrong)
    assert not VALIDATOR.is_valid(as_data(text))
    with pytest.raises(ModelError):
        parse_model(text)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("night: 1", "night: 0"),
        ("size: 2", "members: 2"),
        ("[[8, 16]]", "[8, 16]"),
        ("every: 100, ", ""),
        (", warning: 20", ""),
        ("age: 90", "every: 90"),
        ("of: Mains", "of: [Mains, Gear]"),
        ("duration: 0.2", "duration: 0"),
        ("repairs: false", "demand: -1"),
        ("phases:", "structure: Supply\nphases:"),
    ],
)
def test_the_schema_refuses_a_slip_in_operations(right, wrong):
    assert VALIDATOR.is_valid(as_data(OPERATED))
    assert not VALIDATOR.is_valid(as_data(OPERATED.replace(right, wrong)))


def test_editors_get_a_description_of_each_key():
    top = model_schema()["properties"]
    component = top["components"]["additionalProperties"]["properties"]
    assert [key for key, entry in (top | component).items() if not entry.get("description")] == []
