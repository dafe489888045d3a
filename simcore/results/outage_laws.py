"""What the laws of each component say of its outages, whatever the histories happened to show.

The figures are rough. They serve to tell what a sample may have missed, and enter no estimate.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from simcore.model.component import Component
from simcore.model.graph import Part, StandbyGroup
from simcore.model.laws import Law
from simcore.model.maintenance import SparePool
from simcore.model.system import System, graph_of
from simcore.results.intervals import Floats
from simcore.solvers.exact.translation import analytic_law, outage_of

# Shares of the mission, about 20% apart.
_GRID = np.append(0.0, np.geomspace(1e-10, 1.0, 128))


@dataclass(frozen=True)
class OutageLaws:
    """Times are shares of the mission."""

    system: System
    mission: float

    def failures(self, part: Part) -> float:
        """In a mission, for a part that runs all the time and seldom fails."""
        return part.presence * part.hazard_share * _failures(part.component, self.mission)

    def mean_outage(self, part: Part) -> float:
        """How long a failure keeps the part down within the mission."""
        component = part.component
        if component.repair is None:
            return 1 - _mean_life_if_failed(component, self.mission)
        waits = sum(_mean_beyond(law, self.mission, 0.0) for law in outage_of(component))
        if component.spare and not (pool := self.system.spares[component.spare]).stock:
            waits += self.lead_time(pool)
        if component.inspection:
            waits += component.inspection.every / 2 / self.mission
        return min(waits, 0.5)

    def lead_time(self, pool: SparePool) -> float:
        return _mean_beyond(pool.lead_time, self.mission, 0.0)

    def beyond(self, part: Part, length: float) -> tuple[float, float]:
        """The probability of a repair or a delay past this length, and the mean time past it."""
        laws = outage_of(part.component)
        return (
            sum(_probability_beyond(law, self.mission, length) for law in laws),
            sum(_mean_beyond(law, self.mission, length) for law in laws),
        )

    def can_exceed(self, length: float, probability: float = 1e-6) -> bool:
        """Whether an outage of any component is this long with this probability, queues aside."""
        if length >= 1:
            return False
        components = [part.component for part in graph_of(self.system).parts]
        if any(one.repair is None for one in components):
            return True
        if any(
            one.inspection.every > length * self.mission for one in components if one.inspection
        ):
            return True
        groups = (gate for gate in graph_of(self.system).gates if isinstance(gate, StandbyGroup))
        laws = {law for one in components for law in outage_of(one)}
        laws |= {pool.lead_time for pool in self.system.spares.values()}
        laws |= {group.switch_delay for group in groups}
        return any(_probability_beyond(law, self.mission, length) > probability for law in laws)


@lru_cache(maxsize=4096)
def _surviving(law: Law, mission: float) -> Floats:
    return np.asarray(analytic_law(law).reliability(_GRID * mission))


def _probability_beyond(law: Law, mission: float, length: float) -> float:
    return float(np.interp(length, _GRID, _surviving(law, mission)))


@lru_cache(maxsize=4096)
def _mean_beyond(law: Law, mission: float, length: float) -> float:
    """Of a duration that starts at any time in the mission, and is cut short by its end."""
    return _integral(_surviving(law, mission) * (1 - _GRID) * (length <= _GRID))


@lru_cache(maxsize=4096)
def _failures(component: Component, mission: float) -> float:
    if component.life is None:
        return component.fixed_probabilities[0]
    renewal = component.preventive
    run = min((renewal and (renewal.age or renewal.every)) or mission, mission)
    runs, rest = divmod(mission, run)
    whole, last = analytic_law(component.life).unreliability(np.array([run, rest]))
    return float(component.failed_at_start + runs * whole + last * (rest > 0))


@lru_cache(maxsize=4096)
def _mean_life_if_failed(component: Component, mission: float) -> float:
    if component.life is None:
        return 0.0
    start = component.failed_at_start
    failed = start + (1 - start) * analytic_law(component.life).unreliability(_GRID * mission)
    return _integral(1 - failed / failed[-1]) if failed[-1] else 1.0


def _integral(values: Floats) -> float:
    return float((values[1:] + values[:-1]) @ np.diff(_GRID) / 2)
