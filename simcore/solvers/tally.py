"""What the kernels count. Its size depends on the model, never on the number of histories."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Final

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.instructions import bits_of, larger, larger_int, smaller, smaller_int
from simcore.compiler.jit import inlined
from simcore.compiler.record_types import reader_of
from simcore.compiler.records import Index, Rows
from simcore.solvers.event_queue import NEVER, end_of_instant

_SLICES_PER_POINT = 16
_MAX_SLICES = 1 << 18
_BIN_BITS: Final = 8
_OCTAVES: Final = 40
BINS: Final = (_OCTAVES << _BIN_BITS) + 2
MAX_FAILURES: Final = 2.0**30

OUTPUT_BANDS: Final = 10
"""The time short is counted in tenths of the demand."""


@dataclass(slots=True)
class Moments:
    """Sums over histories of a quantity x, of x², and of x times the count it is divided by."""

    total: float
    squares: float
    cross: float


@dataclass(slots=True)
class SystemSums:
    up: Moments
    down: Moments
    failed: Moments
    """The down time after failures, which leaves out planned stops."""
    failures: Moments
    life: Moments
    """The time to the first failure, whether in the mission or after it."""


@dataclass(slots=True)
class ComponentSums:
    failures: Moments
    down: Moments
    outages: Moments
    """The system failures that it initiated."""
    outage_time: Moments
    """How long those lasted."""


@dataclass(slots=True)
class CrewSums:
    busy: Moments
    jobs: Moments
    wait: Moments


@dataclass(slots=True)
class PoolSums:
    taken: Moments
    stockouts: Moments
    wait: Moments


@dataclass(slots=True)
class CostSums:
    whole: Moments
    repair: Moments
    preventive: Moments
    inspection: Moments
    downtime: Moments
    shortfall: Moments


@dataclass(slots=True)
class PeriodSums:
    down: Moments
    failures: Moments


@dataclass(slots=True)
class CurvePoint:
    """What changed since the previous point of the time grid."""

    first_failures: float
    went_down: float


@dataclass(slots=True)
class Bin:
    """One bin of a histogram, 0.4% wide at most, with the extreme values that fell in it."""

    count: float
    least: float
    most: float


@dataclass(slots=True)
class Weights:
    """Sums of the powers of weighted histories' scores. The fourth judges the variance."""

    total: float
    squares: float
    fourths: float


@dataclass(slots=True)
class Tally:
    """Checkpoints store these tables by name, and their rows as plain numbers in order."""

    system: Rows[SystemSums]
    components: Rows[ComponentSums]
    crews: Rows[CrewSums]
    curve: Rows[CurvePoint]
    downtime_spread: Rows[Bin]
    failures_spread: Rows[Bin]
    causes: Rows[Moments]
    pools: Rows[PoolSums]
    costs: Rows[CostSums]
    """This and the next two are empty if the model has no costs."""
    component_costs: Rows[Moments]
    cost_spread: Rows[Bin]
    weighted_failures: Rows[Weights]
    """For each point of the grid. This and the next are the rare kernel's, or else empty."""
    weighted_down: Rows[Weights]
    assemblies: Rows[ComponentSums]
    """For the graph's assemblies. ``down`` is their own, and the rest add up their parts."""
    periods: Rows[PeriodSums]
    period_costs: Rows[Moments]
    phases: Rows[PeriodSums]
    """Over all passes through each."""
    shutdown_costs: Rows[Moments]
    """One row, if a shutdown has a price."""
    phase_losses: Rows[Moments]
    """This and all that follow are empty if the model has no production."""
    period_losses: Rows[Moments]
    lost: Rows[Moments]
    lost_spread: Rows[Bin]
    losses: Rows[Moments]
    """For each part and then each assembly, as ``component_costs`` is."""
    losses_by_cause: Rows[Moments]
    output_bands: Rows[Moments]
    shortfalls: Rows[Moments]
    """The demand less the output, at each point of the grid."""
    ullages: Rows[Moments]
    """The room left in each tank in turn, at each point."""
    products: Rows[float]
    """With control variates, the sums that ``controls/batches.py`` takes."""


@dataclass(slots=True)
class Grid:
    """The times at which curves are read."""

    times: Rows[float]
    ends: Rows[int]
    """The last key of each point's instant, then one that no event reaches."""
    first_points: Rows[Index]
    """For each equal slice of the mission, the first point that is not before it."""
    slices_per_time: float


