"""From a system to an Open-PSA file. A block diagram is written as its fault tree."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from simcore.formats.open_psa.basic_events import DEFAULT_MISSION, jumps_at
from simcore.formats.open_psa.markup import (
    LEAST_RATE,
    GateWriter,
    Identifiers,
    Reference,
    expression_for,
    label,
    needs_least_rate,
    numbers,
    tag,
)
from simcore.formats.open_psa.reader import OWN_ATTRIBUTES
from simcore.model.common_causes import CommonCause
from simcore.model.component import Component
from simcore.model.errors import KeyPath, ModelError, Problem, listing
from simcore.model.features import features_of
from simcore.model.graph import is_timeless
from simcore.model.maintenance import NO_TIME
from simcore.model.split_advice import advice_on_split
from simcore.model.support import OPERATIONS, Support
from simcore.model.system import System, component_named, crew_sizes, graph_of

SUPPORT = Support(
    supports="static_logic fixed_probability network negation modes",
    partly={
        "laws": "lives are exponential, or Weibull with no repair and no negative location",
        "failed_at_start": "the life is exponential, and there is no inspection",
        "stopped_ageing": "all components have fixed probabilities",
        "repair": "it is exponential, or instant after an inspection",
        "logistic_delay": "they are zero",
        "crew": "no repair can wait for one",
        "inspection inspection_duration": "the life is exponential, and any duration is fixed and "
        "within the period",
        "standby standby_dormancy": "it is hot",
        "common_cause": "they split a probability, or the hazard of exponential or Weibull members "
        "that are neither repaired nor inspected",
    },
    ignores="labels crew_list pool_list",
    declines="imperfect_repair spare_part preventive preventive_calendar preventive_duration "
    "switch_success switch_delay switch priority_gate spare_gate dependency restriction costs "
    "staggered revert directed renewed_modes derating capacity demand stepped_demand tank warm_up "
    f"age {OPERATIONS}",
)


def write(system: System) -> tuple[str, list[Problem]]:
    """The text of a system's file, and what the file leaves out or says in another way."""
    writer = _Writer(system)
    try:
        root = writer.root()
    except ModelError as error:
        *others, last = error.problems
        advice = advice_on_split(system, _can_be_written, "the model can be written")
        raise ModelError(*others, replace(last, cause=last.cause + advice)) from None
    ElementTree.indent(root)
    text = ElementTree.tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n', [*writer.remarks()]


def _can_be_written(system: System) -> bool:
    return _Writer(system).root() is not None


