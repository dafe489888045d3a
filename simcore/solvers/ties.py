"""The random order in which failures of one instant are ranked, to credit one with the outage.

It bears on criticality alone: the events themselves keep the order of rule 7. Ranks follow from
the history and the component's name, so neither the kernel nor the file's order changes them.
"""

from typing import Final

import numpy as np

from simcore.compiler.jit import inlined
from simcore.compiler.records import Bits
from simcore.model.graph import Graph
from simcore.model.laws import Law, causes_of, kind_without_hazard
from simcore.model.value import cached

RANK_BITS: Final = 16


@inlined
def tie_rank(history: Bits, key: Bits) -> int:
    """``key`` is that of the component's life. One multiplication mixes well enough."""
    return int((history * (key | np.uint64(1))) >> np.uint64(64 - RANK_BITS))


@cached
def parts_that_can_tie(graph: Graph) -> frozenset[int]:
    """Those that fail at some exact time with a probability, if there are several."""
    components = {id(part.component): part.component for part in graph.parts}
    sudden = {
        key
        for key, component in components.items()
        if component.life is None or component.failed_at_start or has_atoms(component.life)
    }
    nodes = frozenset(at for at, part in enumerate(graph.parts) if id(part.component) in sudden)
    return nodes if len(nodes) > 1 else frozenset()


def has_atoms(life: Law) -> bool:
    return any(map(kind_without_hazard, causes_of(life)))
