"""A whole model."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

import simcore
from simcore.model import limits, scalars, units
from simcore.model.common_causes import CommonCause
from simcore.model.component import Component, Mode, components_by_mode
from simcore.model.crews import AnyCrew, Crew
from simcore.model.demand import AnyDemand
from simcore.model.errors import KeyPath, Problem, did_you_mean, error_at, warn_of
from simcore.model.expected import Answer, Variable
from simcore.model.fault_tree import FaultTree
from simcore.model.graph import Graph
from simcore.model.maintenance import SparePool
from simcore.model.phase_wiring import PhaseWiring
from simcore.model.phases import Phase, starts_of
from simcore.model.production import Steps, demand_on
from simcore.model.scalars import DISTINCT_NAMES, ByName, Name
from simcore.model.shutdown_wiring import with_shutdowns
from simcore.model.shutdowns import Shutdown
from simcore.model.structure import Item
from simcore.model.unit_slips import slips_in, slips_of_mission
from simcore.model.value import Section, Value, cached, given_fields
from simcore.model.wiring import Wiring

# Beside the fields, as a cached property is: equality ignores them, and nothing saves them.
_CONVERTED, _ON_FILE = "_converted", "_warnings_on_file"


def _date_as_text(value: object) -> object:
    return value.isoformat() if isinstance(value, datetime.date) else value


class Study(Value):
    """Who made the study, when, and which revision it is. The report prints them."""

    author: scalars.Text | None = None
    """A person or a company."""
    date: Annotated[scalars.Text, BeforeValidator(_date_as_text)] | None = None
    """Free text, such as 2025-03-14."""
    revision: scalars.Text | None = None
    """Free text, such as B."""


class System(Value):
    """A plant: its components, and a ``structure``, a ``fault_tree`` or ``phases`` over them.

    Its arguments are the top-level keys of a model file. A time or a rate is a number in
    ``time_unit``, or text with a unit, such as ``"20 y"`` or ``"25 FPMH"``. Bad input raises a
    ``ModelError``.

    Example:
        Two pumps in parallel, each of which is down for 1% of the time:

        >>> pumps = simcore.Component(count=2, mtbf="990 h", mttr="10 h")
        >>> plant = simcore.System(
        ...     components={"Pump": pumps}, structure=simcore.parallel("Pump"), mission="20 y"
        ... )
        >>> plant.mission, plant.time_unit
        (175200.0, 'h')
        >>> print(f"{simcore.exact(plant).long_run_unavailability.sel(stat='value'):.6f}")
        0.000100
    """

    forms = (("structure",), ("fault_tree",), ("phases",))

    name: scalars.Text | None = None
    """A title for results."""
    description: scalars.Text | None = None
    """Free text."""
    study: Section[Study] | None = None
    """Its author, date and revision, for the report."""
    time_unit: Name | None = None
    """The unit of bare times, to which others are converted: h, d, cycles, km."""
    flow_unit: Name | None = None
    """A label for capacities and demands: m³/h, MW."""
    mission: scalars.PositiveTime | None = None
    """The length of a history. With phases, one pass through them by default."""
    warm_up: scalars.Time = 0.0
    """Each history starts this long before time zero, and nothing before zero is counted."""
    demand: AnyDemand | None = None
    """The flow that is asked for. By default, what the system passes when all works."""
    safety_function: scalars.Flag = False
    """If true, the table and the report give PFDavg and its SIL band."""
    ages_while_system_down: scalars.Flag = True
    """If false, working components stop ageing while the system is down."""
    crews: ByName[AnyCrew] = Field(default_factory=dict)
    """For each crew, the number of jobs that it can do at once, or {size, shifts, call_out}."""
    spares: ByName[Section[SparePool]] = Field(default_factory=dict)
    """Pools of spare parts, by name."""
    downtime_cost: scalars.Rate | None = None
    """The cost of each unit of time that the system is down."""
    shortfall_cost: scalars.NonNegative | None = None
    """The cost of each unit of lost production."""
    components: Annotated[dict[Name, Section[Component]], Field(min_length=1), DISTINCT_NAMES]
    """The parts that fail, by name."""
    blocks: ByName[Item] = Field(default_factory=dict)
    """Blocks that the structure uses by name."""
    structure: Item | None = None
    """What must work."""
    fault_tree: Section[FaultTree] | None = None
    """What fails, in place of a structure."""
    phases: (
        Annotated[ByName[Section[Phase]], Field(min_length=1, max_length=limits.PHASES)] | None
    ) = None
    """In place of a structure, stretches of the mission that follow one another and repeat."""
    shutdowns: ByName[Section[Shutdown]] = Field(default_factory=dict)
    """Planned stops, by name."""
    common_causes: ByName[Section[CommonCause]] = Field(default_factory=dict)
    """Groups of like components that can fail together."""
    expected: dict[Variable, Answer] = Field(default_factory=dict)
    """Known values at the mission's end."""

    def __init__(self, /, *unnamed: Any, **fields: Any) -> None:
        super().__init__(*unnamed, **fields)
        warn_of(warnings_about(self), stacklevel=2)

    def _read(self, fields: dict[str, Any]) -> None:
        with units.converting(fields.get("time_unit")) as conversion:
            self._validate(fields)
        if conversion.count:
            vars(self).update({"time_unit": self.time_unit or conversion.unit, _CONVERTED: True})

    def _repr_svg_(self) -> str:
        # Through the lazy public name, so that this layer never imports the ones above it.
        return simcore.draw(self).svg

    @field_validator("phases", "shutdowns", mode="before")
    @classmethod
    def _have_names(cls, entries: Any) -> Any:
        is_one = isinstance(entries, Mapping) and scalars.is_number(entries.get("duration"))
        if is_one or isinstance(entries, list | tuple):
            raise ValueError("each needs a name, as its key: 'Name: {duration: .., ..}'")
        return entries

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for path, component in self._components_and_modes():
            if component.crew is not None and component.crew not in self.crews:
                hint = did_you_mean(component.crew, self.crews) or " Add it under 'crews'."
                cause = f"undefined crew '{component.crew}'.{hint}"
                raise error_at((*path, "crew"), cause)
            if component.spare is not None and component.spare not in self.spares:
                hint = did_you_mean(component.spare, self.spares) or " Add it under 'spares'."
                cause = f"undefined pool '{component.spare}'.{hint}"
                raise error_at((*path, "spare"), cause)
            if component.repair_at is not None and component.repair_at not in self.shutdowns:
                hint = did_you_mean(component.repair_at, self.shutdowns)
                cause = f"undefined shutdown '{component.repair_at}'."
                raise error_at((*path, "repair_at"), cause + (hint or " Add it under 'shutdowns'."))
        if self.fault_tree is not None:
            self._check_has_no_flow()
        if self._demand is None and self.shortfall_cost is not None:
            raise error_at(("shortfall_cost",), "has no effect without a 'demand' or a 'capacity'")
        return self

    def _check_has_no_flow(self) -> None:
        paths: list[KeyPath] = [("demand",)] if self.demand else []
        paths += [("components", n, "capacity") for n, c in self.components.items() if c.capacity]
        if paths:
            raise error_at(paths[0], "a fault tree has no flow. Write the model as a 'structure'")

    def _components_and_modes(self) -> Iterator[tuple[KeyPath, Component | Mode]]:
        for name, component in self.components.items():
            yield ("components", name), component
            for key, mode in (component.modes or {}).items():
                yield ("components", name, "modes", key), mode

    @cached_property
    def _demand(self) -> Steps | None:
        return demand_on(self._wired[0], self.demand)

    @cached_property
    def _wired(self) -> tuple[Graph, list[Problem]]:
        graph, wiring = self._wire()
        return with_shutdowns(graph, wiring, self.shutdowns), wiring.warnings

    def _wire(self) -> tuple[Graph, Wiring]:
        groups = {name for one in self.shutdowns.values() for name in one.of or ()}
        parts = self.components, self.common_causes
        if self.phases is not None:
            for key in ("structure", "fault_tree"):
                if getattr(self, key) is not None:
                    raise error_at((key,), f"give either '{key}' or 'phases', not both")
            groups.update(*(phase.ageing for phase in self.phases.values()))
            phased = PhaseWiring(*parts, self.blocks, ("blocks",), groups, phases=self.phases)
            return phased.phased_graph(), phased
        if self.fault_tree is not None:
            if self.structure is not None or self.blocks:
                key = "structure" if self.structure is not None else "blocks"
                raise error_at((key,), f"give either '{key}' or 'fault_tree', not both")
            wiring = Wiring(*parts, self.fault_tree.gates, ("fault_tree", "gates"), groups)
            return wiring.graph(self.fault_tree.top, ("fault_tree", "top"), self.fault_tree), wiring
        if self.structure is None:
            raise ValueError("missing key 'structure', 'fault_tree' or 'phases'")
        wiring = Wiring(*parts, self.blocks, ("blocks",), groups)
        return wiring.graph(self.structure, ("structure",)), wiring

    @property
    def _warnings(self) -> list[Problem]:
        if not (self.crews or self.spares):
            return list(self._wired[1])
        users = [one for _, one in self._components_and_modes()]
        used = {("crews", one.crew) for one in users} | {("spares", one.spare) for one in users}
        paths = [(key, name) for key in ("crews", "spares") for name in getattr(self, key)]
        unused = [Problem(f"nothing uses {path[1]}", path) for path in paths if path not in used]
        return self._wired[1] + unused


