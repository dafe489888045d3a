"""A plain run of a part of a model, given as a graph, at no cost for the rest of the model."""

from collections.abc import Mapping
from contextlib import closing

import numpy as np

from analytic.effort import check_time, off_the_clock
from simcore.compiler.cache import load
from simcore.model.component import Component
from simcore.model.graph import Graph
from simcore.model.laws import Exponential
from simcore.model.production import Steps
from simcore.model.system import System, with_graph
from simcore.results.intervals import Estimate
from simcore.results.plain import estimate_all
from simcore.running.planning import Plan
from simcore.running.progress import announce_compile
from simcore.running.threads import available_cores, interruptibly, run_chunks
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.event.lowering import EventModel

_CHUNKS = 8


class SubgraphRun:
    """It uses the event kernel, which takes any graph. The others go by a model's keys."""

    def __init__(
        self, system: System, graph: Graph, demand: float | None, period_ends: list[float]
    ) -> None:
        alone, self._mission = _stand_in(system, graph, demand), period_ends[-1]
        setting = alone, self._mission, np.array([self._mission])
        self._compiled = EventModel(*setting, EventModel.lower(*setting), period_ends)
        with off_the_clock():
            interruptibly(lambda _: load(self._compiled.kernel, announce_compile))

    def estimates(self, histories: int) -> Mapping[str, Estimate]:
        """Always with the same seed."""
        compiled, totals = self._compiled, self._compiled.empty_totals()
        chunks = Plan(-(-histories // _CHUNKS), carry_limit=0).chunks(histories)
        with closing(run_chunks(compiled, Job(0, Signals()), chunks, available_cores())) as done:
            for chunk in done:
                check_time()
                totals.add(chunk)
        return estimate_all(compiled, totals, self._mission, confidence=0.95)


def _stand_in(system: System, graph: Graph, demand: float | None) -> System:
    """A system with this graph. Its keys say only what maintenance the components have."""
    components = {f"part {node}": part.component for node, part in enumerate(graph.parts)}
    # A switch delay may be the only random time, and the estimates must know that there is one.
    components["random"] = Component(life=Exponential(rate=1))
    shared = {"crews": system.crews, "spares": system.spares, "warm_up": system.warm_up}
    fields = {"components": components, "structure": "random", **shared}
    return with_graph(fields, graph, None if demand is None else Steps.of(demand))
