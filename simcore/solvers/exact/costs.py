"""The expected cost of a mission, from the expected numbers of jobs."""

from collections.abc import Mapping

import numpy as np

from analytic.effort import OutOfReach
from simcore.model.graph import Part
from simcore.model.system import System, graph_of
from simcore.solvers.exact.behaviour import Floats
from simcore.solvers.exact.components import RENEWALS

Details = Mapping[str, Mapping[str, float]]


def costs_of(
    system: System, details: Details, short_crews: Mapping[str, int], downtime: float
) -> dict[str, Floats]:
    jobs = np.array([_job_costs(part, details, short_crews) for part in graph_of(system).parts])
    if np.isnan(jobs).any():
        raise OutOfReach("the method does not count each component's jobs")
    by_kind = np.array([*jobs.sum(axis=0), 0.0, downtime * (system.downtime_cost or 0.0)])
    return {"cost": by_kind.sum(), "cost_by_kind": by_kind, "component_cost": jobs.sum(axis=1)}


def _job_costs(part: Part, details: Details, short_crews: Mapping[str, int]) -> tuple[float, float]:
    component, costs = part.component, part.component.costs
    if costs is None:
        return 0.0, 0.0
    if costs.inspection:
        raise OutOfReach(f"the inspections of {part.name} are not counted")
    can_wait = component.logistic_delay or component.inspection or component.crew in short_crews
    if costs.repair and can_wait:
        raise OutOfReach(f"a repair of {part.name} can start after the mission's end")

    def priced(price: float, count: str) -> float:
        return price and price * details.get(count, {}).get(part.name, np.nan)

    return priced(costs.repair, "component_failures"), priced(costs.preventive, RENEWALS)