# Functions, not methods: whatever is on System is public, and promised for good.


def graph_of(system: System) -> Graph:
    return system._wired[0]


def demand_of(system: System) -> Steps | None:
    """None for a system with no capacity, demand or tank, which is only up or down."""
    return system._demand


def mission_of(system: System) -> float | None:
    """The model's own."""
    if system.mission is None and system.phases:
        return starts_of(system.phases.values())[-1]
    return system.mission


def crews_of(system: System) -> dict[str, Crew]:
    """Each in full, even if it is given as a number."""
    crews = system.crews.items()
    return {name: one if isinstance(one, Crew) else Crew(size=one) for name, one in crews}


def crew_sizes(system: System) -> dict[str, int]:
    return {name: one if isinstance(one, int) else one.size for name, one in system.crews.items()}


def component_named(system: System, name: str) -> Component:
    """For ``Pump.2``, the counted component. For ``Pump.2/leak``, that mode as a component."""
    components = system.components
    if found := components.get(name):
        return found
    for cut in (at for at, character in enumerate(name) if character == "/"):
        whole = components.get(name[:cut]) or components.get(name[:cut].rpartition(".")[0])
        if whole and name[cut + 1 :] in (whole.modes or ()):
            return components_by_mode(whole)[name[cut + 1 :]]
    return components[name.rpartition(".")[0]]


