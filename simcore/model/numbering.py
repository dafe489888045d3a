"""From a model's components to numbered parts: one for each member of a count, and each mode."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field

from simcore.model import limits
from simcore.model.component import Component, components_by_mode, is_checked
from simcore.model.errors import KeyPath, error_at
from simcore.model.graph import Part
from simcore.model.laws import Exponential
from simcore.model.maintenance import Costs


@dataclass
class Numbering:
    """``taken`` has the names of the model's blocks or gates, which are found at ``taken_at``."""

    components: Mapping[str, Component]
    taken: Container[str]
    taken_at: KeyPath
    parts: list[Part] = field(default_factory=list)
    nodes_of: dict[str, Sequence[int]] = field(default_factory=dict)
    """For each name of a component, a member or a mode."""
    parts_of: dict[str, range] = field(default_factory=dict)
    """For each physical component with modes."""
    limited: dict[int, str] = field(default_factory=dict)
    """For each part that has a capacity, its physical component."""

    def __post_init__(self) -> None:
        total = sum((one.count or 1) * len(one.modes or [one]) for one in self.components.values())
        if total > limits.COMPONENTS:
            has_modes = any(one.modes for one in self.components.values())
            counted = "components and modes" if has_modes else "components"
            cause = f"{total:,} {counted}, and the limit is {limits.COMPONENTS:,}"
            raise error_at(("components",), cause)
        for name, component in self.components.items():
            first = len(self.parts)
            if component.count is None:
                stream = name if f"{name}.1" in self.components else f"{name}.1"
                self._add_component(name, name, stream)
                continue
            for index in range(component.count):
                self._add_component(name, f"{name}.{index + 1}", f"{name}.{index + 1}")
            nodes = range(first, len(self.parts))
            self._claim(name, name, nodes)
            for place, mode in enumerate(component.modes or ()):
                self._claim(f"{name}/{mode}", name, nodes[place :: len(nodes) // component.count])

    def _add_component(self, key: str, name: str, stream: str) -> None:
        component, first = self.components[key], len(self.parts)
        if component.modes:
            self.parts += _parts_of_modes(Part(name, component, stream), first)
            self.parts_of[name] = range(first, len(self.parts))
            for node, mode in enumerate(component.modes, first):
                self._claim(f"{name}/{mode}", key, [node])
        else:
            self.parts.append(Part(name, component, stream))
        self._claim(name, key, range(first, len(self.parts)))
        if component.capacity:
            self.limited |= dict.fromkeys(range(first, len(self.parts)), name)

    def _claim(self, name: str, component: str, nodes: Sequence[int]) -> None:
        if name in self.nodes_of:
            raise error_at(("components", component), f"two components are named '{name}'")
        if name in self.taken:
            raise error_at((*self.taken_at, name), f"'{name}' is already a component's name")
        self.nodes_of[name] = nodes


def _parts_of_modes(whole: Part, first: int) -> list[Part]:
    """A part for each mode, numbered from ``first``, and one for any preventive work."""
    component, modes = whole.component, whole.component.modes or {}
    parts = [
        Part(
            *(f"{whole.name}/{name}", alone, f"{whole.stream}/{name}"),
            mode_of=whole.name,
            output=modes[name].output,
            output_in_repair=modes[name].output_in_repair,
        )
        for name, alone in components_by_mode(component).items()
    ]
    if component.preventive:
        costs = component.costs or Costs()
        prices = {"preventive": costs.preventive}
        prices |= {"inspection": costs.inspection} if is_checked(component) else {}
        work = Component(
            life=Exponential(rate=0),
            preventive=component.preventive,
            crew=component.crew,
            priority=component.priority if component.crew else 0,
            spare=component.spare,
            costs=Costs(**prices) if any(prices.values()) else None,
        )
        renewed = tuple(range(first, first + len(parts)))
        parts.append(Part(whole.name, work, whole.stream, mode_of=whole.name, renews=renewed))
    return parts
