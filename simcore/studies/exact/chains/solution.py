"""From a piece's states to its behaviour over time."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache

import numpy as np
from scipy import sparse

from analytic.effort import OutOfReach
from analytic.markov import Transient, long_run, mean_time_to
from simcore.studies.exact.behaviour import EXACT, Behaviour, FirstFailure, Floats
from simcore.studies.exact.chains import crews
from simcore.studies.exact.chains.exploration import Space, explore
from simcore.studies.exact.chains.rates import obstacle
from simcore.studies.exact.chains.steps import Cause, Rules
from simcore.studies.exact.pieces import Piece

MOST_UNPOOLED = 250
"""Up to this many states, standby units are told apart, so that each has its own results."""

Key = str | tuple[str, int]


class _Readings:
    """Quantities that have a value in each state, followed over time."""

    def __init__(self, space: Space, quantities: Iterable[tuple[Key, Floats]]) -> None:
        rows = {key: sparse.csr_array(values[None, :]) for key, values in quantities}
        self._keys = list(rows)
        rewards = sparse.csr_array(sparse.vstack(list(rows.values())).T)
        self._transient = Transient(space.chain, rewards)
        self._last: tuple[Floats, Floats] | None = None

    def at(self, times: Floats) -> dict[Key, Floats]:
        # Several quantities are usually asked for at the same times, one after the other.
        if self._last is None or not np.array_equal(times, self._last[0]):
            self._last = np.array(times), self._transient.at(times)
        return dict(zip(self._keys, self._last[1].copy(), strict=True))

    def state(self, times: Floats) -> tuple[Floats, Floats]:
        values = self.at(times)
        return np.minimum(values["down"], 1), np.minimum(values["up"], 1)

    def up_to(self, mission: float) -> dict[Key, float]:
        return dict(zip(self._keys, self._transient.up_to(mission).tolist(), strict=True))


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
    readings = _Readings(space, [*_system(space), *_components(space, orbits), *_crews(space)])

    def blame(times: Floats) -> dict[str, Floats]:
        values = readings.at(times)
        return {name: values["blame", orbit] for name, orbit in members.items()}

    @cache
    def in_the_long_run() -> tuple[float, float]:
        law, up = long_run(space.chain), np.array([state.up for state in space.states])
        return float(law[~up].sum() / law.sum()), float(law[up].sum() / law.sum())

    return Behaviour(
        method=_method(space),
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
        method=_method(space),
        tolerance=EXACT,
        state=_Readings(space, _system(space)).state,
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


def _method(space: Space) -> str:
    return f"Markov chain of {len(space.states):,} state{'s' * (len(space.states) > 1)}"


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
        yield ("fails", number), space.flow(fails) / count
        yield ("blame", number), space.flow(fails * space.fell_at_once) / count


def _crews(space: Space) -> Iterator[tuple[Key, Floats]]:
    for crew in range(len(space.rules.layout.crews)):
        yield ("at work", crew), crews.share_at_work(space, crew)
        yield ("starts", crew), crews.rate_of_starts(space, crew)


def _details(
    piece: Piece, space: Space, members: dict[str, int], readings: _Readings, mission: float
) -> dict[str, dict[str, float]]:
    totals = readings.up_to(mission)
    at_start = {part.name: part.component.fixed_probabilities[0] for part in piece.graph.parts}
    waits = {}
    for crew, name in enumerate(piece.crews):
        if jobs := totals["starts", crew]:
            with suppress(OutOfReach):
                waits[name] = crews.time_waited(space, crew, mission) / jobs
    return {
        "component_failures": {
            name: at_start[name] + totals["fails", orbit] for name, orbit in members.items()
        },
        "component_unavailability": {
            name: totals["failed", orbit] / mission for name, orbit in members.items()
        },
        "crew_utilisation": {
            name: totals["at work", crew] / mission for crew, name in enumerate(piece.crews)
        },
        "crew_wait": waits,
    }
