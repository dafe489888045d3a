"""What a crew does in each state, and how long its jobs wait."""

import numpy as np
from scipy import sparse

from analytic.effort import OutOfReach
from analytic.markov import Chain, Transient
from simcore.solvers.exact.behaviour import Floats
from simcore.solvers.exact.chains.exploration import Integers, Space
from simcore.solvers.exact.chains.rates import INSTANT
from simcore.solvers.exact.chains.steps import Cause

MOST_MARKED_STATES = 25_000
MARKED_SHARE = 1e-10


def share_at_work(space: Space, crew: int) -> Floats:
    layout = space.rules.layout
    served = [number for number, bank in enumerate(layout.banks) if bank.kind.crew == crew]
    at_work = [sum(state.in_repair[bank] for bank in served) for state in space.states]
    return np.array([count / layout.crews[crew] for count in at_work])


def rate_of_starts(space: Space, crew: int) -> Floats:
    """A job starts when it leaves the queue, or when it calls and does not have to join it."""
    lengths = _queue_lengths(space, crew)
    shrinks = lengths[space.sources] - lengths[space.targets]
    calls = np.zeros(len(shrinks), np.int32)
    for number, (kind, _) in enumerate(space.rules.layout.banks):
        if kind.crew == crew and kind.delay_rate == INSTANT:
            calls += space.failures_of([number])
        elif kind.crew == crew:
            calls += (space.causes == Cause.DELAY_ENDS) & (space.subjects == number)
    return space.flow(shrinks + calls)


def time_waited(space: Space, crew: int, mission: float) -> float:
    """The total wait of the jobs that start in the mission.

    The queue's length would also count jobs that still wait at the end. So waiting jobs are marked
    at a tiny rate, and followed: the chance that a marked one has started is that rate times this.
    """
    lengths = _queue_lengths(space, crew)
    if not lengths.any():
        return 0.0
    if space.rules.layout.strikes:
        raise OutOfReach("a common cause brings several jobs at once")
    firsts = len(lengths) + np.cumsum(lengths) - lengths
    started = len(lengths) + int(lengths.sum())
    if started > MOST_MARKED_STATES:
        raise OutOfReach("its queues have too many states")
    marking = MARKED_SHARE / (mission * int(lengths.max()))
    owners, _ = _spread(lengths)
    moves, places = _spread(lengths[space.sources])
    later = _places_after(space, crew, moves, places)
    chain = Chain.from_moves(
        np.concatenate([space.sources, owners, firsts[space.sources[moves]] + places]),
        np.concatenate(
            [
                space.targets,
                np.arange(len(lengths), started),
                np.where(later < 0, started, firsts[space.targets[moves]] + later),
            ]
        ),
        np.concatenate([space.rates, np.full(len(owners), marking), space.rates[moves]]),
        np.pad(space.initial, (0, len(owners) + 1)),
    )
    reward = sparse.csr_array(([1 / marking], ([started], [0])), shape=(chain.size, 1))
    return float(Transient(chain, reward).at(mission)[0])


def _queue_lengths(space: Space, crew: int) -> Integers:
    return np.array([len(state.queues[crew]) for state in space.states], np.int32)


def _spread(counts: Integers) -> tuple[Integers, Integers]:
    """Each index as often as its count, and beside it 0, 1, 2 and so on."""
    owners = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    return owners, (np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]).astype(np.int32)


def _places_after(space: Space, crew: int, moves: Integers, places: Integers) -> Integers:
    """Where a job stands after a move. Below zero, it has started."""
    banks = space.rules.layout.banks
    lengths = _queue_lengths(space, crew)
    growth = lengths[space.targets] - lengths[space.sources]
    joins_at = np.zeros(len(growth), np.int32)
    for move in np.flatnonzero(growth > 0):
        priority = banks[space.subjects[move]].kind.priority
        queue = space.states[space.sources[move]].queues[crew]
        joins_at[move] = sum(banks[bank].kind.priority >= priority for bank in queue)
    return (places + np.where(places >= joins_at[moves], growth[moves], 0)).astype(np.int32)
