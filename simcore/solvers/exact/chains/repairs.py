"""A component's round of failure, delay, queue and repair (rule 2).

Each step returns the new state, and the bank whose repair it has started, if any.
"""

from simcore.solvers.exact.chains.layout import Layout
from simcore.solvers.exact.chains.rates import INSTANT
from simcore.solvers.exact.chains.state import State, added, with_item

Step = tuple[State, int | None]


def fail(layout: Layout, state: State, bank: int) -> Step:
    state = State(added(state.failed, bank, 1), *state[1:])
    if layout.banks[bank].kind.delay_rate == INSTANT:
        return _call_crew(layout, state, bank)
    return state._replace(delayed=added(state.delayed, bank, 1)), None


def end_delay(layout: Layout, state: State, bank: int) -> Step:
    return _call_crew(layout, state._replace(delayed=added(state.delayed, bank, -1)), bank)


def end_repair(layout: Layout, state: State, bank: int) -> Step:
    failed, in_repair = added(state.failed, bank, -1), added(state.in_repair, bank, -1)
    queues, started = state.queues, None
    crew = layout.banks[bank].kind.crew
    if crew is not None and (queue := queues[crew]):
        started, queues = queue[0], with_item(queues, crew, queue[1:])
        in_repair = added(in_repair, started, 1)
    return State(failed, state.delayed, in_repair, queues, state.rosters, state.up), started


def _call_crew(layout: Layout, state: State, bank: int) -> Step:
    kind = layout.banks[bank].kind
    if kind.crew is None or _has_free_member(layout, state, kind.crew):
        return state._replace(in_repair=added(state.in_repair, bank, 1)), bank
    queue = state.queues[kind.crew]
    place = len(queue)
    while place and layout.banks[queue[place - 1]].kind.priority < kind.priority:
        place -= 1
    queue = (*queue[:place], bank, *queue[place:])
    return state._replace(queues=with_item(state.queues, kind.crew, queue)), None


def _has_free_member(layout: Layout, state: State, crew: int) -> bool:
    if state.queues[crew]:
        return False
    jobs = zip(layout.banks, state.in_repair, strict=True)
    return sum(count for bank, count in jobs if bank.kind.crew == crew) < layout.crews[crew]
