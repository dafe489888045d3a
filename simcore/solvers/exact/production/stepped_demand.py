"""Integrals over a mission of what a distribution of output leaves of a demand in steps.

The distribution is smooth in time, and the demand is not. So the distribution is found at a few
times in each panel, and the polynomial through them is integrated over each step.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from analytic.arguments import Floats
from analytic.capacity import CapacityTable, sums_from
from analytic.effort import OutOfReach, batches, check_time
from analytic.quadrature import gauss_rule
from simcore.model.production import Steps

BANDS = np.arange(11) / 10
"""The shares of the demand at which the bands of ``output_share`` begin."""
TIMES_AT_ONCE = 128

_MAX_STEPS = 2_000_000
_STEPS_AT_ONCE = 1_000
_SAME_INSTANT = 1e-12
_NODES = gauss_rule(8)[0]
_BASIS = np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1))
"""A column of Legendre coefficients for the polynomial that is 1 at each node, and 0 at others."""
_BASIS_INTEGRALS = legendre.legint(_BASIS)

Tables = Callable[[Floats], CapacityTable]


@dataclass(frozen=True)
class _Panel:
    """Steps of demand within one panel. Weights have a row for each, and a column for each node."""

    table: CapacityTable
    demands: Floats
    weights: Floats
    """For the integral over the step."""
    earlier: Floats
    """The demand before each step, or its own if it began before the panel."""
    weights_at_start: Floats

    def integral(self, values: float | Floats) -> float:
        return max(float(np.sum(self.weights * values)), 0.0)


@dataclass(frozen=True)
class SteppedDemand:
    """The steps that begin in a mission."""

    starts: Floats
    values: Floats

    @classmethod
    def over(cls, demand: Steps, ends: Floats) -> "SteppedDemand":
        """``ends`` are those of the periods. The last is the mission's."""
        starts, values, mission = np.array(demand.starts), np.array(demand.values), ends[-1]
        if mission > demand.cycle:
            if (cycles := math.ceil(mission / demand.cycle)) * len(starts) > _MAX_STEPS:
                raise OutOfReach(f"its demand has more than {_MAX_STEPS:,} steps in the mission")
            starts = (demand.cycle * np.arange(cycles)[:, None] + starts).ravel()
            values = np.tile(values, cycles)
        # A step at a period's end belongs to the next, whatever the rounding.
        near = ends[np.minimum(np.searchsorted(ends, starts * (1 - _SAME_INSTANT)), len(ends) - 1)]
        starts = np.where(np.abs(starts - near) <= _SAME_INSTANT * near, near, starts)
        begins = (starts < mission) & np.append(True, np.diff(values) != 0)
        return cls(starts[begins], values[begins])

    def at_most(self, flow: float) -> "SteppedDemand":
        return SteppedDemand(self.starts, np.minimum(self.values, flow))

    def amounts(self, tables: Tables, starts: Floats, ends: Floats) -> Floats:
        """For each panel: the time up, the amounts delivered and lost, and the time below each
        band but the first. The last of those is the time down.
        """
        rows = np.zeros((2 + len(BANDS), len(starts)))
        for at, panel in self._panels(tables, starts, ends):
            table, demands = panel.table, panel.demands
            short = table.short_levels(demands)
            up = sums_from(table.probabilities)[short]
            passed = table.levels[:, None] * table.probabilities
            below = np.cumsum(np.vstack([0 * passed[:1], passed]), axis=0)[short]
            curves = [up, below + demands[:, None] * up, table.shortfall(demands)]
            curves += list(np.asarray(table.loss_of_load(np.outer(BANDS[1:], demands))))
            rows[:, at] += [*map(panel.integral, curves)]
        return rows

    def shortfalls(self, tables: Tables, starts: Floats, ends: Floats) -> Floats:
        """For each panel, those that a fall or a step of demand begins, and the time down."""
        rows = np.zeros((2, len(starts)))
        for at, panel in self._panels(tables, starts, ends):
            table, rises = panel.table, panel.demands > panel.earlier
            newly = table.loss_of_load(panel.demands[rises]) - table.loss_of_load(
                panel.earlier[rises]
            )
            rows[0, at] += panel.integral(table.frequency(panel.demands))
            rows[0, at] += max(np.sum(panel.weights_at_start[rises] * newly), 0.0)
            rows[1, at] += panel.integral(table.loss_of_load(panel.demands))
        return rows

    def _panels(self, tables: Tables, starts: Floats, ends: Floats) -> Iterator[tuple[int, _Panel]]:
        for some in batches(len(starts), len(_NODES), TIMES_AT_ONCE):
            times = starts[some, None] + np.outer(ends[some] - starts[some], (1 + _NODES) / 2)
            table = tables(times.ravel())
            for place, at in enumerate(range(len(starts))[some]):
                own = slice(place * len(_NODES), (place + 1) * len(_NODES))
                drift = None if table.drift is None else table.drift[:, own]
                part = CapacityTable(table.levels, table.probabilities[:, own], drift)
                for panel in self._steps_in(part, starts[at], ends[at]):
                    yield at, panel

    def _steps_in(self, table: CapacityTable, start: float, end: float) -> Iterator[_Panel]:
        first = int(np.searchsorted(self.starts, start, "right")) - 1
        last, half = int(np.searchsorted(self.starts, end)), (end - start) / 2
        for at in range(first, last if half else first, _STEPS_AT_ONCE):
            check_time()
            steps = np.arange(at, min(at + _STEPS_AT_ONCE, last))
            until = self.starts[steps[-1] + 1] if steps[-1] + 1 < last else end
            edges = (np.append(np.maximum(self.starts[steps], start), until) - start) / half - 1
            weights = half * np.diff(
                legendre.legvander(edges, len(_NODES)) @ _BASIS_INTEGRALS, axis=0
            )
            earlier = np.where((self.starts[steps] >= start) & (steps > 0), steps - 1, steps)
            at_start = legendre.legvander(edges[:-1], len(_NODES) - 1) @ _BASIS
            yield _Panel(table, self.values[steps], weights, self.values[earlier], at_start)
