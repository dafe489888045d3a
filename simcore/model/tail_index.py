"""The tail index of a life: the α for which R(t) falls as t to the power -α.

The mean is infinite if α is at most 1, and the variance if it is at most 2. No sample shows that,
so it is found from the laws and the structure. A tail that falls faster than any power has α = ∞.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from simcore.model.component import is_checked
from simcore.model.graph import (
    Connection,
    During,
    Graph,
    Node,
    Part,
    Priority,
    Reserve,
    Restarter,
    SharedLoad,
    Spares,
    StandbyGroup,
    Vote,
    renewing_shutdowns,
)
from simcore.model.laws import Scipy, SingleLaw, causes_of, is_endless
from simcore.model.never_failing import lasting_parts, stopped_while_up
from simcore.model.value import cached

# Powers of ten at which a density is read. The nearer ones are for formulas that overflow.
_DECADES = ((30, 45, 60), (8, 12, 16), (3, 4.5, 6))
_DIGITS = 5

PathSet = frozenset[int] | None
"""Parts that keep a node working for as long as they all last, or None if no such are known."""


@cached
def tail_index(graph: Graph) -> float:
    """An upper bound on α for the time to the system's first failure.

    The system lasts at least as long as any path set, whose index is the sum of its parts'.
    """
    if not any(isinstance(law, Scipy) for part in graph.parts for law in _causes(part)):
        return math.inf
    if graph.has_limited_flow:
        return math.inf
    search = _PathSearch(graph)
    return round(search.index_of(search.paths[graph.top]), _DIGITS)


class _PathSearch:
    """For each node, from the bottom up, the path set with the lowest index."""

    def __init__(self, graph: Graph) -> None:
        self._indices = _indices_of_parts(graph)
        own: list[PathSet] = [frozenset([node]) for node in range(len(graph.parts))]
        for restriction in graph.restrictions:
            if restriction.is_sequence and max(restriction.inputs) < len(own):
                for earlier, later in pairwise(restriction.inputs):
                    own[later] = self._best([own[later], own[earlier]], 1)
        self.paths = self._with_gates(graph, own)
        # A part lasts only while its triggers do, and each round follows them one step further.
        for _ in graph.triggers:
            parts = list(own)
            for trigger in graph.triggers:
                for node in trigger.fails:
                    parts[node] = self._best([parts[node], self.paths[trigger.node]], 2)
            if parts == self.paths[: len(parts)]:
                break
            self.paths = self._with_gates(graph, parts)

    def index_of(self, path: PathSet) -> float:
        return math.inf if path is None else sum(self._indices[node] for node in path)

    def _with_gates(self, graph: Graph, parts: list[PathSet]) -> list[PathSet]:
        paths = list(parts)
        for gate in graph.gates:
            paths.append(self._of_gate(gate, [paths[node] for node in gate.inputs]))
        return paths

    def _of_gate(self, gate: Node, inputs: list[PathSet]) -> PathSet:
        match gate:
            case Vote() | SharedLoad():
                return self._best(inputs, len(inputs) - gate.failed + 1)
            case StandbyGroup():
                return self._best(inputs if gate.switch_success else inputs[: gate.need], gate.need)
            case Priority(needs_all=False) | Reserve() | Restarter() | During():
                return inputs[0]
            case Priority() | Spares():
                return self._best(inputs, 1)
            case Connection():
                return self._shortest_route(gate, inputs)
        return None

    def _best(self, paths: Sequence[PathSet], count: int) -> PathSet:
        """The union of so many of the path sets, those with the lowest indices."""
        usable = [path for path in paths if path is not None and self.index_of(path) < math.inf]
        if len(usable) < count:
            return None
        return frozenset[int]().union(*sorted(usable, key=self.index_of)[:count])

    def _shortest_route(self, network: Connection, links: list[PathSet]) -> PathSet:
        routes: dict[int, PathSet] = {0: frozenset()}
        is_improved = True
        while is_improved:
            is_improved = False
            for ends, link in zip(network.ends, links, strict=True):
                for start, end in [ends] if network.directed else [ends, ends[::-1]]:
                    route = self._best([routes.get(start), link], 2)
                    if self.index_of(route) < self.index_of(routes.get(end)):
                        routes[end], is_improved = route, True
        return routes.get(network.sink)


def _causes(part: Part) -> list[SingleLaw]:
    return causes_of(part.component.life) if part.component.life else []


def _indices_of_parts(graph: Graph) -> list[float]:
    """A load or a phase only changes the scale of a life, and so leaves its index."""
    indices = [_index_of_part(part) for part in graph.parts]
    for node in renewing_shutdowns(graph):
        indices[node] = math.inf
    for node in lasting_parts(graph):
        indices[node] = 0.0
    for node in stopped_while_up(graph):
        indices[node] = math.inf
    return indices


def _index_of_part(part: Part) -> float:
    component = part.component
    # A check renews only what is about to fail, which cuts no long life short.
    is_renewed = component.preventive and not is_checked(component)
    if component.life is None or is_renewed or component.failed_at_start == 1:
        return math.inf
    return part.hazard_share * sum(map(_index_of_law, _causes(part)))


def _index_of_law(law: SingleLaw) -> float:
    if isinstance(law, Scipy):
        return _index_of_density(law.standardised()[0])
    return 0.0 if is_endless(law) else math.inf


@lru_cache(maxsize=256)
def _index_of_density(law: Scipy) -> float:
    """From the slope of the density on logarithmic axes, far out, if that slope is constant."""
    import numpy as np

    frozen = law.frozen()
    if frozen.support()[1] < math.inf:
        return math.inf
    for decades in _DECADES:
        times = 10.0 ** np.array(decades)
        with np.errstate(all="ignore"):
            near, far = -np.diff(frozen.logpdf(times)) / np.diff(np.log(times)) - 1
        if math.isfinite(far) and math.isclose(near, far, rel_tol=0.01) and far > 0:
            return float(far)
    return math.inf
