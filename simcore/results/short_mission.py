"""The note for a mission so short that its MTBF and MDT are not those of the long run."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache

import numpy as np

from analytic.effort import OutOfReach
from simcore.model.component import Component
from simcore.model.laws import Law
from simcore.model.maintenance import takes_time
from simcore.model.system import System, graph_of
from simcore.results.intervals import Estimate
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
        shares = np.nan_to_num(estimates["component_criticality"][:, 0])
        # A component with few failures of its own cannot have had many lives.
        unsettled = estimates.get("component_failures", np.zeros((1, 1)))[:, 0] < _LIVES_TO_SETTLE
        change = sum(
            shares[at] * (_later_rate(components[at], mission) - 1)
            for at in np.flatnonzero(shares * unsettled)
        )
        if not 1 / _NOTICEABLE < 1 + change < _NOTICEABLE:
            often = "more" if change > 0 else "less"
            causes.append(f"components start new, and will fail {often} often later on")
    # By the low end of the interval, so that one open outage among a few is not enough.
    still_down, _, surely_down, _ = estimates["unavailability"][-1] / failures
    has_stops = any(takes_time(one.preventive) or takes_time(one.inspection) for one in components)
    if surely_down > _SHARE_CUT_SHORT and not has_stops:
        causes.append(f"its end cuts {min(still_down, 1):.0%} of the outages short")
    if causes:
        yield (
            "The mission is too short for MTBF and MDT to be long-run values: "
            f"{'; '.join(causes)}. They are its up time and its down time over its failures."
        )


def _later_rate(component: Component, mission: float) -> float:
    """Its failure rate in the long run over that in the mission."""
    life = component.life
    is_renewed_by_repair = component.repair and component.restoration == 1
    if life is None or not is_renewed_by_repair or component.preventive:
        return 1.0
    return _later_renewal_rate(life, mission)


@lru_cache(maxsize=4096)
def _later_renewal_rate(life: Law, mission: float) -> float:
    """From the renewal equation on a coarse grid, with repairs that take no time."""
    if not math.isnan(rate_of(life)):
        return 1.0
    law = analytic_law(life)
    try:
        lives = mission / np.float64(law.mean() or math.nan)
    except OutOfReach:
        return 1.0
    failed = law.unreliability(np.linspace(0, mission, 2 * _POINTS + 1))
    if not (lives < _LIVES_TO_SETTLE and failed[-1] > 0 and failed[1] < 1):
        return 1.0
    first, later = np.diff(failed[2::2], prepend=0), np.diff(failed[1::2])
    renewals = np.zeros(_POINTS)
    for step in range(_POINTS):
        renewals[step] = (first[step] + renewals[:step] @ later[:step][::-1]) / (1 - failed[1])
    return float(lives / renewals.sum())
