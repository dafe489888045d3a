"""From components, some with a count, to numbered parts."""

from collections.abc import Container, Mapping, Sequence

from simcore.model import limits
from simcore.model.component import Component
from simcore.model.errors import KeyPath, error_at
from simcore.model.graph import Part


def number_parts(
    components: Mapping[str, Component], taken: Container[str], taken_at: KeyPath
) -> tuple[list[Part], dict[str, Sequence[int]]]:
    """The parts, and the nodes that each name stands for. ``taken`` names blocks or gates."""
    total = sum(component.count or 1 for component in components.values())
    if total > limits.COMPONENTS:
        cause = f"{total:,} components, and the limit is {limits.COMPONENTS:,}"
        raise error_at(("components",), cause)
    parts: list[Part] = []
    nodes_of: dict[str, Sequence[int]] = {}

    def claim(name: str, component: str, count: int) -> None:
        if name in nodes_of:
            raise error_at(("components", component), f"two components are named '{name}'")
        if name in taken:
            raise error_at((*taken_at, name), f"'{name}' is already a component's name")
        nodes_of[name] = range(len(parts), len(parts) + count)

    for name, component in components.items():
        claim(name, name, component.count or 1)
        if component.count is None:
            stream = name if f"{name}.1" in components else f"{name}.1"
            parts.append(Part(name, component, stream))
        for index in range(component.count or 0):
            member = f"{name}.{index + 1}"
            claim(member, name, 1)
            parts.append(Part(member, component, member))
    return parts, nodes_of