class _Writer:
    def __init__(self, system: System) -> None:
        self.system, self.graph = system, graph_of(system)
        self.identifiers = Identifiers(self.graph.names)
        self.gates = GateWriter(self.identifiers)
        self.refusals: list[Problem] = []
        self.used = self.graph.below(self.graph.top)
        events = dict(_events_at(system))
        self.events_named = {"/".join(map(str, path[1::2])): one for path, one in events.items()}
        self.places = {name: path for path, names in events.items() for name in names}
        """For each basic event, such as Pump.2 or Pump.2/leak, where the model defines it."""
        self.groups = {
            name: group
            for name, group in system.common_causes.items()
            if self._splits_probability(group) and not _is_idle(group)
        }
        """Those that split a probability, as the format's own groups do."""
        self.group_identifiers = Identifiers(self.groups)
        self.grouped = {name for group in self.groups.values() for name in self._members(group)}

    def root(self) -> Element:
        system = self.system
        self._check_features()
        self._check_couplings()
        events = self._tree()
        groups = [self._group(name, group) for name, group in self.groups.items()]
        if self.refusals:
            raise ModelError(*dict.fromkeys(self.refusals))
        title = Identifiers([system.name or ""]).of(system.name or "System")
        return tag(
            "opsa-mef",
            *label(system.description),
            *_own_attributes(system),
            tag("define-fault-tree", *reversed(self.gates.definitions), *groups, name=title),
            tag("model-data", *events),
        )

    def _check_features(self) -> None:
        """A feature may stand in what the top does not depend on, since that is left out."""
        names = self.graph.names
        places = [self.places.get(names[n], ("fault_tree", "gates", names[n])) for n in self.used]
        reached = {*places, *(place[:2] for place in places)}
        for use in SUPPORT.declined(features_of(self.system)):
            match use.path:
                case ("components", _, "modes", _, *_):
                    is_left_out = use.path[:4] not in reached
                case ("components", _, *_):
                    is_left_out = use.path[:2] not in reached
                case ("fault_tree", "gates", _, *_):
                    is_left_out = use.path[:3] not in reached
                case _:
                    is_left_out = False
            if not is_left_out or use.feature == "costs":
                self._refuse(use.path, use.words.removeprefix("a "))
        if self.refusals:
            raise ModelError(*self.refusals)

    def _check_couplings(self) -> None:
        system, parts = self.system, [part.component for part in self.graph.parts]
        if not system.ages_while_system_down and any(part.life for part in parts):
            self._refuse(("ages_while_system_down",), "ageing that stops while the system is down")
        for crew, served in Counter(part.crew for part in parts).items():
            if crew is not None and served > crew_sizes(system)[crew]:
                self._refuse(("crews", crew), "crews for which a repair has to wait")
        for name, group in system.common_causes.items():
            members = map(self._component, self._members(group))
            is_maintained = any(member.repair or member.inspection for member in members)
            if is_maintained and not (self._splits_probability(group) or _is_idle(group)):
                what = "common cause that splits the hazard of repaired or inspected members"
                self._refuse(("common_causes", name), what)

    def _tree(self) -> list[Element]:
        """Write the gates. Returns the definitions of the events that no group defines."""
        graph = self.graph
        causes: dict[int, list[int]] = {}
        for trigger in (trigger for trigger in graph.triggers if trigger.at_once):
            for member in self.used.intersection(trigger.fails):
                causes.setdefault(member, []).append(trigger.node)
        written = {node for node in self.used if graph.names[node] in self.places}.union(
            *causes.values()
        )
        references: dict[int, Reference] = {}
        events = []
        for node, part in enumerate(graph.parts):
            if node in written and part.name not in self.grouped:
                references[node], event = self._event(node)
                events.append(event)
        for member, shared in causes.items():
            name = self.identifiers.fresh(f"{graph.names[member]} by any cause")
            either = self.gates.vote(name, 1, [references[node] for node in (member, *shared)])
            references[member] = self.gates.define(name, either)
        self._add_gates(references)
        return events

    def _add_gates(self, references: dict[int, Reference]) -> None:
        graph = self.graph
        wholes = {whole.node for whole in graph.with_modes}
        for node, gate in graph.numbered_gates():
            if node not in self.used:
                continue
            name = graph.names[node]
            if name in self.grouped:
                references[node] = ("basic-event", self.identifiers.of(name))
                continue
            inputs = [self._reference(references, read) for read in gate.inputs]
            references[node] = ("gate", self.identifiers.of(name))
            with self._refusing((name,)):
                self.gates.add(references[node][1], gate, inputs)
            if node in wholes:
                self.gates.definitions[-1][:0] = label(self._component(name).description)
        kind, name = self._reference(references, graph.top)
        tree = self.system.fault_tree
        top = tree.top if tree is not None else graph.names[graph.top]
        if kind != "gate" or top != graph.names[graph.top]:
            own = self.identifiers.fresh("Top" if top in self.places else top)
            self.gates.define(own, tag(kind, name=name))

    def _reference(self, references: dict[int, Reference], node: int) -> Reference:
        # What is not there is a member of a group that has no shared causes.
        return references.get(node) or ("basic-event", self.identifiers.of(self.graph.names[node]))

    def _event(self, node: int) -> tuple[Reference, Element]:
        part = self.graph.parts[node]
        component, name = part.component, self.identifiers.of(part.name)
        kind, body = "basic-event", []
        if component.life is None and component.fixed_probabilities[0] in (0, 1):
            is_set = "true" if component.fixed_probabilities[0] else "false"
            kind, body = "house-event", [tag("constant", value=is_set)]
        elif part.hazard_share != 1:
            self._refuse(("common_causes",), "common cause that splits the hazard of such a life")
        else:
            with self._refusing(self.places.get(part.name, ("components", part.name))):
                body = [expression_for(component)]
        return (kind, name), tag(f"define-{kind}", *label(component.description), *body, name=name)

    def _group(self, name: str, group: CommonCause) -> Element:
        members = self._members(group)
        distribution = tag("distribution")
        with self._refusing(self.places[members[0]]):
            distribution.append(expression_for(self._component(members[0])))
        if group.beta is not None:
            model, levels = "beta-factor", [(len(members), group.beta)]
        elif group.mgl is not None:
            model, levels = "MGL", [*enumerate(group.mgl, 2)]
        else:
            model, levels = "alpha-factor", [*enumerate(group.alpha or (), 1)]
        return tag(
            "define-CCF-group",
            tag("members", *(tag("basic-event", name=self.identifiers.of(m)) for m in members)),
            distribution,
            tag("factors", *(tag("factor", *numbers(share), level=k) for k, share in levels)),
            name=self.group_identifiers.of(name),
            model=model,
        )

    def _splits_probability(self, group: CommonCause) -> bool:
        return group.split == "probability" or self._component(self._members(group)[0]).life is None

    def _members(self, group: CommonCause) -> list[str]:
        return [member for name in group.of for member in self.events_named.get(name, [name])]

    def _component(self, member: str) -> Component:
        return component_named(self.system, member)

    def _refuse(self, path: KeyPath, what: str) -> None:
        self.refusals.append(Problem(f"Open-PSA has no {what}", path))

    @contextmanager
    def _refusing(self, path: KeyPath) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            self._refuse(path, str(error))

    def remarks(self) -> Iterator[Problem]:
        system = self.system
        reached = {self.graph.names[node] for node in self.used} | self.grouped
        gates = system.blocks if system.fault_tree is None else system.fault_tree.gates
        named = [*self.places, *gates]
        kept = {name: self._component(name) for name in self.places if name in reached}
        aliases = {name for name, entry in gates.items() if isinstance(entry, str)}
        idle = [name for name, group in system.common_causes.items() if _is_idle(group)]
        for names, remark in (
            ([n for n in named if n not in reached and n not in aliases],
             "left out, since the top does not depend on it"),
            ([n for n in named if n in reached and self.identifiers.of(n) != n],
             "renamed, since an Open-PSA name has only letters, digits, '_' and inner '-'"),
            (idle, "left out, since its members never fail together"),
            ([n for n in system.common_causes if n not in self.groups and n not in idle],
             "written as one event for each cause, since an Open-PSA group splits no hazard"),
            ([n for n in kept if n in self.grouped and kept[n].description],
             "the description is left out, since a group's member has no label"),
            ([n for n, c in kept.items() if c.source],
             "the source is left out, since Open-PSA has no place for it"),
            ([n for n, c in kept.items() if _jumps_at(c, system.mission)],
             "inspected just as the mission ends, where other tools read it before the test"),
            ([n for n, c in kept.items() if needs_least_rate(c)],
             f"the rate of 0 is written as {LEAST_RATE:g}, since SCRAM takes no 0 in that law"),
            ([*system.crews], "left out, since no repair waits for this crew"),
        ):  # fmt: skip
            if names:
                yield Problem(f"{listing(names)}: {remark}")
        for key in "flow_unit", "safety_function", "study":
            if getattr(system, key):
                yield Problem("left out, since Open-PSA has no place for it", (key,))
        if system.expected:
            yield Problem("left out, since Open-PSA has no place for known answers", ("expected",))
        if system.mission not in (None, DEFAULT_MISSION) and not is_timeless(self.graph):
            cause = (
                f"Open-PSA has no mission time, so tell other tools that it is {system.mission:g}"
            )
            yield Problem(cause, ("mission",))


def _is_idle(group: CommonCause) -> bool:
    """A single alpha factor leaves every failure to one member, and is no group to SCRAM."""
    return len(group.alpha or ()) == 1


def _events_at(system: System) -> Iterator[tuple[KeyPath, list[str]]]:
    """The names of the basic events that each component, or each of its modes, stands for."""
    for name, component in system.components.items():
        members = [f"{name}.{number + 1}" for number in range(component.count or 0)] or [name]
        if not component.modes:
            yield ("components", name), members
        for mode in component.modes or ():
            yield ("components", name, "modes", mode), [f"{member}/{mode}" for member in members]


def _jumps_at(component: Component, time: float | None) -> bool:
    if time is None or component.inspection is None:
        return False
    return jumps_at(component.inspection, time, is_repair_instant=component.repair == NO_TIME)


def _own_attributes(system: System) -> list[Element]:
    values = {name: getattr(system, key) for key, name in OWN_ATTRIBUTES.items()}
    entries = [tag("attribute", name=n, value=v) for n, v in values.items() if str(v or "").strip()]
    return [tag("attributes", *entries)] if entries else []
