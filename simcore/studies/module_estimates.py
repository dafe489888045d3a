"""The simulated unavailability of a module that no exact method takes."""

from dataclasses import replace

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from simcore.model.component import Component
from simcore.model.errors import ModelError
from simcore.model.graph import Graph, Part, Vote, renumbered
from simcore.model.system import System
from simcore.model.value import cached
from simcore.solvers.exact.basic_events import Curve
from simcore.solvers.exact.behaviour import EXACT_TOLERANCE
from simcore.solvers.exact.event_curves import Estimator
from simcore.solvers.exact.modules import Module, with_side_effects

_PERIODS = 10
_PILOT, _FEWEST, _MOST = 100, 400, 500_000
_FAILURES = 1_500_000
"""How many failures of components to simulate. Unlike a time, it is the same on any machine."""
_GOOD_ENOUGH = 0.03


def estimator(system: System, mission: float | None) -> Estimator:
    def estimate(module: Module, need: float | None) -> Curve:
        known = _estimates(system)
        if (key := (module.anonymous_graph, need, mission)) not in known:
            try:
                known[key] = _simulated(system, module, need, mission or 1.0)
            except (ModelError, ImportError) as error:
                name = module.graph.names[module.graph.top]
                raise OutOfReach(f"{name} cannot be simulated: {error}") from None
        return known[key]

    return estimate


@cached
def _estimates(_: System) -> dict[tuple[Graph, float | None, float | None], Curve]:
    """Cut sets and importance share them."""
    return {}


def _all_in_use(graph: Graph) -> Graph:
    """Gates that the top does not read still govern ageing, so they go beside a perfect part."""
    reached, first = graph.below(graph.top), len(graph.parts)
    if not (others := [node + 1 for node, _ in graph.numbered_gates() if node not in reached]):
        return graph
    position = {node: node + (node >= first) for node in range(len(graph.names))}
    last = len(graph.names) + 1
    gates = (
        *(renumbered(gate, position) for gate in graph.gates),
        Vote((first, *others), len(others) + 1),
        Vote((position[graph.top], last), 1),
    )
    parts = (*graph.parts, Part("perfect", Component(failure_probability=0), "perfect"))
    names = (*graph.gate_names, "others", "top")
    return with_side_effects(
        replace(graph, parts=parts, gates=gates, gate_names=names, top=last + 1), graph, position
    )


def _simulated(system: System, module: Module, need: float | None, mission: float) -> Curve:
    from simcore.running.subgraphs import SubgraphRun  # It loads the compiler.

    ends = np.linspace(0, mission, _PERIODS + 1)[1:]
    run = SubgraphRun(system, _all_in_use(module.anonymous_graph), need, ends.tolist())
    failures = run.estimates(_PILOT)["component_failures"][:, 0].sum()
    histories = int(np.clip(round(_FAILURES / (failures + 1), -2), _FEWEST, _MOST))
    estimates = run.estimates(histories)
    up, errors, *_ = estimates["period_availability"].T
    means, (value, error, *_) = 1 - up, estimates["unavailability"][-1]
    has_levelled_off = not module.stays_down and (
        abs(means[-1] - means[_PERIODS // 2]) <= 3 * np.hypot(errors[-1], errors[_PERIODS // 2])
        and abs(means[-1] - value) <= 4 * np.sqrt(means[-1] / histories)
    )
    which = ""
    # Few histories end in a short outage, but many have one near the end.
    if has_levelled_off and not error < _GOOD_ENOUGH * value:
        value, error, which = means[-1], errors[-1], " over the mission's last tenth"

    def state(times: Floats) -> Floats:
        down = np.append(means, value)[np.searchsorted(ends, times, side="right")]
        return np.array([down, 1 - down])

    if not value:
        return Curve(state, 1.0, ends, f"0{which}, in all {histories:,} histories")
    tolerance = max(float(error / value), EXACT_TOLERANCE)
    return Curve(state, tolerance, ends, f"{value:.3g} ± {error:.2g}{which}")
