"""A module with exponential times, solved as a lumped Markov chain."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import chain

import numpy as np
from scipy import sparse

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from analytic.markov import Chain, Transient, mean_time_to
from simcore.model.graph import StandbyGroup
from simcore.solvers.exact.behaviour import EXACT_TOLERANCE, Behaviour, FirstFailure, Flow
from simcore.solvers.exact.chains import (
    Key,
    Rewards,
    describe_chain,
    long_run_shares,
    modes_by_component,
)
from simcore.solvers.exact.lumped.flows import flow_of
from simcore.solvers.exact.lumped.state_space import Integers, StateSpace, explore
from simcore.solvers.exact.lumped.transitions import EventKind, Rules
from simcore.solvers.exact.modules import Module
from simcore.solvers.exact.support import LUMPED_CHAIN
from simcore.solvers.exact.translation import INSTANT, at_start, rate_of

_MAX_UNPOOLED = 250
"""Up to this many states, standby units are told apart, so that each has its own results."""
_MAX_MARKED_STATES = 25_000
_MARKED_SHARE = 1e-10


def obstacle(module: Module) -> str | None:
    """The first feature that keeps a module from being a Markov chain."""
    if use := LUMPED_CHAIN.first_declined(module.features):
        return use.clause
    with_memory = (f"{time} is not exponential" for time in _times_with_memory(module))
    return next(chain(with_memory, _other_obstacles(module)), None)


def _other_obstacles(module: Module) -> Iterator[str]:
    cause_members = {node for trigger in module.graph.triggers for node in trigger.fails}
    for node, part in enumerate(module.graph.parts):
        component = part.component
        if part.presence < 1 or part.hazard_share < 1:
            yield f"{part.name} has a common cause that divides no constant rate"
        if component.failed_at_start and component.repair:
            yield f"{part.name} can be under repair from the start"
        if node in cause_members and rate_of(component.repair) == INSTANT:
            yield f"{part.name} has a common cause and an instant repair"


def _times_with_memory(module: Module) -> Iterator[str]:
    for part in module.graph.parts:
        component = part.component
        if not math.isfinite(life := rate_of(component.life)):
            yield f"the life of {part.name}"
        can_fail = life or module.graph.triggers
        if can_fail and math.isnan(rate_of(component.logistic_delay)):
            yield f"the logistic delay of {part.name}"
        if can_fail and math.isnan(rate_of(component.repair)):
            yield f"the repair of {part.name}"
    for name, gate in zip(module.graph.gate_names, module.graph.gates, strict=True):
        if isinstance(gate, StandbyGroup) and math.isnan(rate_of(gate.switch_delay)):
            yield f"the switch delay of {name}"


def solve_chain(module: Module, mission: float) -> Behaviour:
    space = _space(module)
    orbits = space.rules.symmetry.orbits()
    lumps = space.rules.lumped.lumps
    orbit_of = {lump: number for number, orbit in enumerate(orbits) for lump in orbit}
    members = {name: orbit for lump, orbit in orbit_of.items() for name in lumps[lump].names}
    quantities = [*_system(space), *_components(space, orbits), *_crews(space)]
    rewards = Rewards(space.chain, quantities, module.warm_up)

    def intensity_by_component(times: Floats) -> dict[str, Floats]:
        values = rewards.at(times)
        return {name: values["attributed", orbit] for name, orbit in members.items()}

    up = np.array([state.up for state in space.states])
    return Behaviour(
        method=describe_chain(space.chain),
        tolerance=EXACT_TOLERANCE,
        state=rewards.state,
        intensity=lambda times: rewards.at(times)["intensity"],
        long_run=cache(lambda: long_run_shares(space.chain, up)),
        intensity_by_component=intensity_by_component,
        details=_details(module, space, members, rewards, mission) if mission else {},
        flow=_flow(module, space) if space.rules.lumped.has_capacity else None,
        down_by_component=_any_mode_down(module, space, orbit_of),
    )


def solve_first_failure(module: Module) -> FirstFailure:
    space = explore(_rules(module), until_failure=True)
    return FirstFailure(
        method=describe_chain(space.chain),
        tolerance=EXACT_TOLERANCE,
        state=Rewards(space.chain, _system(space), module.warm_up).state,
        mean=cache(lambda: mean_time_to(space.chain, final=0)),
    )


def _rules(module: Module) -> Rules:
    if reason := obstacle(module):
        raise OutOfReach(reason)
    return Rules(module)


def _space(module: Module) -> StateSpace:
    rules = _rules(module)
    space = explore(rules)
    hides_units = sum(map(len, rules.symmetry.orbits())) < len(rules.lumped.lumps)
    if hides_units and len(space.states) < _MAX_UNPOOLED and len(module.graph.parts) <= 20:
        with suppress(OutOfReach):
            return explore(Rules(module, pool_units=False), limit=_MAX_UNPOOLED)
    return space


def _system(space: StateSpace) -> Iterator[tuple[Key, Floats]]:
    up = np.array([state.up for state in space.states], float)
    yield "down", 1 - up
    yield "up", up
    yield "intensity", space.flow(space.outages)


def _components(space: StateSpace, orbits: list[list[int]]) -> Iterator[tuple[Key, Floats]]:
    """The rewards of each orbit, for one of its components."""
    failed = np.array([state.failed for state in space.states], np.int32)
    for number, orbit in enumerate(orbits):
        count = sum(space.rules.lumped.sizes[lump] for lump in orbit)
        fails = (space.kinds == EventKind.FAILURE) & np.isin(space.subjects, orbit)
        yield ("failed", number), failed[:, orbit].sum(axis=1) / count
        yield ("fails", number), space.flow(space.failures_of(orbit)) / count
        yield ("attributed", number), space.flow(fails * space.is_direct) / count


def _any_mode_down(
    module: Module, space: StateSpace, orbit_of: dict[int, int]
) -> dict[str, Callable[[Floats], Floats]]:
    """Components whose modes are of the same orbits can be swapped, so each has their mean."""
    parts, lumps = module.graph.parts, space.rules.lumped.lumps
    lump_of = {name: number for number, lump in enumerate(lumps) for name in lump.names}
    alike: dict[frozenset[int], dict[str, list[int]]] = defaultdict(dict)
    for name, modes in modes_by_component(parts).items():
        own = [lump_of[parts[mode].name] for mode in modes]
        # Modes that stand apart in the structure can be lumped with those of other components.
        if orbit_of.keys() >= set(own) and sum(len(lumps[n].names) for n in set(own)) == len(own):
            alike[frozenset(orbit_of[lump] for lump in own)][name] = own
    if not alike:
        return {}
    failed, quantities = np.array([state.failed for state in space.states]), {}
    curves: dict[str, Key] = {}
    for number, (orbits, kind) in enumerate(alike.items()):
        covered = {lump for own in kind.values() for lump in own}
        if covered == {lump for lump, orbit in orbit_of.items() if orbit in orbits}:
            key: Key = "any", number
            quantities[key] = np.mean([failed[:, own].any(axis=1) for own in kind.values()], axis=0)
            curves |= dict.fromkeys(kind, key)
    if not curves:
        return {}
    rewards = Rewards(space.chain, quantities.items(), module.warm_up)
    return {name: rewards.curve(key) for name, key in curves.items()}


def _flow(module: Module, space: StateSpace) -> Flow:
    lumped = space.rules.lumped
    flows = [flow_of(lumped, lumped.top, s.failed, s.in_repair, s.standbys) for s in space.states]
    levels, level_of = np.unique(flows, return_inverse=True)
    before, after = level_of[space.sources], level_of[space.targets]

    def quantities() -> Iterator[tuple[Key, Floats]]:
        for level in range(len(levels)):
            yield ("at", level), np.asarray(level_of == level, float)
            yield ("into", level), space.flow((after == level) & (before > level))
            yield ("out of", level), space.flow((before == level) & (after < level))

    rewards = Rewards(space.chain, quantities(), module.warm_up)

    def rows(name: str, times: Floats) -> Floats:
        values = rewards.at(times)
        return np.array([values[name, level] for level in range(len(levels))])

    def drift(times: Floats) -> Floats:
        for number, lump in enumerate(lumped.lumps):
            if lump.repair_rate == INSTANT and number not in lumped.common_causes:
                raise OutOfReach(f"{lump.names[0]} is repaired in no time, within a Markov chain")
        return rows("into", times) - rows("out of", times)

    no_jumps = np.empty(0), np.empty((len(levels), 0))
    return Flow(levels, partial(rows, "at"), drift, no_jumps, np.empty(0))


def _crews(space: StateSpace) -> Iterator[tuple[Key, Floats]]:
    for crew in range(len(space.rules.lumped.crews)):
        yield ("at work", crew), _utilisation(space, crew)
        yield ("starts", crew), _rate_of_starts(space, crew)


def _details(
    module: Module, space: StateSpace, members: dict[str, int], rewards: Rewards, mission: float
) -> dict[str, dict[str, float]]:
    totals = rewards.up_to(mission)
    counted = not module.warm_up
    failed = {part.name: counted * at_start(part.component)[0] for part in module.graph.parts}
    waits = {}
    for crew, name in enumerate(module.crews):
        if not module.warm_up and (jobs := totals["starts", crew]):
            with suppress(OutOfReach):
                waits[name] = _time_waited(space, crew, mission) / jobs
    return {
        "component_failures": {
            name: failed[name] + totals["fails", orbit] for name, orbit in members.items()
        },
        "component_unavailability": {
            name: totals["failed", orbit] / mission for name, orbit in members.items()
        },
        "crew_utilisation": {
            name: totals["at work", crew] / mission for crew, name in enumerate(module.crews)
        },
        "crew_wait": waits,
    }


def _utilisation(space: StateSpace, crew: int) -> Floats:
    lumped = space.rules.lumped
    served = [number for number, lump in enumerate(lumped.lumps) if lump.crew == crew]
    at_work = [sum(state.in_repair[lump] for lump in served) for state in space.states]
    return np.array([count / lumped.crews[crew] for count in at_work])


def _rate_of_starts(space: StateSpace, crew: int) -> Floats:
    """A job starts when it leaves the queue, or when it calls and does not have to join it."""
    lengths = space.queue_lengths(crew)
    shrinks = lengths[space.sources] - lengths[space.targets]
    calls = np.zeros(len(shrinks), np.int32)
    for number, lump in enumerate(space.rules.lumped.lumps):
        if lump.crew == crew and lump.delay_rate == INSTANT:
            calls += space.failures_of([number])
        elif lump.crew == crew:
            calls += (space.kinds == EventKind.DELAY_ENDS) & (space.subjects == number)
    return space.flow(shrinks + calls)


def _time_waited(space: StateSpace, crew: int, mission: float) -> float:
    """The total wait of the jobs that start in the mission.

    The queue's length would also count jobs that still wait at the end. So waiting jobs are marked
    at a tiny rate, and followed: a marked job has started with probability that rate times this.
    """
    lengths = space.queue_lengths(crew)
    if not lengths.any():
        return 0.0
    if space.rules.lumped.common_causes:
        raise OutOfReach("a common cause brings several jobs at once")
    firsts = len(lengths) + np.cumsum(lengths) - lengths
    started = len(lengths) + int(lengths.sum())
    if started > _MAX_MARKED_STATES:
        raise OutOfReach("its queues have too many states")
    marking = _MARKED_SHARE / (mission * int(lengths.max()))
    owners, _ = _spread(lengths)
    edges, places = _spread(lengths[space.sources])
    later = _places_after(space, crew, edges, places)
    # The chain's own transitions, the marking of a job, and the moves of a marked job.
    moved_to = np.where(later < 0, started, firsts[space.targets[edges]] + later)
    chain = Chain.from_transitions(
        np.concatenate([space.sources, owners, firsts[space.sources[edges]] + places]),
        np.concatenate([space.targets, np.arange(len(lengths), started), moved_to]),
        np.concatenate([space.rates, np.full(len(owners), marking), space.rates[edges]]),
        np.pad(space.initial, (0, len(owners) + 1)),
    )
    reward = sparse.csr_array(([1 / marking], ([started], [0])), shape=(chain.size, 1))
    return float(Transient(chain, reward).at(mission)[0])


def _spread(counts: Integers) -> tuple[Integers, Integers]:
    """Each index as often as its count, and beside it 0, 1, 2 and so on."""
    owners = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    return owners, (np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]).astype(np.int32)


def _places_after(space: StateSpace, crew: int, edges: Integers, places: Integers) -> Integers:
    """Where a job stands after a transition. Below zero, it has started."""
    lumps = space.rules.lumped.lumps
    lengths = space.queue_lengths(crew)
    growth = lengths[space.targets] - lengths[space.sources]
    joins_at = np.zeros(len(growth), np.int32)
    for edge in np.flatnonzero(growth > 0):
        priority = lumps[space.subjects[edge]].priority
        queue = space.states[space.sources[edge]].queues[crew]
        joins_at[edge] = sum(lumps[lump].priority >= priority for lump in queue)
    return (places + np.where(places >= joins_at[edges], growth[edges], 0)).astype(np.int32)
