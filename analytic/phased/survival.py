"""The probability that each of several structures is up at an instant of its own."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from analytic.arguments import Floats
from analytic.diagrams import AtLeast
from analytic.effort import check_time
from analytic.phased.logic import Logic, Unrolled
from analytic.phased.units import Unit

Step = Callable[[Unit, int | None, int], tuple[Floats, Floats]]
"""That a unit is failed and works at an instant, given that it worked at an earlier one, if any."""


class Survival:
    """The product over independent branches in series. ``tops`` are in the order of time."""

    def __init__(self, units: Sequence[Unit], logic: Logic, tops: Sequence[int]) -> None:
        # No unit recovers, so a node that must be up at several instants is read at the last.
        last = {node: at for at, top in enumerate(tops) for node in logic.in_series(top)}
        self._branches: list[_Count | _Diagram] = []
        for nodes in logic.independent(last):
            readings = [[node for node in nodes if last[node] == at] for at in range(len(tops))]
            counted = _Count.of(units, logic, readings)
            self._branches.append(counted or _Diagram(units, logic, readings))
        self.cells = sum(branch.cells for branch in self._branches)
        """The work for one point."""

    def probabilities(self, step: Step) -> Floats:
        """That some structure is down at its instant, and that none is."""
        down, up = self._branches[0].probabilities(step)
        for branch in self._branches[1:]:
            own_down, own_up = branch.probabilities(step)
            down, up = down + up * own_down, up * own_up
        return np.array([down, up])


def event_states(units: Sequence[Unit], unrolled: Unrolled, step: Step) -> Floats:
    """The probabilities that a Structure takes: failed and working, by event and point."""
    states = [step(units[unit], earlier, instant) for unit, earlier, instant in unrolled.events]
    return np.array(states).swapaxes(0, 1)


class _Diagram:
    def __init__(self, units: Sequence[Unit], logic: Logic, readings: list[list[int]]) -> None:
        self._units, self._unrolled = units, Unrolled(logic, readings)
        copies = zip(self._unrolled.copies, readings, strict=True)
        top = self._unrolled.any_of(copy[node] for copy, nodes in copies for node in nodes)
        self._structure = self._unrolled.structure(top)
        self.cells = self._structure.cells

    def probabilities(self, step: Step) -> tuple[Floats, Floats]:
        return self._structure.probabilities(*event_states(self._units, self._unrolled, step))


class _Count:
    """Votes on one set of equal units. A diagram would hold every way to spread their failures."""

    def __init__(self, unit: Unit, size: int, allowed: dict[int, int]) -> None:
        """``allowed`` is the most failures at each instant."""
        self._unit, self._size = unit, size
        self._allowed = {
            at: most
            for at, most in allowed.items()
            if all(most < other for later, other in allowed.items() if later > at)
        }
        mosts = [*self._allowed.values()]
        self.cells = sum(4 * (a + 1) * (b + 1) for a, b in zip([0, *mosts], mosts, strict=False))

    @classmethod
    def of(cls, units: Sequence[Unit], logic: Logic, readings: list[list[int]]) -> "_Count | None":
        members = logic.units_below([node for nodes in readings for node in nodes])
        if any(units[member] is not units[members[0]] for member in members):
            return None
        allowed, each_once = dict[int, int](), Counter(members)
        for at, nodes in enumerate(readings):
            for gate in filter(None, map(logic.gate, nodes)):
                if not (isinstance(gate, AtLeast) and Counter(gate.inputs) == each_once):
                    return None
                allowed[at] = min(allowed.get(at, gate.failed), gate.failed - 1)
            if alone := [node for node in nodes if node < logic.units]:
                if len(alone) < len(members):
                    return None
                allowed[at] = 0
        return cls(units[members[0]], len(members), allowed)

    def probabilities(self, step: Step) -> tuple[Floats, Floats]:
        down, counts, earlier = np.zeros(1), np.ones((1, 1)), None
        for at, most in self._allowed.items():
            failed, working = step(self._unit, earlier, at)
            following = np.zeros((most + 1, len(failed)))
            for count, share in enumerate(counts):
                check_time()
                left, room = self._size - count, most - count
                following[count:] += share * _binomial(left, room, failed, working)
                down = down + share * special.betainc(room + 1, left - room, failed)
            counts, earlier = following, at
        return down, counts.sum(axis=0)


def _binomial(size: int, most: int, failed: Floats, working: Floats) -> Floats:
    """The probability of each number of failures up to ``most``."""
    counts = np.arange(most + 1)[:, None]
    ways = -np.log(size + 1) - special.betaln(counts + 1, size - counts + 1)
    powers = special.xlogy(counts, failed) + special.xlogy(size - counts, working)
    return np.asarray(np.exp(ways + powers))
