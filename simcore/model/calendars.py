"""How often the calendars of shutdowns, phases, checks and shifts come round in a span of time."""

from collections.abc import Iterator
from typing import NamedTuple

from simcore.model.errors import KeyPath
from simcore.model.phases import starts_of
from simcore.model.shutdowns import Shutdown
from simcore.model.system import System, crews_of, graph_of


class Calendar(NamedTuple):
    path: KeyPath
    words: str
    """Such as "a check every 24"."""
    rate: float
    """Its events in a unit of time, at most."""
    can_be_idle: bool = False
    """Whether a history passes over the dates at which nothing can happen."""


def calendars_of(system: System) -> Iterator[Calendar]:
    """Those that go on for ever."""
    if system.phases:
        length = starts_of(system.phases.values())[-1]
        yield Calendar(("phases",), f"a pass every {length:g}", len(system.phases) / length)
    for name, shutdown in system.shutdowns.items():
        if every := shutdown.every:
            yield Calendar(("shutdowns", name), f"a shutdown every {every:g}", 2 / every)
    for name, component in system.components.items():
        if component.preventive and (every := component.preventive.check_every):
            path, rate = ("components", name, "preventive"), (component.count or 1) / every
            is_free = not (component.costs and component.costs.inspection)
            yield Calendar(path, f"a check every {every:g}", rate, can_be_idle=is_free)
    at_work = {part.component.crew for part in graph_of(system).parts}
    for name, crew in crews_of(system).items():
        if (shifts := crew.shifts) and name in at_work:
            words, rate = f"shifts every {shifts.every:g}", 2 * len(shifts.windows) / shifts.every
            yield Calendar(("crews", name, "shifts"), words, rate, can_be_idle=True)


def starts_before(shutdown: Shutdown, time: float) -> float:
    """The number of its dates from time zero."""
    if shutdown.start >= time:
        return 0
    return -((shutdown.start - time) // shutdown.every) if shutdown.every else 1
