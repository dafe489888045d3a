"""A component's change of state on its way up the tree.

``recent`` has a bit for each node that has changed at this instant.
"""

from itertools import pairwise

from simcore.model.graph import Connection, Priority, Spares, Vote
from simcore.solvers.exact.dynamic.layout import Layout


def toggle(layout: Layout, state: int, part: int, recent: int) -> tuple[int, int]:
    """Fail a working part, or restore a failed one. Returns the state and the nodes changed."""
    changed = 1 << part
    state = (state ^ changed) & ~layout.units[part].stages
    frozen = state >> layout.size
    for node in layout.above[part]:
        if not changed & layout.inputs[node] or frozen >> node & 1:
            continue
        gate = layout.gates[node]
        if isinstance(gate, Vote):
            failed = sum([state >> item & 1 for item in gate.inputs]) >= gate.failed
        elif isinstance(gate, Spares):
            state = _claim(layout, state, node)
            failed = not state & layout.memory[node]
        elif isinstance(gate, Priority) and gate.needs_all:
            state = _note_order(gate, layout.orders[node], state, recent | changed)
            all_down = layout.inputs[node] | layout.memory[node]
            failed = state & all_down == all_down
        elif isinstance(gate, Priority):
            failed = _came_first(gate, state, recent | changed, was_failed=bool(state >> node & 1))
        else:
            assert isinstance(gate, Connection), "any other gate is an obstacle"
            failed = not gate.is_joined([not state >> link & 1 for link in gate.inputs])
        if failed != state >> node & 1:
            state, changed = state ^ 1 << node, changed | 1 << node
    return state, changed


def _claim(layout: Layout, state: int, node: int) -> int:
    marks = layout.marks[node]
    for item, holds in marks.items():
        if state & holds and not state >> item & 1:
            return state
    state &= ~layout.memory[node]
    for item, holds in marks.items():
        if not (state >> item & 1 or state & layout.held[item]):
            return state | holds
    return state


def _note_order(gate: Priority, orders: list[int], state: int, recent: int) -> int:
    for in_order, (left, right) in zip(orders, pairwise(gate.inputs), strict=True):
        if not state >> left & state >> right & 1:
            state &= ~in_order
        elif recent >> left & 1:
            is_tie = recent >> right & 1
            state = state | in_order if is_tie and not gate.strict else state & ~in_order
        elif recent >> right & 1:
            state |= in_order
    return state


def _came_first(gate: Priority, state: int, recent: int, *, was_failed: bool) -> bool:
    first, *others = gate.inputs
    if not state >> first & 1:
        return False
    if not recent >> first & 1:
        return was_failed
    rivals = state if gate.strict else state & ~recent
    return not any(rivals >> other & 1 for other in others)


def is_blocked(layout: Layout, state: int, part: int) -> bool:
    """Whether the failure of a working part would break a sequence or an exclusion."""
    if not layout.restrictions[part]:
        return False
    after, new = toggle(layout, state, part, recent=0)
    for number in layout.restrictions[part]:
        restriction = layout.graph.restrictions[number]
        inputs = restriction.inputs
        if restriction.is_sequence:
            if any(new >> right & ~after >> left & 1 for left, right in pairwise(inputs)):
                return True
        elif any(new >> n & 1 for n in inputs) and sum(after >> n & 1 for n in inputs) > 1:
            return True
    return False


def dormant_nodes(layout: Layout, state: int) -> set[int]:
    """Those under spare gates that are not in use."""
    dormant: set[int] = set()
    for node, users in layout.activators.items():
        for user in users:
            if user not in dormant and (
                user not in layout.marks or state & layout.marks[user][node]
            ):
                break
        else:
            dormant.add(node)
    return dormant
