"""Which features of the catalogue a given model uses, and where.

Uses are found by walking the model. Each class that is met is a key, such as ``Standby``, and so is
each optional field that differs from its default, such as ``Standby.switch``. ``FEATURES`` groups
the keys. A key that it does not list is a feature of its own, which every consumer declines.
"""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from simcore.model.component import Component
from simcore.model.errors import KeyPath, spell
from simcore.model.feature_catalogue import FEATURE_OF, FEATURES
from simcore.model.graph import Graph, Node, Part, StandbyGroup, is_timeless
from simcore.model.laws import Exponential, Fixed, Law
from simcore.model.system import System, demand_of, graph_of
from simcore.model.value import Keyed, Value, cached, given_fields

_SAID_FOR_CLARITY = (("revert", False),)
"""Values that mean the same as leaving the key out."""
_SCALARS = (str, float, int)


class Use(NamedTuple):
    feature: str
    """A name in ``FEATURES``, or else a key that it does not list."""
    path: KeyPath
    value: Any

    @property
    def words(self) -> str:
        known = FEATURES.get(self.feature)
        return known.words if known else f"'{self.feature.rpartition('.')[2]}'"

    @property
    def in_the_model(self) -> str:
        return f"the model has {self.words} ({spell(self.path)})"

    @property
    def clause(self) -> str:
        """For a use in a graph: "Pump.1 is inspected"."""
        known = FEATURES.get(self.feature)
        return f"{self.path[0]} {(known and known.predicate) or f'has {self.words}'}"


Uses = Mapping[str, Sequence[Use]]
"""For each feature that is used, its uses in the order of the model."""


@cached
def features_of(system: System) -> Uses:
    """Named blocks and gates that have no part in the system's graph are passed over."""
    return features_in(system, skipped=_unwired(system))


def all_features_of(system: System) -> Uses:
    """With those of the named blocks and gates that have no part in its graph."""
    return features_in(system) if _unwired(system) else features_of(system)


def _unwired(system: System) -> frozenset[KeyPath]:
    wired, tree = set(graph_of(system).gate_names), system.fault_tree
    named = system.blocks if tree is None else tree.gates
    at = ("blocks",) if tree is None else ("fault_tree", "gates")
    return frozenset((*at, name) for name in named if name not in wired)


def features_in(value: Value, at: KeyPath = (), skipped: frozenset[KeyPath] = frozenset()) -> Uses:
    """The features in any part of a model, which stands at the path ``at``."""
    found: defaultdict[str, list[Use]] = defaultdict(list)
    for use in _uses_in(value, at, skipped):
        found[use.feature].append(use)
    return dict(found)


def _uses_in(value: Value, at: KeyPath, skipped: frozenset[KeyPath]) -> list[Use]:
    """That of the value's own class has None for a value, or a cache would keep it alive."""
    found: list[Use] = []

    def visit(item: Any, path: KeyPath) -> None:
        if isinstance(item, dict):
            for name, entry in item.items():
                if (inner := (*path, name)) not in skipped:
                    visit(entry, inner)
        elif isinstance(item, tuple | list):
            for index, entry in enumerate(item):
                if type(entry) not in _SCALARS:
                    visit(entry, (*path, index))
        elif isinstance(item, Component) and item is not value:
            uses = _uses_in_component(item)
            found.extend(Use(feature, path + inner, own) for feature, inner, own in uses)
        elif isinstance(item, Value):
            kind: type = type(item)
            feature, own, bare_field, of_field = _features_of_class(kind)
            path += own
            found.append(Use(feature, path, None if item is value else item))
            for name, field in given_fields(item).items():
                inner = path if name == bare_field else (*path, name)
                if (optional := of_field.get(name)) and (name, field) not in _SAID_FOR_CLARITY:
                    found.append(Use(optional, inner, field))
                if type(field) not in _SCALARS:
                    visit(field, inner)
            if isinstance(item, Component) and item.modes and item.preventive:
                found.append(Use("renewed_modes", (*path, "preventive"), item.preventive))

    visit(value, at)
    return found


@cached
def _uses_in_component(component: Component) -> list[Use]:
    """Many names in a plant may share one, and the designs of a sweep share most."""
    return _uses_in(component, (), frozenset())


