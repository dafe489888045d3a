"""Without repair, forgetting whatever can no longer change the top."""

from simcore.model.graph import Priority, Vote
from simcore.solvers.exact.dynamic.layout import Layout, mask_of


class Pruning:
    """A forgotten node is marked failed and frozen, so states that differ in it become one."""

    def __init__(self, layout: Layout) -> None:
        self._layout, graph = layout, layout.graph
        self._users = [mask_of(layout.activators.get(node, ())) for node in range(layout.size)]
        self._causes = [layout.inputs.get(node, 0) for node in range(layout.size)]
        """For each node, those whose failures bear on its own."""
        for trigger in graph.triggers:
            for part in trigger.fails:
                self._causes[part] |= 1 << trigger.node
        for part, numbers in enumerate(layout.restrictions):
            self._causes[part] |= mask_of(n for k in numbers for n in graph.restrictions[k].inputs)
        self._can_lock = any(isinstance(gate, Priority) for gate in graph.gates)

    def __call__(self, state: int) -> int:
        layout = self._layout
        failed = state & layout.nodes
        safe = self._safe(state) if self._can_lock else 0
        settled = failed | safe
        wanted = unvisited = 1 << layout.graph.top
        memory = 0
        while unvisited:
            node = unvisited.bit_length() - 1
            unvisited ^= 1 << node
            # Whatever decides that a node is in use matters, even if it has failed.
            needed = self._users[node]
            if not settled >> node & 1:
                needed |= self._causes[node] & ~failed
                memory |= layout.memory[node]
            unvisited |= needed & ~wanted
            wanted |= needed
        failed |= layout.nodes & ~wanted
        return failed | (failed | safe) << layout.size | state & memory

    def _safe(self, state: int) -> int:
        """The gates that can never fail, because something has failed out of order."""
        layout = self._layout
        safe = state >> layout.size & ~state & layout.nodes
        for node, gate in layout.gates.items():
            if (state | safe) >> node & 1:
                continue
            if isinstance(gate, Vote):
                lasting = (safe & layout.inputs[node]).bit_count()
                safe |= (len(gate.inputs) - lasting < gate.failed) << node
            elif isinstance(gate, Priority) and gate.needs_all:
                pairs = zip(gate.inputs[1:], layout.orders[node], strict=True)
                is_late = any(state >> right & 1 and not state & order for right, order in pairs)
                safe |= bool(is_late or safe & layout.inputs[node]) << node
            elif isinstance(gate, Priority):
                safe |= bool(state & layout.inputs[node] or safe >> gate.inputs[0] & 1) << node
        return safe
