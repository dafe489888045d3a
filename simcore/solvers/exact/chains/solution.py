"""From a piece's states to its behaviour over time."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

import numpy as np

from analytic.effort import OutOfReach
from analytic.markov import mean_time_to
from simcore.solvers.exact.behaviour import EXACT, Behaviour, FirstFailure, Floats
from simcore.solvers.exact.chains import crews
from simcore.solvers.exact.chains.exploration import Space, explore
from simcore.solvers.exact.chains.rates import at_start, obstacle
from simcore.solvers.exact.chains.steps import Cause, Rules
from simcore.solvers.exact.pieces import Piece
from simcore.solvers.exact.readings import Key, Readings, long_run_shares, method_of

MOST_UNPOOLED = 250
"""Up to this many states, standby units are told apart, so that each has its own results."""


def solve_chain(piece: Piece, mission: float) -> Behaviour:
    space = _space(piece)
    orbits = space.rules.symmetry.orbits()
    banks = space.rules.layout.banks
    members = {
        name: number
        for number, orbit in enumerate(orbits)
        for bank in orbit
        for name in banks[bank].names
    }
    readings = Readings(space.chain, [*_system(space), *_components(space, orbits), *_crews(space)])

    def blame(times: Floats) -> dict[str, Floats]:
        values = readings.at(times)
        return {name: values["blame", orbit] for name, orbit in members.items()}

    @cache
    def in_the_long_run() -> tuple[float, float]:
        return long_run_shares(space.chain, np.array([state.up for state in space.states]))

    return Behaviour(
        method=method_of(space.chain),
        tolerance=EXACT,
        state=readings.state,
        intensity=lambda times: readings.at(times)["intensity"],
        long_run=in_the_long_run,
        blame=blame,
        details=_details(piece, space, members, readings, mission) if mission else {},
    )


def solve_first_failure(piece: Piece) -> FirstFailure:
    space = explore(_rules(piece), until_failure=True)
    return FirstFailure(
        method=method_of(space.chain),
        tolerance=EXACT,
        state=Readings(space.chain, _system(space)).state,
        mean=cache(lambda: mean_time_to(space.chain, final=0)),
    )


def _rules(piece: Piece) -> Rules:
    if reason := obstacle(piece):
        raise OutOfReach(reason)
    return Rules(piece)


def _space(piece: Piece) -> Space:
    rules = _rules(piece)
    space = explore(rules)
    hides_units = sum(map(len, rules.symmetry.orbits())) < len(rules.layout.banks)
    if hides_units and len(space.states) < MOST_UNPOOLED and len(piece.graph.parts) <= 20:
        with suppress(OutOfReach):
            return explore(Rules(piece, pool_units=False), most=MOST_UNPOOLED)
    return space


def _system(space: Space) -> Iterator[tuple[Key, Floats]]:
    up = np.array([state.up for state in space.states], float)
    yield "down", 1 - up
    yield "up", up
    yield "intensity", space.flow(space.falls)


def _components(space: Space, orbits: list[list[int]]) -> Iterator[tuple[Key, Floats]]:
    """The share of one component in what its orbit does."""
    failed = np.array([state.failed for state in space.states], np.int32)
    for number, orbit in enumerate(orbits):
        count = sum(space.rules.layout.sizes[bank] for bank in orbit)
        fails = (space.causes == Cause.FAILURE) & np.isin(space.subjects, orbit)
        yield ("failed", number), failed[:, orbit].sum(axis=1) / count
        yield ("fails", number), space.flow(space.failures_of(orbit)) / count
        yield ("blame", number), space.flow(fails * space.fell_at_once) / count


def _crews(space: Space) -> Iterator[tuple[Key, Floats]]:
    for crew in range(len(space.rules.layout.crews)):
        yield ("at work", crew), crews.share_at_work(space, crew)
        yield ("starts", crew), crews.rate_of_starts(space, crew)


def _details(
    piece: Piece, space: Space, members: dict[str, int], readings: Readings, mission: float
) -> dict[str, dict[str, float]]:
    totals = readings.up_to(mission)
    failed = {part.name: at_start(part.component)[0] for part in piece.graph.parts}
    waits = {}
    for crew, name in enumerate(piece.crews):
        if jobs := totals["starts", crew]:
            with suppress(OutOfReach):
                waits[name] = crews.time_waited(space, crew, mission) / jobs
    return {
        "component_failures": {
            name: failed[name] + totals["fails", orbit] for name, orbit in members.items()
        },
        "component_unavailability": {
            name: totals["failed", orbit] / mission for name, orbit in members.items()
        },
        "crew_utilisation": {
            name: totals["at work", crew] / mission for crew, name in enumerate(piece.crews)
        },
        "crew_wait": waits,
    }
