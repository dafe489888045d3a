"""What cut sets and importance say of a static tree's modules and dependent groups."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from simcore.model.graph import StandbyGroup
from simcore.model.split_advice import advice_on_split
from simcore.model.system import System
from simcore.solvers.exact.method_choice import has_method
from simcore.solvers.exact.modules import is_maintained
from simcore.solvers.exact.static_tree import Group, StaticTree

_MOST_NOTES = 8


def coupling_in(tree: StaticTree, group: Group) -> str:
    """Why the components of a group are not independent."""
    graph, nodes = tree.model.graph, sorted(group.nodes)
    first = len(graph.parts)
    for node in nodes:
        gate, name = graph.gate(node), graph.names[node]
        if not isinstance(gate, StandbyGroup) or node in tree.without_logic:
            continue
        if gate.dormancy != 1:
            return f"the waiting units of the standby group {name} age at another speed"
        if any(graph.parts[n].component.inspection for n in graph.below(node) if n < first):
            return f"a demand on the standby group {name} reveals hidden failures"
    for cause in sorted(group.nodes & graph.shocks.keys()):
        is_kept = any(is_maintained(graph.parts[n].component) for n in graph.shocks[cause])
        which = "are repaired or inspected" if is_kept else "a module holds"
        return f"the common cause {graph.names[cause]} strikes members that {which}"
    components = [graph.parts[node].component for node in nodes if node < first]
    for component in components:
        if component.crew in tree.model.crews:
            return f"components wait for the crew {component.crew}"
    for component in components:
        if component.spare:
            return f"components wait for parts from the pool {component.spare}"
    return "a component of a module is also used outside it"


def with_advice(system: System, reason: str, mission: float | None) -> str:
    def is_taken(other: System) -> bool:
        return has_method(other, mission) and not StaticTree(other, whole_groups=False).groups

    return reason + advice_on_split(system, is_taken, "they can be worked out")


def notes_on_modules(tree: StaticTree) -> Iterator[str]:
    if tree.needs:
        demand = f"{tree.needs[tree.model.graph.top]:g} {tree.system.flow_unit or ''}".rstrip()
        yield (
            f"The system is down while it passes less than the demand of {demand}, and a "
            "component or block while it passes less than it must for that. The size of the "
            "shortfall does not count."
        )
    by_reason = defaultdict(list)
    group_of = {item: group for group in tree.groups for item in group.items}
    for node in tree.modules:
        by_reason[_why_whole(tree, node, group_of.get(node))].append(tree.place_of[node])
    notes = [
        f"{shortened([tree.names[at] for at in places], _MOST_NOTES)} "
        f"{'each stand' if places[1:] else 'stands'} as one event, a module, in place of "
        f"{'their' if places[1:] else 'its'} components: {reason}."
        for reason, places in by_reason.items()
    ]
    yield from notes[:_MOST_NOTES]
    if left := sum(map(len, [*by_reason.values()][_MOST_NOTES:])):
        yield f"So do {left:,} more blocks."


def shortened(items: Sequence[str], most: int, between: str = ", ") -> str:
    more = f" and {len(items) - most:,} more" if items[most:] else ""
    return between.join(items[:most]) + more


def _why_whole(tree: StaticTree, node: int, group: Group | None) -> str:
    gate = tree.model.graph.gate(node)
    if node not in tree.without_logic:
        assert group is not None
        return coupling_in(tree, group)
    if not isinstance(gate, StandbyGroup):
        return "the flow depends on the capacities of several items at once"
    if gate.has_perfect_switch:
        return "the flow of a standby group depends on which of its units run"
    return (
        "a switch-over that fails or takes time leaves a standby group down while a spare works. "
        "The event covers that, and the loss of too many units"
    )