def features_in_graph(graph: Graph) -> Uses:
    """The same for a graph, which may be a part of a model. Each path starts with a node's name."""
    found: defaultdict[str, list[Use]] = defaultdict(list)
    seen = set()
    for part in graph.parts:
        if id(part.component) not in seen:
            seen.add(id(part.component))
            for feature, path, value in _uses_in_component(part.component):
                found[feature].append(Use(feature, (part.name, *path), value))
    # A component's dormancy has no effect in a graph that has no spare gate of its own.
    found.pop("spare_gate", None)
    nodes: list[Part | Node] = [*graph.parts, *graph.gates]
    for name, node in zip(graph.names, nodes, strict=True):
        kind: type = type(node)
        for field, key, default in node_keys(kind):
            if not field or getattr(node, field) != default:
                feature = FEATURE_OF.get(key, key)
                found[feature].append(Use(feature, (name,), node))
    for trigger in graph.triggers:
        feature = "common_cause" if trigger.at_once else "dependency"
        found[feature].append(Use(feature, (graph.names[trigger.node],), trigger))
    for each in graph.restrictions:
        found["restriction"].append(Use("restriction", (graph.names[each.inputs[0]],), each))
    return dict(found)


def model_keys(kind: type[Value]) -> dict[str, str]:
    """The key of a class, under "", and those of its optional fields.

    Required fields come with their class. All laws share one key, with their parameters, so that a
    new law needs no feature: a consumer that takes only some laws names those that it takes.
    """
    bases = [base for base in reversed(kind.__mro__) if issubclass(base, Value)]
    # A user's subclass is the class of ours that it extends, and each field that it adds is a key.
    ours = [base for base in bases if base.__module__.startswith("simcore.")][-1]
    implied = {name for name, field in ours.model_fields.items() if field.is_required()}
    if is_law := issubclass(kind, Law):
        implied.update(*ours.forms)
    return {"": "Law" if is_law else ours.__name__} | {
        name: f"{next(base for base in bases if name in base.model_fields).__name__}.{name}"
        for name in kind.model_fields
        if name not in implied
    }


@cache
def node_keys(kind: type[Part | Node]) -> list[tuple[str, str, Any]]:
    """The same for a node of the graph, each with the field's name and default."""
    optional = [f for f in dataclasses.fields(kind) if f.default is not dataclasses.MISSING]
    fields = [(field.name, f"{kind.__name__}.{field.name}", field.default) for field in optional]
    return [("", kind.__name__, None), *fields]


@cache
def _features_of_class(kind: type[Value]) -> tuple[str, KeyPath, str | None, dict[str, str]]:
    of_field = {name: FEATURE_OF.get(key, key) for name, key in model_keys(kind).items()}
    if issubclass(kind, Keyed):
        feature = of_field[""] if of_field[""] in FEATURES else kind.key
        return feature, (kind.key,), kind.bare_field, of_field
    return of_field[""], (), None, of_field


def laws_of(system: System) -> Iterator[Use]:
    """Every law that a history draws from. A ``first_of`` is followed by its causes."""
    uses = features_of(system)
    drawn_on = {("spares", use.value) for use in uses.get("spare_part", ())}
    drawn_on |= {("crews", use.value) for use in uses.get("crew", ())}
    for use in uses.get("laws", ()):
        is_idle = use.path[0] in ("spares", "crews") and use.path[:2] not in drawn_on
        if isinstance(use.value, Law) and not is_idle:
            yield use


def has_costs(system: System) -> bool:
    return "costs" in features_of(system)


def has_shutdown_costs(system: System) -> bool:
    return any(shutdown.cost for shutdown in system.shutdowns.values())


def needs_mission(system: System) -> bool:
    """False only for fixed probabilities with no costs, since a cost is that of a mission."""
    graph, demand = graph_of(system), demand_of(system)
    moves = graph.tanks or system.warm_up or (demand and not demand.is_constant)
    return bool(has_costs(system) or moves or not is_timeless(graph))


@cached
def is_random(system: System) -> bool:
    """Whether two histories can differ."""
    has_random_time = not all(_is_certain(use.value) for use in laws_of(system))
    return has_random_time or any(0 < p < 1 for p in _probabilities(graph_of(system)))


def _is_certain(law: Law) -> bool:
    return isinstance(law, Fixed) or (isinstance(law, Exponential) and law.rate == 0)


def _probabilities(graph: Graph) -> Iterator[float]:
    for part in graph.parts:
        component = part.component
        yield from (component.fixed_probabilities[0], component.failed_at_start, part.presence)
        yield component.preventive.detects if component.preventive else 1.0
    yield from (trigger.probability for trigger in graph.triggers)
    yield from (gate.switch_success for gate in graph.gates if isinstance(gate, StandbyGroup))
