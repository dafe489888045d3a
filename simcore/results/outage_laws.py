"""What the laws of each component say of its outages, whatever the histories happened to show.

The figures are rough. They serve to tell what a sample may have missed, and enter no estimate.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from simcore.model.component import Component
from simcore.model.graph import Graph, Restarter, StandbyGroup, depends_on, renewing_shutdowns
from simcore.model.laws import Law
from simcore.model.system import System, graph_of
from simcore.model.value import cached
from simcore.results.intervals import Floats
from simcore.results.mean_ageing import MeanAgeing
from simcore.results.waits import Time, surviving, times_to_repair, wait_for
from simcore.solvers.exact.translation import analytic_law

# Shares of the mission, about 20% apart.
_GRID = np.append(0.0, np.geomspace(1e-10, 1.0, 128))


@dataclass(frozen=True)
class OutageLaws:
    """Times are shares of the mission."""

    system: System
    mission: float
    _known: dict[int, list[Time]] = field(default_factory=dict, compare=False)
    _tails: dict[tuple[int, float], tuple[float, float]] = field(
        default_factory=dict, compare=False
    )

    def failures(self, node: int) -> float:
        """In a mission, for a part that runs all the time and seldom fails.

        A failure in the warm-up counts too if it is never repaired.
        """
        return self._coming_failures(node) * self._ageing.share_missed(node)

    def findings(self, node: int) -> float:
        """The failures that checks forestall."""
        return self._coming_failures(node) * (1 - self._ageing.share_missed(node))

    def mean_outage(self, node: int) -> float:
        """How long a failure keeps the part down within the mission."""
        component, warm_up = self._graph.parts[node].component, self.system.warm_up
        hidden = component.inspection.every / 2 / self.mission if component.inspection else 0.0
        if (renewal := renewing_shutdowns(self._graph).get(node)) and (
            until_renewal := self.mean(wait_for(renewal, self.mission))
        ) < hidden:
            return until_renewal
        if not (laws := self._times(node)):
            return 1 - _mean_life_if_failed(component, self.mission, warm_up)
        waits = sum(map(self.mean, laws))
        if component.spare and not (pool := self.system.spares[component.spare]).stock:
            waits += self.mean(pool.lead_time)
        waits += hidden
        if not warm_up:
            return min(waits, 0.5)
        waits += sum(_mean_from_warm_up(law, self.mission, warm_up) for law in laws)
        return min(waits, 0.5 + warm_up / self.mission)

    def share_in_repair(self, node: int) -> float:
        """Of its outage. The rest is the wait for the repair to start."""
        if not (laws := self._times(node)) or not (whole := self.mean_outage(node)):
            return 0.0
        return min(self.mean(laws[-1]) / whole, 1.0)

    def share_beyond(self, node: int, length: float) -> float:
        """The share of its down time that comes after the first ``length`` of an outage."""
        if not (whole := self.mean_outage(node)):
            return 0.0
        beyond = whole - length
        for law in self._times(node):
            # One law at a time keeps its spread, and the other waits are taken at their mean.
            others = max(whole - self.mean(law), 0.0)
            if others < length:
                beyond = max(beyond, _mean_beyond(law, self.mission, length - others))
        return max(beyond, 0.0) / whole

    def probability_beyond(self, node: int, length: float) -> float:
        """That an outage is this long: the slope of the mean time beyond a length."""
        sooner, later = (self.share_beyond(node, length * factor) for factor in (0.8, 1.25))
        return min((sooner - later) * self.mean_outage(node) / (0.45 * length), 1.0)

    def mean(self, law: Time) -> float:
        return _mean_beyond(law, self.mission, 0.0)

    def beyond(self, node: int, length: float) -> tuple[float, float]:
        """The probability of a repair or a delay past this length, and the mean time past it."""
        key = id(self._graph.parts[node].component), length
        if key not in self._tails:
            self._tails[key] = self.tail_of(self._times(node), length)
        return self._tails[key]

    def tail_of(self, laws: Sequence[Time], length: float) -> tuple[float, float]:
        return (
            sum(_probability_beyond(law, self.mission, length) for law in laws),
            sum(_mean_beyond(law, self.mission, length) for law in laws),
        )

    def can_exceed(self, length: float, probability: float = 1e-6) -> bool:
        """Whether an outage of any component is this long with this probability, queues aside."""
        if length >= 1:
            return False
        graph, nodes = self._graph, _setting_lengths(self._graph)
        if not all(map(self._times, nodes)):
            return True
        inspections = filter(None, (graph.parts[node].component.inspection for node in nodes))
        if any(inspection.every > length * self.mission for inspection in inspections):
            return True
        laws = {law for node in nodes for law in self._times(node)}
        laws |= {pool.lead_time for pool in self.system.spares.values()}
        laws |= {gate.switch_delay for gate in graph.gates if isinstance(gate, StandbyGroup)}
        laws |= {gate.time for gate in graph.gates if isinstance(gate, Restarter)}
        # Every history has the shutdowns, so only what they add to their usual length counts.
        stops = {one.shutdown.duration for one in graph.shutdowns}
        return any(
            _probability_beyond(law, self.mission, length + usual) > probability
            for law, usual in [*((law, 0.0) for law in laws), *((s, self.mean(s)) for s in stops)]
        )

    def _coming_failures(self, node: int) -> float:
        part, speed = self._graph.parts[node], self._ageing.speed(node)
        if not speed:
            return part.presence * part.component.failed_at_start
        times = self.mission * speed, self.system.warm_up * speed
        failures = _failures(self._ageing.plain_component(node), *times)
        return part.presence * part.hazard_share * failures

    def _times(self, node: int) -> list[Time]:
        """Empty for a part that is never repaired."""
        component = self._graph.parts[node].component
        if id(component) not in self._known:
            self._known[id(component)] = times_to_repair(self.system, component, self.mission)
        return self._known[id(component)]

    @cached_property
    def _graph(self) -> Graph:
        return graph_of(self.system)

    @cached_property
    def _ageing(self) -> MeanAgeing:
        return MeanAgeing(self._graph, self.mission)


@cached
def _setting_lengths(graph: Graph) -> list[int]:
    """The parts whose outage can set the length of the system's, one for each component.

    A group that reverts is whole again with its preferred units, however long the others are out.
    """
    reached = {graph.top}
    for node, gate in reversed(list(graph.numbered_gates())):
        if node in reached:
            preferred = gate.need if isinstance(gate, StandbyGroup) and gate.revert else None
            reached.update(gate.inputs[:preferred] if preferred else depends_on(gate))
    backups = graph.below(graph.top) - reached
    found = {
        id(part.component): node
        for node, part in enumerate(graph.parts)
        if not part.renews and (node not in backups or part.component.crew)
    }
    return list(found.values())


@lru_cache(maxsize=4096)
def _surviving(law: Time, mission: float) -> Floats:
    return surviving(law, _GRID * mission)


def _probability_beyond(law: Time, mission: float, length: float) -> float:
    return float(np.interp(length, _GRID, _surviving(law, mission)))


@lru_cache(maxsize=4096)
def _mean_beyond(law: Time, mission: float, length: float) -> float:
    """Of a duration that starts at any time in the mission, and is cut short by its end."""
    return _integral(_surviving(law, mission) * (1 - _GRID) * (length <= _GRID))


@lru_cache(maxsize=4096)
def _mean_from_warm_up(law: Time, mission: float, warm_up: float) -> float:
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