@cached
def warnings_about(system: System) -> list[Problem]:
    """What is allowed but probably a slip, such as a component that nothing uses."""
    return [*system._warnings, *slips_in(system.components, system.time_unit)]


def warnings_on_mission(system: System, mission: float | None) -> list[Problem]:
    """These wait for a study, since that may give another mission than the model's."""
    return list(slips_of_mission(system.components, system.time_unit, mission)) if mission else []


def warnings_on_reading(system: System) -> tuple[Problem, ...]:
    """What its reader said of its file and the model does not show, such as an unused column."""
    return tuple(vars(system).get(_ON_FILE, ()))


def keep_warnings_on_reading(system: System, warnings: Iterable[Problem]) -> None:
    vars(system)[_ON_FILE] = tuple(warnings)


def had_units(system: System) -> bool:
    """Whether any of its times was converted as it was read."""
    return _CONVERTED in vars(system)


def with_time_unit(system: System) -> System:
    """The system in the default unit, if it names none."""
    if system.time_unit is not None:
        return system
    copy = system.model_copy()
    vars(copy)["time_unit"] = units.DEFAULT_UNIT
    return copy


def build_quietly(fields: Mapping[str, Any]) -> System:
    """A System with no warnings issued, for callers that report them themselves."""
    system = System.__new__(System)
    Value.__init__(system, **fields)
    return system


def rebuilt(system: System, fields: Mapping[str, Any]) -> System:
    """A variant of the system, built quietly, with what is known of how that was read."""
    variant = build_quietly(fields)
    vars(variant).update(
        {key: vars(system)[key] for key in (_CONVERTED, _ON_FILE) if key in vars(system)}
    )
    return variant


def with_graph(fields: Mapping[str, Any], graph: Graph, demand: Steps | None) -> System:
    """A system that is run on this graph, such as a part of another's, whatever its structure."""
    system = build_quietly(fields)
    vars(system).update(_wired=(graph, []), _demand=demand)
    return system


def with_top(system: System, top: str) -> System:
    """The system whose failure is that of one of this one's gates or named blocks."""
    tree = system.fault_tree
    kind, named = ("block", system.blocks) if tree is None else ("gate", tree.gates)
    try:
        top = scalars.read_name(top)
    except ValueError as error:
        raise error_at(("top",), str(error)) from None
    if top == (system.structure if tree is None else tree.top):
        return system
    if top not in named:
        hint = did_you_mean(top, named) if named else f" The model has no named {kind}s."
        raise error_at(("top",), f"no {kind} is named '{top}'.{hint}")
    changed: dict[str, Any] = {"structure": top}
    if system.phases:
        phases = system.phases.items()
        changed = {"phases": {n: one.model_copy(update={"structure": top}) for n, one in phases}}
    if tree is not None:
        changed = {"fault_tree": tree.model_copy(update={"top": top})}
    # The known answers were those of the old top.
    return rebuilt(system, {**given_fields(system), **changed, "expected": {}})
