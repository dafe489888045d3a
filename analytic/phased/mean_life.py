"""The mean time to the first failure of a phased system, whose phases repeat without end.

R(t) steps down at each change of phase, and a life may last millions of passes. But at one point
of a phase it is a smooth function of the number of passes, so the sum over them has a Gauss rule.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach, counted
from analytic.phased.mission import PhasedSystem
from analytic.phased.schedule import Instants
from analytic.quadrature import adaptive, gauss_panels, gauss_sums

_OCTAVES = 256
_WORK_BUDGET = 3e9
"""In cells of diagrams, for about 20 seconds."""
_USUAL_POINTS = 2_500
"""For each phase."""


def mean_life(system: PhasedSystem, tolerance: float) -> float:
    schedule, work = system.schedule, 0.0

    def reliability(now: Instants) -> Floats:
        nonlocal work
        _check_work(work := work + system.cells(now) * len(now.passes))
        return system.first_failure(now)[1:]

    last_phase = Instants.of(schedule.phases - 1, np.zeros(1), 0.0)
    _check_work(system.cells(last_phase) * schedule.phases * _USUAL_POINTS)
    if reliability(Instants.of(0, np.array([np.inf]), 0.0)).item() > 0:
        return np.inf
    one_pass, phases = np.array([schedule.length]), range(schedule.phases)
    area = sum(system.integrals(reliability, at, one_pass, tolerance).item() for at in phases)
    passes: Floats = np.exp2(np.arange(_OCTAVES, dtype=float))
    # Each bounds the area of the octave that it begins.
    lasting = reliability(Instants.of(0, passes, 0.0))[0]
    areas = passes * schedule.length * lasting
    error = max(area, areas.max()) * tolerance
    if not (matters := np.flatnonzero(areas > error / 1000)).size:
        return float(area)
    # A tail that ends at the size of rounding errors was only lost in them.
    end = matters[-1]
    if end == _OCTAVES - 1 or (
        not lasting[end + 1] and lasting[end] < 1e-12 and areas[end] > error
    ):
        raise OutOfReach("the life has so heavy a tail that its mean may be infinite")
    last = 2 * passes[end]
    corners = np.concatenate([unit.corner_passes() for unit in system.kinds])
    # A corner also bears on the next pass, which looks back at it. Rounding may move it too.
    marks = np.concatenate([8 * passes[::2], *(corners + shift for shift in range(-1, 4))])
    marks = np.unique([1.0, *marks[(marks > 1) & (marks < last)], last])
    for phase in counted(phases, "phases"):
        sums = partial(_over_passes, reliability, phase, marks, tolerance)
        corner_passes, elapsed = system.corners(phase)
        inside = elapsed[(corner_passes > 0) & (corner_passes < last)]
        edges = np.unique([0.0, *inside, schedule.durations[phase]])
        area += adaptive(partial(gauss_panels, sums, points=4), edges, tolerance)[0].item()
    return float(area)


def _check_work(cells: float) -> None:
    if cells > _WORK_BUDGET:
        raise OutOfReach("it is too much work to sum its reliability over all passes")


def _over_passes(
    reliability: Callable[[Instants], Floats],
    phase: int,
    marks: Floats,
    tolerance: float,
    elapsed: Floats,
) -> Floats:
    """For each time into a phase, the sum of R over the passes from the first mark to the last."""

    def rows_at(passes: Floats) -> Floats:
        now = Instants.of(phase, np.tile(passes, len(elapsed)), np.repeat(elapsed, len(passes)))
        return reliability(now).reshape(len(elapsed), -1)

    return adaptive(partial(gauss_sums, rows_at), marks, tolerance / 4)[0][None]
