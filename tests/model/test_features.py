import pkgutil
from importlib import import_module
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore.model
from simcore import Component, Fixed, Normal, System, Weibull
from simcore.model.errors import spell
from simcore.model.feature_catalogue import FEATURE_OF, FEATURES
from simcore.model.features import (
    features_in,
    features_in_graph,
    features_of,
    model_keys,
    node_keys,
)
from simcore.model.graph import Node, Part
from simcore.model.laws import Law
from simcore.model.structure import Nested, Timer
from simcore.model.system import build_quietly, graph_of
from simcore.model.value import Keyed, Value
from tests.reference.random_extras import maintained_model


def classes_of_the_model():
    modules = pkgutil.iter_modules(simcore.model.__path__, "simcore.model.")
    members = [one for _, name, _ in modules for one in vars(import_module(name)).values()]
    found = {one for one in members if isinstance(one, type)}
    return [kind for kind in found - {Value, Keyed, Nested, Timer} if issubclass(kind, Value)]


def places(uses, feature):
    return [spell(use.path) for use in uses[feature]]


def test_every_class_and_field_belongs_to_one_feature():
    keys = {key for kind in classes_of_the_model() for key in model_keys(kind).values()}
    keys |= {key for kind in (Part, *get_args(Node)) for _, key, _ in node_keys(kind)}
    listed = [key for feature in FEATURES.values() for key in feature.keys.split()]
    assert sorted(listed) == sorted(keys), "give each key its feature in model/feature_catalogue.py"


def test_a_feature_that_couples_components_has_its_sentence_for_the_report():
    assert [name for name, one in FEATURES.items() if one.couples and not one.assumption] == []


def test_each_use_has_its_path():
    pumps = {"standby": {"of": ["Pump"], "switch_delay": 2, "switch_success": 1}}
    pump = Component(count=2, life=Fixed(9), repair=1, inspection={"every": 5, "duration": 0})
    uses = features_of(
        System(components={"Pump": pump}, blocks={"Pumps": {"series": [pumps]}}, structure="Pumps")
    )
    assert set(uses) == {"static_logic", "laws", "repair", "inspection", "standby", "switch_delay"}
    assert places(uses, "repair") == ["components.Pump.repair"]
    assert places(uses, "switch_delay") == ["blocks.Pumps.series[0].standby.switch_delay"]


def test_laws_are_found_inside_lists_and_mappings():
    class Shaped(Component):
        stages: dict[str, list[Law]]

    life = {"first_of": [Fixed(9), {"first_of": [Normal(mean=5, sd=1)]}]}
    uses = features_in(Shaped(life=life, stages={"late": [Weibull(shape=2, scale=3)]}))
    assert places(uses, "laws") == [
        "life.first_of",
        "life.first_of[0].fixed",
        "life.first_of[1].first_of",
        "life.first_of[1].first_of[0].normal",
        "stages.late[0].weibull",
    ]
    assert places(uses, "Shaped.stages") == ["stages"]
    assert "Shaped.stages" not in FEATURE_OF


def test_a_block_that_nothing_uses_is_passed_over():
    with pytest.warns(simcore.ModelWarning, match="nothing uses Idle"):
        system = System(
            components={"A": Component(count=2, life=Fixed(9))},
            blocks={"Idle": {"standby": {"of": ["A"]}}},
            structure={"series": ["A"]},
        )
    assert "standby" not in features_of(system)
    assert places(features_in(system), "standby") == ["blocks.Idle.standby"]


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.booleans())
def test_a_model_and_its_graph_have_the_same_features(seed, dynamic):
    system = build_quietly(maintained_model(seed, scripted=False, dynamic=dynamic))
    # A system can have these outside its graph, and a common cause can be wired as plain logic.
    aside = {"labels", "laws", "crew_list", "pool_list", "stopped_ageing", "costs", "common_cause"}
    assert set(features_in_graph(graph_of(system))) - aside == set(features_of(system)) - aside
