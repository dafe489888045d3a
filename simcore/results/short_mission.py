"""The note for a mission so short that its MTBF and MDT are not those of the long run."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache

import numpy as np

from analytic.effort import OutOfReach
from simcore.model.component import Component
from simcore.model.graph import Graph, renewing_shutdowns
from simcore.model.laws import Law
from simcore.model.maintenance import takes_time
from simcore.model.system import System, graph_of
from simcore.results.intervals import Estimate, Floats
from simcore.results.mean_ageing import MeanAgeing
from simcore.results.outage_laws import failed_within
from simcore.results.rows import rows_by_dimension
from simcore.solvers.exact.translation import analytic_law, rate_of

_NOTICEABLE = 1.25
_SHARE_CUT_SHORT = 0.2
_LIVES_TO_SETTLE = 10
_POINTS = 64


def notes_on_short_mission(
    system: System, mission: float | None, estimates: Mapping[str, Estimate]
) -> Iterator[str]:
    components = [part.component for part in graph_of(system).parts]
    if mission is None or "mtbf" not in estimates or not any(one.repair for one in components):
        return
    if not (failures := estimates["failures"][0]) > 0:
        return
    causes = []
    if "component_criticality" in estimates:
        shares, own_failures = _of_parts(graph_of(system), estimates)
        # A component with few failures of its own cannot have had many lives.
        unsettled = own_failures < _LIVES_TO_SETTLE
        unsettled[list(renewing_shutdowns(graph_of(system)))] = False
        ageing, change = MeanAgeing(graph_of(system), mission), 0.0
        for at in np.flatnonzero(shares * unsettled).tolist():
            if speed := ageing.speed(at):
                times = mission * speed, system.warm_up * speed
                change += shares[at] * (_later_rate(components[at], *times) - 1)
        if not 1 / _NOTICEABLE < 1 + change < _NOTICEABLE:
            often = "more" if change > 0 else "less"
            is_used = system.warm_up or any(one.age for one in components)
            start = "are not yet at their long-run ages" if is_used else "start new"
            causes.append(f"components {start}, and will fail {often} often later on")
    # By the low end of the interval, so that one open outage among a few is not enough.
    still_down, _, surely_down, _ = estimates["unavailability"][-1] / failures
    has_stops = any(takes_time(one.preventive) or takes_time(one.inspection) for one in components)
    if surely_down > _SHARE_CUT_SHORT and not (has_stops or system.shutdowns):
        causes.append(f"its end cuts {min(still_down, 1):.0%} of the outages short")
    if causes:
        yield (
            "The mission is too short for MTBF and MDT to be long-run values: "
            f"{'; '.join(causes)}. They are its up time and its down time over its failures."
        )


def _of_parts(graph: Graph, estimates: Mapping[str, Estimate]) -> tuple[Floats, Floats]:
    """Each part's criticality and failures. Modes share their component's by their failures."""
    shares, failures = np.zeros((2, len(graph.parts) + len(graph.with_modes)))
    for values, name, dimension in (
        (shares, "component_criticality", "component"),
        (failures, "component_failures", "component"),
        (failures, "mode_failures", "mode"),
    ):
        if name in estimates:
            rows = list(rows_by_dimension(graph)[dimension].values())
            values[rows] = np.nan_to_num(estimates[name][:, 0])
    for row, whole in enumerate(graph.with_modes, len(graph.parts)):
        modes = list(whole.parts)
        weights = failures[modes] if failures[modes].any() else np.ones(len(modes))
        shares[modes] = shares[row] * weights / weights.sum()
    return shares[: len(graph.parts)], failures[: len(graph.parts)]


def _later_rate(component: Component, mission: float, warm_up: float) -> float:
    """Its failure rate in the long run over that in the mission."""
    life = component.life
    is_renewed_by_repair = component.repair and component.restoration == 1
    if life is None or not is_renewed_by_repair or component.preventive:
        return 1.0
    return _later_renewal_rate(life, component.age, mission, warm_up)


@lru_cache(maxsize=4096)
def _later_renewal_rate(life: Law, age: float, mission: float, warm_up: float) -> float:
    """From the renewal equation on a coarse grid, with repairs that take no time."""
    if not math.isnan(rate_of(life)):
        return 1.0
    law = analytic_law(life)
    try:
        lives = mission / np.float64(law.mean() or math.nan)
    except OutOfReach:
        return 1.0
    times = np.linspace(0, warm_up + mission, 2 * _POINTS + 1)
    failed = law.unreliability(times)
    if not (lives * times[-1] / mission < _LIVES_TO_SETTLE and failed[1] < 1):
        return 1.0
    first, later = np.diff(failed_within(life, age, times[2::2]), prepend=0), np.diff(failed[1::2])
    renewals = _quotient(first, np.append(1 - failed[1], -later))
    so_far = np.append(0.0, np.cumsum(renewals))
    in_mission = so_far[-1] - np.interp(warm_up, times[::2], so_far)
    return float(lives / in_mission) if in_mission > 0 else 1.0


def _quotient(dividend: Floats, divisor: Floats) -> Floats:
    """Of two power series, by Newton's method: each step doubles the terms of the reciprocal."""
    reciprocal = 1 / divisor[:1]
    while (known := len(reciprocal)) < len(dividend):
        excess = np.convolve(divisor[: 2 * known], reciprocal)[known : 2 * known]
        reciprocal = np.concatenate([reciprocal, -np.convolve(excess, reciprocal)[:known]])
    return np.convolve(dividend, reciprocal)[: len(dividend)]
