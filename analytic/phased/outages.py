"""The expected number of outages of a phased system, by phase and by period.

An outage begins when a new phase finds the system down, or when a unit fails within a phase. Each
can happen once in a slot, so the number is a sum of probabilities.
"""

import numpy as np

from analytic.arguments import Floats
from analytic.diagrams import AtLeast, Parity
from analytic.effort import batches, counted
from analytic.phased.logic import Unrolled
from analytic.phased.mission import PhasedSystem, steps_at
from analytic.phased.schedule import Instants
from analytic.phased.survival import event_states

# A difference that is a smaller share than this of its terms has lost too many digits.
_CANCELLATION = 1e-6
_NUMBERS_AT_ONCE = 200_000


def outages(system: PhasedSystem, ends: Floats) -> Floats:
    """A row for each phase and a column for each period. The last period ends the mission.

    What happens at a period's end counts in that period, but a change of phase in the next.
    """
    schedule = system.schedule
    passes, phases, elapsed = schedule.locate(ends, ends[-1])
    cut_slots = passes.astype(int) * schedule.phases + phases
    # A piece runs from the start of a slot, or from a period's end, to the next of either.
    slots = np.append(np.arange(cut_slots[-1] + 1), cut_slots)
    offsets = np.append(np.zeros(cut_slots[-1] + 1), elapsed)
    order = np.argsort(slots, kind="stable")
    slots, offsets, is_cut = slots[order], offsets[order], order > cut_slots[-1]
    periods = np.cumsum(is_cut)
    counts = np.zeros((schedule.phases, len(ends)))
    for phase in counted(range(min(schedule.phases, cut_slots[-1] + 1)), "phases"):
        own = np.flatnonzero(slots[:-1] % schedule.phases == phase)
        before = (slots[own] // schedule.phases).astype(float)
        until = np.where(is_cut[own + 1], offsets[own + 1], schedule.durations[phase])
        starts = Instants.of(phase, before, offsets[own], ~is_cut[own])
        found = _within(system, starts, Instants.of(phase, before, until, ~is_cut[own + 1]))
        if phase == 0:
            found[0] += system.state(starts.some(slice(1)))[0, 0]
        counts[phase] = np.bincount(periods[own], found, len(ends))
        if (is_change := ~is_cut[own] & (slots[own] > 0)).any():
            tops = system.tops[phase - 1], system.tops[phase]
            found = _up_then_down(system, tops, [starts.some(is_change)])
            begun_in = np.minimum(periods[own] + (until == 0), len(ends) - 1)
            counts[phase] += np.bincount(begun_in[is_change], found, len(ends))
    return counts


def _within(system: PhasedSystem, starts: Instants, ends: Instants) -> Floats:
    """By a difference where that keeps its digits, since it needs no diagram of its own."""
    (down, up), (later_down, later_up) = system.state(starts), system.state(ends)
    found: Floats = np.where(later_down < up, later_down - down, up - later_up)
    if (is_lost := found < _CANCELLATION * np.minimum(later_down, up)).any():
        top = system.tops[starts.phase]
        instants = [starts.some(is_lost), ends.some(is_lost)]
        found[is_lost] = _up_then_down(system, (top, top), instants)
    return found


def _up_then_down(system: PhasedSystem, nodes: tuple[int, int], instants: list[Instants]) -> Floats:
    """That one node is up at the first instants, and another down at the last."""
    first, second = nodes
    unrolled = Unrolled(system.logic, [[first], [second]] if instants[1:] else [nodes])
    is_up = unrolled.add(Parity((unrolled.copies[0][first],), odd=False))
    structure = unrolled.structure(unrolled.add(AtLeast((is_up, unrolled.copies[-1][second]), 2)))
    found = np.empty(len(instants[0].passes))
    for part in batches(len(found), len(unrolled.events), _NUMBERS_AT_ONCE):
        step = steps_at([each.some(part) for each in instants])
        found[part] = structure.probabilities(*event_states(system.units, unrolled, step))[0]
    return found
