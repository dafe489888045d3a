"""A whole model."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

import simcore
from simcore.model import scalars
from simcore.model.common_causes import CommonCause
from simcore.model.component import Component
from simcore.model.errors import Problem, did_you_mean, error_at, warn_of
from simcore.model.expected import Answer, Variable
from simcore.model.fault_tree import FaultTree
from simcore.model.graph import Graph
from simcore.model.maintenance import SparePool
from simcore.model.scalars import DISTINCT_NAMES, ByName, Name
from simcore.model.structure import Item
from simcore.model.value import Section, Value, given_fields
from simcore.model.wiring import Wiring


class System(Value):
    """A plant: its components, and a ``structure`` or a ``fault_tree`` over them."""

    forms = (("structure",), ("fault_tree",))

    name: scalars.Text | None = None
    """A title for results."""
    description: scalars.Text | None = None
    """Free text."""
    time_unit: Name | None = None
    """A label for times: h, cycles, km."""
    mission: scalars.Positive | None = None
    """The length of a history."""
    ages_while_system_down: scalars.Flag = True
    """If false, working components stop ageing while the system is down."""
    crews: ByName[scalars.Count] = Field(default_factory=dict)
    """For each crew, the number of jobs that it can do at once."""
    spares: ByName[Section[SparePool]] = Field(default_factory=dict)
    """Pools of spare parts, by name."""
    downtime_cost: scalars.NonNegative | None = None
    """The cost of each unit of time that the system is down."""
    components: Annotated[dict[Name, Section[Component]], Field(min_length=1), DISTINCT_NAMES]
    """The parts that fail, by name."""
    blocks: ByName[Item] = Field(default_factory=dict)
    """Blocks that the structure uses by name."""
    structure: Item | None = None
    """What must work."""
    fault_tree: Section[FaultTree] | None = None
    """What fails, in place of a structure."""
    common_causes: ByName[Section[CommonCause]] = Field(default_factory=dict)
    """Groups of like components that can fail together."""
    expected: dict[Variable, Answer] = Field(default_factory=dict)
    """Known values at the mission's end."""

    def __init__(self, /, *unnamed: Any, **fields: Any) -> None:
        super().__init__(*unnamed, **fields)
        warn_of(self._warnings, stacklevel=2)

    def _repr_svg_(self) -> str:
        # Through the lazy public name, so that this layer never imports the ones above it.
        return simcore.draw(self).svg

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for name, component in self.components.items():
            if component.crew is not None and component.crew not in self.crews:
                hint = did_you_mean(component.crew, self.crews) or " Add it under 'crews'."
                cause = f"undefined crew '{component.crew}'.{hint}"
                raise error_at(("components", name, "crew"), cause)
            if component.spare is not None and component.spare not in self.spares:
                hint = did_you_mean(component.spare, self.spares) or " Add it under 'spares'."
                cause = f"undefined pool '{component.spare}'.{hint}"
                raise error_at(("components", name, "spare"), cause)
        self._wired  # noqa: B018 - wiring checks the names
        return self

    @cached_property
    def _wired(self) -> tuple[Graph, list[Problem]]:
        if self.fault_tree is not None:
            if self.structure is not None or self.blocks:
                key = "structure" if self.structure is not None else "blocks"
                raise error_at((key,), f"give either '{key}' or 'fault_tree', not both")
            gates_at = ("fault_tree", "gates")
            wiring = Wiring(self.components, self.common_causes, self.fault_tree.gates, gates_at)
            graph = wiring.graph(self.fault_tree.top, ("fault_tree", "top"), self.fault_tree)
            return graph, wiring.warnings
        if self.structure is None:
            raise ValueError("missing key 'structure' or 'fault_tree'")
        wiring = Wiring(self.components, self.common_causes, self.blocks, ("blocks",))
        return wiring.graph(self.structure, ("structure",)), wiring.warnings

    @property
    def _warnings(self) -> list[Problem]:
        used = {("crews", one.crew) for one in self.components.values()}
        used |= {("spares", one.spare) for one in self.components.values()}
        paths = [(key, name) for key in ("crews", "spares") for name in getattr(self, key)]
        unused = [Problem(f"nothing uses {path[1]}", path) for path in paths if path not in used]
        return self._wired[1] + unused


# Functions, not methods: whatever is on System is public, and promised for good.


def graph_of(system: System) -> Graph:
    return system._wired[0]


def component_named(system: System, name: str) -> Component:
    """For a member of a counted component, such as ``Pump.2``, that component."""
    return system.components.get(name) or system.components[name.rpartition(".")[0]]


def warnings_about(system: System) -> list[Problem]:
    """What is allowed but probably a slip, such as a component that nothing uses."""
    return system._warnings


def build_quietly(fields: Mapping[str, Any]) -> System:
    """A System with no warnings issued, for callers that report them themselves."""
    system = System.__new__(System)
    Value.__init__(system, **fields)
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
    if tree is not None:
        changed = {"fault_tree": tree.model_copy(update={"top": top})}
    # The known answers were those of the old top.
    return build_quietly({**given_fields(system), **changed, "expected": {}})
