"""What the laws of each component say of its outages, whatever the histories happened to show.

The figures are rough. They serve to tell what a sample may have missed, and enter no estimate.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from simcore.model.component import Component
from simcore.model.graph import Graph, Part, StandbyGroup, depends_on
from simcore.model.laws import Law
from simcore.model.maintenance import SparePool
from simcore.model.system import System, graph_of
from simcore.model.value import cached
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
        """In a mission, for a part that runs all the time and seldom fails.

        A failure in the warm-up counts too if it is never repaired.
        """
        failures = _failures(part.component, self.mission, self.system.warm_up)
        return part.presence * part.hazard_share * failures

    def mean_outage(self, part: Part) -> float:
        """How long a failure keeps the part down within the mission."""
        component, warm_up = part.component, self.system.warm_up
        if component.repair is None:
            return 1 - _mean_life_if_failed(component, self.mission, warm_up)
        waits = sum(_mean_beyond(law, self.mission, 0.0) for law in outage_of(component))
        if component.spare and not (pool := self.system.spares[component.spare]).stock:
            waits += self.lead_time(pool)
        if component.inspection:
            waits += component.inspection.every / 2 / self.mission
        if not warm_up:
            return min(waits, 0.5)
        laws = outage_of(component)
        waits += sum(_mean_from_warm_up(law, self.mission, warm_up) for law in laws)
        return min(waits, 0.5 + warm_up / self.mission)

    def share_in_repair(self, part: Part) -> float:
        """Of its outage. The rest is the wait for the repair to start."""
        repair = part.component.repair
        if repair is None or not (whole := self.mean_outage(part)):
            return 0.0
        return min(_mean_beyond(repair, self.mission, 0.0) / whole, 1.0)

    def share_beyond(self, part: Part, length: float) -> float:
        """The share of its down time that comes after the first ``length`` of an outage."""
        if not (whole := self.mean_outage(part)):
            return 0.0
        beyond = whole - length
        for law in outage_of(part.component):
            # One law at a time keeps its spread, and the other waits are taken at their mean.
            others = max(whole - _mean_beyond(law, self.mission, 0.0), 0.0)
            if others < length:
                beyond = max(beyond, _mean_beyond(law, self.mission, length - others))
        return max(beyond, 0.0) / whole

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
        components = _setting_lengths(graph_of(self.system))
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


@cached
def _setting_lengths(graph: Graph) -> list[Component]:
    """Those whose outage can set the length of the system's.

    A group that reverts is whole again with its preferred units, however long the others are out.
    """
    reached = {graph.top}
    for node, gate in reversed(list(graph.numbered_gates())):
        if node in reached:
            preferred = gate.need if isinstance(gate, StandbyGroup) and gate.revert else None
            reached.update(gate.inputs[:preferred] if preferred else depends_on(gate))
    backups = graph.below(graph.top) - reached
    return [
        part.component
        for node, part in enumerate(graph.parts)
        if not part.renews and (node not in backups or part.component.crew)
    ]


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
def _mean_from_warm_up(law: Law, mission: float, warm_up: float) -> float:
    """What durations that start in the warm-up add to the mission, for each that starts in it."""
    span = 1 + warm_up / mission
    lengths = _GRID * span
    starts = np.minimum(np.minimum(lengths, span - lengths), min(span - 1, 1.0))
    return span * _integral(_surviving(law, mission * span) * starts)


@lru_cache(maxsize=4096)
def _failures(component: Component, mission: float, warm_up: float) -> float:
    if component.life is None:
        return component.fixed_probabilities[0]
    by_the_end = component.failed_at_start + _failures_by(component, warm_up, warm_up + mission)
    if not warm_up or component.repair is None:
        return by_the_end
    early = component.failed_at_start + _failures_by(component, warm_up, warm_up)
    if component.preventive:
        return by_the_end - early
    # One that was repaired in the warm-up fails again, at about the rate of its median life.
    median = float(analytic_law(component.life).quantile(0.5))
    return by_the_end - early + min(early, 1.0) * mission / max(median / math.log(2), mission)


def _failures_by(component: Component, warm_up: float, time: float) -> float:
    """From the history's start, with at most one in each run between renewals."""
    assert component.life is not None
    life, renewal, first = component.life, component.preventive, time
    run = (renewal and (renewal.age or renewal.every)) or time
    if renewal and renewal.age:
        first = min(max(run - component.age, 0.0), time)
    elif renewal:
        date = run if renewal.first is None else renewal.first
        first = min(((warm_up + date) % run or run) if warm_up else date, time)
    runs, rest = divmod(time - first, run)
    whole, last = analytic_law(life).unreliability(np.array([run, rest]))
    in_first = failed_within(life, component.age, np.array([first]))[0]
    return float(in_first + runs * whole + last * (rest > 0))


def failed_within(life: Law, age: float, times: Floats) -> Floats:
    """The probability of a failure within each time, for a unit that has run for ``age``."""
    law = analytic_law(life)
    if not age:
        return np.asarray(law.unreliability(times))
    return np.asarray(-np.expm1(law.cumulative_hazard(age) - law.cumulative_hazard(age + times)))


@lru_cache(maxsize=4096)
def _mean_life_if_failed(component: Component, mission: float, warm_up: float) -> float:
    if component.life is None:
        return 0.0
    start, times = component.failed_at_start, warm_up + _GRID * mission
    failed = start + (1 - start) * failed_within(component.life, component.age, times)
    return _integral(1 - failed / failed[-1]) if failed[-1] else 1.0


def _integral(values: Floats) -> float:
    return float((values[1:] + values[:-1]) @ np.diff(_GRID) / 2)