tally_at = reader_of(Tally)


def lower_grid(times: NDArray[np.float64], mission: float, tag_mask: int) -> Grid:
    """The time grid, indexed so that an event finds its point without a search."""
    return _grid(np.asarray(times, float).tobytes(), mission, tag_mask)


@lru_cache(maxsize=4)
def _grid(packed_times: bytes, mission: float, tag_mask: int) -> Grid:
    """Kernels only read it, so the designs of a sweep can share one."""
    times = np.frombuffer(packed_times)
    slices = min(_SLICES_PER_POINT * max(len(times), 100), _MAX_SLICES)
    if len(times) > 1 and times[-1] == mission and np.ptp(np.diff(times)) < 1e-9 * times[1]:
        # A slice for each even step takes less of the cache, and each search the same branches.
        slices = min(slices, round(mission / (times[1] - times[0])))
    # Slightly early, since an event just after a point can still belong to its instant.
    slice_starts = np.arange(slices + 2) * (mission / slices) * (1 - 1e-8)
    first_points = np.searchsorted(times, slice_starts).astype(np.int32)
    ends = np.append(end_of_instant(times, tag_mask), NEVER)
    return Grid(Rows(times), Rows(ends), Rows(first_points), slices / mission)


@inlined
def add(moments: Moments, value: float) -> None:
    moments.total += value
    moments.squares += value * value


@inlined
def add_with_count(moments: Moments, value: float, count: float) -> None:
    add(moments, value)
    moments.cross += value * count


@inlined
def add_sums(moments: Moments, total: float, squares: float, cross: float) -> None:
    """Add many histories at once."""
    moments.total += total
    moments.squares += squares
    moments.cross += cross


@inlined
def add_weight(weights: Weights, score: float) -> None:
    square = score * score
    weights.total += score
    weights.squares += square
    weights.fourths += square * square


@inlined
def point_after(tally: Tally, grid: Grid, time: float, key: int) -> CurvePoint:
    return tally.curve[point_at(grid, time, key)]


@inlined
def point_at(grid: Grid, time: float, key: int) -> int:
    """The first point of the grid that sees an event."""
    return point_in_slice(grid, int(time * grid.slices_per_time), key)


@inlined
def point_in_slice(grid: Grid, number: int, key: int) -> int:
    point = int(grid.first_points[number])
    point += grid.ends[point] < key  # A branch for this first step could not be predicted.
    while grid.ends[point] < key:
        point += 1
    return point


@inlined
def add_to_histogram(bins: Rows[Bin], value: float, ceiling: float, histories: float) -> None:
    add_to_bin(bins[bin_of(value, ceiling)], value, histories)


@inlined
def bin_of(value: float, ceiling: float) -> int:
    """Bins are even in the value's logarithm. The first is for zero."""
    below_ceiling = (bits_of(ceiling) - bits_of(value)) >> (52 - _BIN_BITS)
    return larger_int(BINS - 1 - larger_int(below_ceiling, 0), smaller_int(bits_of(value), 1))


@inlined
def add_to_bin(found: Bin, value: float, histories: float) -> None:
    found.count += histories
    found.least = smaller(found.least, value)
    found.most = larger(found.most, value)


@inlined
def add_system(
    tally: Tally, mission: float, uptime: float, downtime: float, planned: float, failures: float
) -> None:
    """Add one history. ``planned`` is the part of its down time that counts as no failure."""
    system = tally.system[0]
    add_with_count(system.up, uptime, failures)
    add(system.down, downtime)
    add_with_count(system.failed, larger(downtime - planned, 0.0), failures)
    add(system.failures, failures)
    add_to_histogram(tally.downtime_spread, downtime, mission, 1.0)
    add_to_histogram(tally.failures_spread, failures, MAX_FAILURES, 1.0)


@inlined
def add_component(sums: ComponentSums, failures: int, downtime: float) -> None:
    add(sums.failures, float(failures))
    add(sums.down, downtime)


@inlined
def add_outages(sums: ComponentSums, outages: int, time: float, system_failures: float) -> None:
    if outages:
        add_with_count(sums.outages, float(outages), system_failures)
        add(sums.outage_time, time)


@inlined
def add_crew(sums: CrewSums, busy: float, jobs: float, wait: float) -> None:
    add(sums.busy, busy)
    add(sums.jobs, jobs)
    add_with_count(sums.wait, wait, jobs)
