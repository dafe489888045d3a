"""Adding a block of histories to the tally."""

from simcore.compiler.instructions import larger, lowest_bit
from simcore.compiler.jit import inlined, kernel, summing
from simcore.compiler.lanes import LANES, lanes_at, put_lanes
from simcore.compiler.masks import as_bits, as_floats, compress, count_bits, mask_at_most
from simcore.compiler.record_types import section
from simcore.compiler.records import Bits, Rows
from simcore.model import outage_causes
from simcore.solvers import tally as tallies
from simcore.solvers.event_queue import time_of
from simcore.solvers.lifetime.assemblies import add_up_parts, copy_single_parts
from simcore.solvers.lifetime.periods import add_whole_periods, count_in_periods
from simcore.solvers.lifetime.state import BLOCK, LifetimeState
from simcore.solvers.tally import ComponentSums, Moments, Tally, add, add_sums, add_to_histogram


@kernel
def keep_at_most(values: Rows[Bits], bound: Bits, kept: Rows[Bits]) -> int:
    """Gather the values that are no greater than the bound. Returns how many they are.

    One word marks the batches that have any, since only AVX-512 compresses in one instruction.
    """
    count = marked = 0
    for batch in range(len(values) // LANES):
        marked |= (mask_at_most(lanes_at(values, batch * LANES), bound) != 0) << batch
    while marked:
        lanes = lanes_at(values, lowest_bit(marked) * LANES)
        mask = mask_at_most(lanes, bound)
        put_lanes(kept, count, compress(lanes, mask))
        count, marked = count + count_bits(mask), marked & marked - 1
    for at in range(len(values) // LANES * LANES, len(values)):
        value = kept[count] = values[at]
        count += value <= bound
    return count


@summing
def sum_downtime(state: LifetimeState, down: Moments, keys: Rows[int]) -> int:
    """Returns the number of failures in the mission."""
    tag_mask, last_key = state.tag_mask, state.last_key
    end, failures, total, squares = time_of(last_key, tag_mask), 0, 0.0, 0.0
    for at in range(len(keys)):
        lost = larger(end - time_of(keys[at], tag_mask), 0.0)
        failures += keys[at] <= last_key
        total += lost
        squares += lost * lost
    add_sums(down, total, squares, 0.0)
    return failures


@inlined
def sum_component(state: LifetimeState, sums: ComponentSums, keys: Rows[int]) -> None:
    failures = sum_downtime(state, sums.down, keys)
    add_sums(sums.failures, failures, failures, 0.0)


@summing
def sum_lives(state: LifetimeState, tally: Tally, keys: Rows[int]) -> None:
    tag_mask, total, squares = state.tag_mask, 0.0, 0.0
    for at in range(len(keys)):
        life = time_of(keys[at], tag_mask)
        total += life
        squares += life * life
    add_sums(tally.system[0].life, total, squares, 0.0)


@kernel
def sum_system(state: LifetimeState, tally: Tally, keys: Rows[int]) -> None:
    sum_lives(state, tally, keys)
    count = keep_at_most(as_bits(keys), state.last_key, as_bits(state.scratch))
    failures = section(state.scratch, 0, count)
    downtimes = as_floats(section(state.scratch, BLOCK, count))
    _sum_failures(state, tally, failures, downtimes)
    _enter_failures(state, tally, failures, downtimes)
    price = state.downtime_cost
    for at in range(count if len(tally.costs) else 0):
        add_to_histogram(tally.cost_spread, price * downtimes[at], price * state.mission, 1.0)
    if len(tally.periods):
        count_in_periods(state, tally, failures)


@summing
def _sum_failures(
    state: LifetimeState, tally: Tally, failures: Rows[int], downtimes: Rows[float]
) -> None:
    """It also finds, on vectors, each one's down time, its bin and its slice of the mission."""
    sums, tag_mask, mission = tally.system[0], state.tag_mask, state.mission
    end, slices_per_time = time_of(state.last_key, tag_mask), state.grid.slices_per_time
    places = state.segments
    up, up_squares, down, down_squares = 0.0, 0.0, 0.0, 0.0
    for at in range(len(failures)):
        life = time_of(failures[at], tag_mask)
        lost = downtimes[at] = end - life
        places[at] = int(life * slices_per_time) << 32 | tallies.bin_of(lost, mission)
        up += life
        up_squares += life * life
        down += lost
        down_squares += lost * lost
    add_sums(sums.failures, len(failures), len(failures), 0.0)
    add_sums(sums.up, up, up_squares, up)
    add_sums(sums.down, down, down_squares, 0.0)
    add_sums(sums.failed, down, down_squares, down)


@kernel
def _enter_failures(
    state: LifetimeState, tally: Tally, failures: Rows[int], downtimes: Rows[float]
) -> None:
    """In the curve, the histogram and the initiator's sums. Closing the chunk fills in the rest."""
    for at in range(len(failures)):
        key, lost, place = failures[at], downtimes[at], state.segments[at]
        tally.curve[tallies.point_in_slice(state.grid, place >> 32, key)].first_failures += 1
        tallies.add_to_bin(tally.downtime_spread[place & 0xFFFF_FFFF], lost, 1.0)
        initiator = tally.components[key & state.component_mask]
        initiator.outages.total += 1
        add(initiator.outage_time, lost)


@kernel
def tally_failures_at_start(state: LifetimeState, tally: Tally, count: float) -> None:
    """So many histories that are down from time zero. Their initiators are credited elsewhere."""
    if not count:
        return
    sums, mission = tally.system[0], state.mission
    add_sums(sums.failures, count, count, 0.0)
    add_sums(sums.down, count * mission, count * mission * mission, 0.0)
    add_sums(sums.failed, count * mission, count * mission * mission, count * mission)
    tally.curve[0].first_failures = count
    add_to_histogram(tally.downtime_spread, mission, mission, count)
    if len(tally.costs):
        cost = state.downtime_cost * mission
        add_to_histogram(tally.cost_spread, cost, cost, count)
    if len(tally.periods):
        length = state.periods.times[0]
        add_sums(tally.periods[0].failures, count, count, 0.0)
        add_sums(tally.periods[0].down, count * length, count * length * length, 0.0)


@kernel
def close_chunk(state: LifetimeState, tally: Tally, histories: int) -> None:
    """Add the histories that had no failure, and the figures that follow from others."""
    sums, mission = tally.system[0], state.mission
    survivors = float(histories)
    for point in range(len(tally.curve)):
        survivors -= tally.curve[point].first_failures
    add_sums(sums.up, survivors * mission, survivors * mission * mission, 0.0)
    _add_multiple(tally.causes[outage_causes.REPAIR], sums.down, 1.0)
    if survivors:
        add_to_histogram(tally.failures_spread, 0.0, tallies.MAX_FAILURES, survivors)
        add_to_histogram(tally.downtime_spread, 0.0, mission, survivors)
    copy_single_parts(state, tally)
    if not len(state.outages):
        _add_up_single_outages(state, tally)
    if len(tally.costs):
        _price_downtime(state, tally, survivors)


@inlined
def _add_up_single_outages(state: LifetimeState, tally: Tally) -> None:
    failed = tally.system[0].failures.total
    if failed:
        add_to_histogram(tally.failures_spread, 1.0, tallies.MAX_FAILURES, failed)
    for point in range(len(tally.curve)):
        tally.curve[point].went_down = tally.curve[point].first_failures
    for component in range(len(tally.components)):
        outages = tally.components[component].outages
        outages.squares = outages.cross = outages.total
    add_up_parts(state, tally)
    add_whole_periods(state, tally)


@inlined
def _price_downtime(state: LifetimeState, tally: Tally, survivors: float) -> None:
    price, down = state.downtime_cost, tally.system[0].down
    _add_multiple(tally.costs[0].whole, down, price)
    _add_multiple(tally.costs[0].downtime, down, price)
    for period in range(len(tally.periods)):
        _add_multiple(tally.period_costs[period], tally.periods[period].down, price)
    if survivors:
        add_to_histogram(tally.cost_spread, 0.0, price * state.mission, survivors)


@inlined
def _add_multiple(moments: Moments, other: Moments, factor: float) -> None:
    add_sums(moments, factor * other.total, factor * factor * other.squares, 0.0)
