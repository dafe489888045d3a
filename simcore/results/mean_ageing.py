"""How phases, shutdowns and checks change the failures to expect of each part, roughly."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from simcore.model.component import Component, is_checked
from simcore.model.graph import Graph, renewing_shutdowns
from simcore.model.maintenance import Preventive
from simcore.model.phases import time_in_phases
from simcore.model.shutdowns import Shutdown
from simcore.results.intervals import Floats


@dataclass(frozen=True)
class MeanAgeing:
    graph: Graph
    mission: float

    def speed(self, node: int) -> float:
        """The mean of its factors over the mission."""
        return float(self._speeds[node]) if self.graph.phases else 1.0

    def plain_component(self, node: int) -> Component:
        """With no checks, and any renewal on a calendar as preventive work, dated in ageing."""
        component = self.graph.parts[node].component
        if not (self.graph.phases or self.graph.shutdowns or is_checked(component)):
            return component
        return _plain(component, renewing_shutdowns(self.graph).get(node), self.speed(node) or 1.0)

    def share_missed(self, node: int) -> float:
        """Of its coming failures, those that no check finds."""
        work, speed = self.graph.parts[node].component.preventive, self.speed(node)
        if not (work and work.check_every and work.warning and speed):
            return 1.0
        checks, one_more = divmod(work.warning / speed / work.check_every, 1)
        return float((1 - work.detects) ** checks * (1 - one_more * work.detects))

    @cached_property
    def _speeds(self) -> Floats:
        times = time_in_phases((one.phase for one in self.graph.phases), self.mission)
        ageing = np.full(len(self.graph.parts), self.mission)
        for one, time in zip(self.graph.phases, times, strict=True):
            for part, factor in one.factors:
                ageing[part] += (factor - 1) * time
        return np.asarray(np.maximum(ageing / self.mission, 0.0))


@lru_cache(maxsize=4096)
def _plain(component: Component, shutdown: Shutdown | None, speed: float) -> Component:
    if component.life is None:
        return component
    own = None if is_checked(component) else component.preventive
    works = [own] if own and own.age else []
    for dated in own, shutdown:
        if dated and dated.every:
            first = None if dated.first is None else dated.first * speed
            works.append(Preventive.model_construct(every=dated.every * speed, first=first))
    work = min(works, key=lambda one: one.age or one.every or 0.0, default=None)
    kept = {key: getattr(component, key) for key in ("life", "age", "failed_at_start", "repair")}
    return Component.model_construct(**kept, preventive=work)
