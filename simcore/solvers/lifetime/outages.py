"""Adding one history to the tally, where it can have several outages."""

from simcore.compiler.instructions import larger, larger_int, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Rows
from simcore.solvers.event_queue import time_of
from simcore.solvers.lifetime.state import LifetimeState, Outage
from simcore.solvers.tally import Tally, add, add_outages, add_system, add_to_histogram, point_after


@kernel
def tally_outages(state: LifetimeState, tally: Tally, outages: Rows[Outage]) -> None:
    """They all start in the mission, and are in order."""
    grid, tag_mask, mission, downtime = state.grid, state.tag_mask, state.mission, 0.0
    for number in range(len(outages)):
        outage = outages[number]
        start = point_after(tally, grid, time_of(outage.start, tag_mask), outage.start)
        start.first_failures += number == 0
        start.went_down += 1
        if outage.end <= state.last_key:
            point_after(tally, grid, time_of(outage.end, tag_mask), outage.end).went_down -= 1
        downtime += _time_between(state, outage, 0, state.last_key)
    add_system(tally, mission, larger(mission - downtime, 0.0), downtime, 0.0, len(outages))
    if len(tally.costs):
        price = state.downtime_cost
        add_to_histogram(tally.cost_spread, price * downtime, price * mission, 1.0)
    _credit_initiators(state, tally, outages)
    if len(tally.periods):
        _share_among_periods(state, tally, outages)
    if len(tally.phases):
        _share_among_phases(state, tally, outages)


@inlined
def _time_between(state: LifetimeState, outage: Outage, first: int, last: int) -> float:
    start, end = larger_int(outage.start, first), smaller_int(outage.end, last)
    return larger(time_of(end, state.tag_mask) - time_of(start, state.tag_mask), 0.0)


@inlined
def _credit_initiators(state: LifetimeState, tally: Tally, outages: Rows[Outage]) -> None:
    shares, first = state.component_shares, int(outages[0].initiator == NONE)
    for number in range(first, len(outages)):
        share = shares[outages[number].initiator]
        share.outages += 1
        share.time += _time_between(state, outages[number], 0, state.last_key)
    for row in range(len(state.assemblies)):
        assembly, count, time = state.assemblies[row], 0, 0.0
        for at in range(assembly.first_part, assembly.first_part + assembly.part_count):
            share = shares[state.assembly_parts[at]]
            count, time = count + share.outages, time + share.time
        add_outages(tally.assemblies[row], count, time, len(outages))
    for number in range(first, len(outages)):
        component = outages[number].initiator
        share = shares[component]
        add_outages(tally.components[component], share.outages, share.time, len(outages))
        share.outages, share.time = 0, 0.0


@kernel
def _share_among_periods(state: LifetimeState, tally: Tally, outages: Rows[Outage]) -> None:
    # A phase that begins at a period's end belongs to the next, and no life ends just then.
    before, lag = -1, state.tag_mask + 1 if len(tally.phases) else 0
    for period in range(len(tally.periods)):
        last, count, time = state.periods.ends[period], 0, 0.0
        for number in range(len(outages)):
            count += before < outages[number].start + lag <= last
            time += _time_between(state, outages[number], before, last)
        add(tally.periods[period].failures, count)
        add(tally.periods[period].down, time)
        before = last


@inlined
def _share_among_phases(state: LifetimeState, tally: Tally, outages: Rows[Outage]) -> None:
    for at in range(len(state.stretches)):
        stretch = state.stretches[at]
        share, end = (
            state.phase_shares[stretch.phase],
            smaller_int(stretch.last_key + 1, state.last_key),
        )
        for number in range(len(outages)):
            share.outages += stretch.first_key <= outages[number].start <= stretch.last_key
            share.time += _time_between(state, outages[number], stretch.first_key, end)
    for phase in range(len(tally.phases)):
        share = state.phase_shares[phase]
        add(tally.phases[phase].failures, share.outages)
        add(tally.phases[phase].down, share.time)
        share.outages, share.time = 0, 0.0
