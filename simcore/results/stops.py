"""The stops that are no repair: shutdowns, restarts, and the work that a check calls for."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from simcore.model.calendars import starts_before
from simcore.model.component import is_checked
from simcore.model.graph import Restarter
from simcore.model.laws import Fixed, Law
from simcore.model.maintenance import NO_TIME, takes_time
from simcore.model.outage_causes import PLANNED
from simcore.model.system import graph_of
from simcore.results import rough_unavailability as rough
from simcore.results.harm import Harm
from simcore.results.intervals import Floats
from simcore.results.outage_laws import OutageLaws
from simcore.results.rough_effects import Effects
from simcore.results.tank_cover import Cover
from simcore.solvers.totals import Totals

_MOST_SHUTDOWNS = 16


class Stops(NamedTuple):
    """All those of one kind."""

    words: str
    parts: list[int]
    """The system is as if these were down."""
    length: Law
    expected: float
    """In a mission."""
    seen: int | None
    """The most that can have stopped the system in the sample. None if they cannot be missed."""


def stops_of(
    laws: OutageLaws,
    totals: Totals,
    harm: Harm,
    covers: Mapping[int, Cover],
    typical: Callable[[], Floats],
) -> list[Stops]:
    """``typical`` gives each part's unavailability and failures in a mission."""
    stops = [*_shutdowns(laws), *_findings(laws, totals, covers)]
    if any(isinstance(gate, Restarter) for gate in graph_of(laws.system).gates):
        stops += _restarts(laws, harm, covers, *typical().copy())
    return stops


def with_shutdowns(
    laws: OutageLaws, effects: Effects, blocks: Mapping[int, np.ndarray], typical: Floats
) -> dict[int, Floats]:
    """Each block's effect and outages, with those that come while a part of it is shut down."""
    found = {node: np.array(own) for node, own in effects.of_blocks(blocks, *typical).items()}
    for one in effects.graph.shutdowns[:_MOST_SHUTDOWNS]:
        is_stopped = np.isin(np.arange(typical.shape[1]), one.parts)
        split = [node for node, parts in blocks.items() if len(set(is_stopped[parts])) == 2]
        dates = starts_before(one.shutdown, laws.mission)
        if not (split and (share := dates * laws.mean(one.shutdown.duration))):
            continue
        planned = np.array([is_stopped, np.zeros(len(is_stopped))])
        alone = effects.of_blocks(split, *planned)
        during = effects.of_blocks(split, *np.where(is_stopped, planned, typical))
        for node, (effect, outages) in during.items():
            # A shutdown that finds the rest down is an outage too.
            more = effect - alone[node][0]
            found[node] += share * more, share * outages + dates * more
    return found


def _shutdowns(laws: OutageLaws) -> Iterator[Stops]:
    for one in graph_of(laws.system).shutdowns:
        if not isinstance(length := one.shutdown.duration, Fixed):
            count = starts_before(one.shutdown, laws.mission)
            yield Stops(f"shutdowns '{one.name}'", list(one.parts), length, count, None)


def _findings(laws: OutageLaws, totals: Totals, covers: Mapping[int, Cover]) -> Iterator[Stops]:
    planned = totals.tally.causes[PLANNED].total / laws.mission
    for node, part in enumerate(graph_of(laws.system).parts):
        work = part.component.preventive
        if not (work and is_checked(part.component) and takes_time(work)) or part.renews:
            continue
        if (each := laws.mean(work.duration)) > (covers[node].time if node in covers else 0.0):
            words, count = f"renewals of {part.name} after a check", laws.findings(node)
            yield Stops(words, [node], work.duration, count, round(planned / each))


def _restarts(
    laws: OutageLaws, harm: Harm, covers: Mapping[int, Cover], down: Floats, failures: Floats
) -> Iterator[Stops]:
    graph = graph_of(laws.system)
    for node, cover in covers.items():
        down[node] *= 1 - cover.probability * (1 - laws.share_beyond(node, cover.time))
        failures[node] *= 1 - cover.probability * (1 - laws.probability_beyond(node, cover.time))
    gates = {node: gate for node, gate in graph.numbered_gates() if isinstance(gate, Restarter)}
    items = rough.of_nodes(graph, (down + rough.STEP * failures).tolist(), graph.below(*gates))
    for node, gate in gates.items():
        parts = sorted(below for below in graph.below(node) if below < len(graph.parts))
        count, seen = items[node].imag / rough.STEP.imag, int(harm.outages[parts].sum())
        count += sum(
            starts_before(one.shutdown, laws.mission)
            for one in graph.shutdowns
            if one.shutdown.duration != NO_TIME and set(one.parts).issuperset(parts)
        )
        yield Stops(f"restarts of {graph.names[node]}", parts, gate.time, count, seen)
