"""What shutdowns, shifts and phases without repair add to an outage, as rough laws of time."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simcore.model.component import Component
from simcore.model.crews import Crew, Shifts
from simcore.model.laws import Law
from simcore.model.phases import starts_of
from simcore.model.shutdowns import Shutdown
from simcore.model.system import System
from simcore.results.intervals import Floats
from simcore.solvers.exact.translation import analytic_law

Hours = tuple[float, Iterable[tuple[float, float]]]
"""A period, and the windows of it in which work advances."""


@dataclass(frozen=True)
class Wait:
    """For the end of a pause, from a failure that comes at any time."""

    pauses: tuple[tuple[float, float], ...]
    """Each length, with the share of the time that such pauses take."""


@dataclass(frozen=True)
class Stretched:
    """Work that advances for only a share of the time."""

    law: Law
    duty: float


Time = Law | Wait | Stretched


def surviving(time: Time, lengths: Floats) -> Floats:
    """The probability that it exceeds each length."""
    if isinstance(time, Stretched):
        return surviving(time.law, lengths * time.duty)
    if isinstance(time, Wait):
        pauses, shares = np.array(time.pauses).T
        return np.asarray(np.maximum(1 - lengths[:, None] / pauses, 0.0) @ shares)
    return np.asarray(analytic_law(time).reliability(lengths))


def times_to_repair(system: System, component: Component, mission: float) -> list[Time]:
    """The waits of a known failure, queues and spares aside, and last its repair, if it has one."""
    if component.repair is None:
        return []
    times: list[Time] = [component.logistic_delay] if component.logistic_delay else []
    if component.repair_at:
        times.append(wait_for(system.shutdowns[component.repair_at], mission))
    crew = system.crews[component.crew] if component.crew else None
    if isinstance(crew, Crew) and crew.call_out:
        times.append(crew.call_out)
    duty = 1.0
    for period, windows in _hours(system, crew.shifts if isinstance(crew, Crew) else None):
        if pauses := _pauses(period, sorted(windows), mission):
            times.append(Wait(pauses))
            duty *= max(1 - sum(share for _, share in pauses), 0.0)
    if duty < 1e-9:
        return []
    return [*times, component.repair if duty == 1 else Stretched(component.repair, duty)]


def wait_for(shutdown: Shutdown, mission: float) -> Wait:
    first = min(shutdown.start, mission)
    every = shutdown.every if shutdown.every and first + shutdown.every < mission else math.inf
    pauses = (first, first / mission), (every, 1 - first / mission)
    return Wait(tuple(pause for pause in pauses if pause[1]))


def _hours(system: System, shifts: Shifts | None) -> Iterator[Hours]:
    if shifts:
        yield shifts.every, shifts.windows
    if system.phases and not all(phase.repairs for phase in system.phases.values()):
        starts = starts_of(phases := system.phases.values())
        spans = zip(phases, pairwise(starts), strict=True)
        yield starts[-1], [span for phase, span in spans if phase.repairs]


def _pauses(
    period: float, windows: list[tuple[float, float]], mission: float
) -> tuple[tuple[float, float], ...]:
    """The gaps between windows. The last runs on into the next period, if the mission does."""
    whole = min(period, mission)
    edges = [0.0, *(min(edge, whole) for window in windows for edge in window), whole]
    gaps = [end - start for start, end in zip(edges[::2], edges[1::2], strict=True)]
    if mission > period and windows:
        gaps = [gaps[0] + gaps[-1], *gaps[1:-1]]
    return tuple((gap, gap / whole) for gap in gaps if gap > 0)
