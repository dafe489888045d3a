"""A workload in RePyability's terms, run in its fastest plain way.

Only what the workloads use is translated. Anything else is refused.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise, product
from typing import Any

import surpyval
from repyability import NonRepairableRBD, RepairableRBD

from benchmarks.catalogue import Answer
from benchmarks.timing import Answers, Simulator, mean_of
from simcore import Component, Costs, Fixed, Lognormal, System, Weibull
from simcore.model.structure import Parallel, Series, Standby
from simcore.model.system import component_named

Stage = dict[str, dict[str, Any]]
"""Nodes in parallel, each with RePyability's description of it."""


def peer_simulator(system: System, threads: int, **options: bool) -> Simulator:
    """``options`` choose its reduction of variance, for a model with repair."""
    if not isinstance(system.structure, Series) or len(system.crews) > 1:
        raise NotImplementedError("only a series of stages, with at most one crew")
    stages = [stage for item in system.structure.of for stage in _stages(system, item)]
    layers = [["source"], *stages, ["sink"]]
    edges = [edge for pair in pairwise(layers) for edge in product(*pair)]
    nodes = {name: node for stage in stages for name, node in stage.items()}
    if any(component.repair for component in system.components.values()):
        crews = next(iter(system.crews.values()), None)
        limited = {name: component_named(system, name).capacity for name in nodes}
        capacities = {name: capacity for name, capacity in limited.items() if capacity} or None
        diagram = RepairableRBD(
            edges,
            nodes,
            repair_crews=crews,
            capacity=capacities,
            downtime_cost_rate=system.downtime_cost or 0.0,
        )
        return partial(_run_with_repair, diagram, system, threads, **options)
    diagram = NonRepairableRBD(edges, {name: node["reliability"] for name, node in nodes.items()})
    return partial(_run_without_repair, diagram, system.mission, threads)


def _run_with_repair(
    diagram: RepairableRBD, system: System, threads: int, histories: int, seed: int, **options: bool
) -> Callable[[], Answers]:
    result = diagram.availability(
        system.mission,
        demand=system.demand,
        mc_samples=histories,
        seed=seed,
        n_jobs=threads,
        engine="numba",
        curve_points=101,
        **{"control_variate": False, "conditional": False} | options,
    )
    if system.demand:
        return lambda: {"production_availability": mean_of(result.delivered)}

    def answers() -> Answers:
        found = result.mean_availability_interval()
        return {"mean_availability": Answer(found.estimate, found.standard_error)}

    return answers


def _run_without_repair(
    diagram: NonRepairableRBD, mission: float, threads: int, histories: int, seed: int
) -> Callable[[], Answers]:
    lives = diagram.random(histories, seed=seed, n_jobs=threads)
    return lambda: {"reliability": mean_of(lives > mission), "mttf": mean_of(lives)}


def _stages(system: System, item: object) -> list[Stage]:
    """The copies of a component that is named in the series stand in series too."""
    stage = _stage(system, item)
    return [{name: node} for name, node in stage.items()] if isinstance(item, str) else [stage]


def _stage(system: System, item: object) -> Stage:
    match item:
        case str() if item in system.components:
            component = system.components[item]
            return {f"{item}.{n + 1}": _node(component) for n in range(component.count or 1)}
        case str():
            return {item: _node(system.components[item.rpartition(".")[0]])}
        case Parallel():
            return {name: node for unit in item.of for name, node in _stage(system, unit).items()}
        case Standby(of=[str(name)], switch=None, switch_delay=Fixed(value=0)):
            group = {
                "units": system.components[name].count,
                "k": item.need,
                "dormancy_factor": item.dormancy,
                "switching_probability": item.switch_success,
            }
            return {name: _node(system.components[name]) | {"standby": group}}
    raise NotImplementedError(item)


def _node(component: Component) -> dict[str, Any]:
    laws = {"reliability": component.life, "repairability": component.repair}
    node = {key: peer_law(law) for key, law in laws.items() if law is not None}
    costs = component.costs or Costs()
    if work := component.preventive:
        duration = peer_law(work.duration)
        node["preventive"] = {"interval": work.age, "duration": duration, "cost": costs.preventive}
    if component.inspection:
        node["inspection"] = {"interval": component.inspection.every, "cost": costs.inspection}
    optional = {"repair_cost": costs.repair, "priority": component.priority}
    return node | {key: value for key, value in optional.items() if value}


def peer_law(law: object) -> Any:
    match law:
        case Weibull(location=0):
            return surpyval.Weibull.from_params([law.scale, law.shape])
        case Lognormal():
            return surpyval.LogNormal.from_params(list(law.of_logarithm))
    raise NotImplementedError(law)
