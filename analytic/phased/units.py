"""A unit that ages at another speed in each phase, and whose failure is final."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analytic.arguments import Floats
from analytic.laws.law import Lifetime
from analytic.phased.schedule import SAME_INSTANT, Instants, Schedule


class Wear(NamedTuple):
    """A unit's probabilities at some instants."""

    at_start: Floats
    """That it was failed from the start."""
    worn: Floats
    """That its life has ended since."""
    wearing: Floats
    """That it works, and has a life that can end."""
    immune: Floats

    @property
    def failed(self) -> Floats:
        return self.at_start + self.worn

    @property
    def working(self) -> Floats:
        return self.wearing + self.immune

    def since(self, earlier: "Wear | None") -> tuple[Floats, Floats]:
        """That it has failed and that it works, given that it worked at the earlier instants."""
        if earlier is None:
            return self.failed, self.working
        # From whichever tail holds the digits.
        ended = np.where(
            (self.worn < self.wearing) | (earlier.wearing == 0),
            self.worn - earlier.worn,
            earlier.wearing - self.wearing,
        )
        failed = np.maximum(ended, 0) + (self.at_start - earlier.at_start)
        is_possible = (whole := failed + self.working) > 0
        whole = np.where(is_possible, whole, 1.0)
        return np.where(is_possible, failed / whole, 1.0), self.working / whole


class Unit:
    """``start`` is that it is failed from the start, that it has the life, and that it lasts.

    ``steep`` has ages that enclose any fall of R so narrow that a quadrature could miss it.
    """

    def __init__(
        self,
        schedule: Schedule,
        life: Lifetime | None,
        factors: Sequence[float],
        start: tuple[float, float, float] = (0.0, 1.0, 0.0),
        steep: Sequence[float] = (),
    ) -> None:
        self._life, self._start, self._durations = life, start, schedule.durations
        self.factors = np.array(factors, float)
        self._ages = np.append(0.0, np.cumsum(self.factors * schedule.durations))
        self._atoms = life.atoms()[0] if life else np.empty(0)
        self._corners = np.empty(0)
        if life and self._ages[-1]:
            self._corners = np.append(life.breakpoints(), steep)

    def wear(self, at: Instants) -> Wear:
        has_begun: Floats = (at.passes >= 0).astype(float)
        failed, mortal, immune = self._start
        worn, wearing = np.zeros(len(has_begun)), np.ones(len(has_begun))
        if self._life:
            ages = self._age(at)
            read = np.maximum(ages, 0)
            worn = np.where(ages < 0, 0.0, self._life.unreliability(read))
            wearing = np.where(ages < 0, 1.0, self._life.reliability(read))
        return Wear(
            failed * has_begun, mortal * worn, mortal * wearing, immune + failed * (1 - has_begun)
        )

    def corners(self, phase: int) -> tuple[Floats, Floats]:
        """The passes and elapsed times at which its wear is not smooth, inside a phase."""
        if not (self._corners.size and self.factors[phase]):
            return np.empty(0), np.empty(0)
        passes, age = np.divmod(self._corners - self._ages[phase], self._ages[-1])
        elapsed = age / self.factors[phase]
        is_inside = (passes >= 0) & (elapsed < self._durations[phase])
        return passes[is_inside], elapsed[is_inside]

    def corner_passes(self) -> Floats:
        return np.asarray(np.floor(self._corners / self._ages[-1]))

    def _age(self, at: Instants) -> Floats:
        """Below zero where not even a life of zero has ended."""
        factor, in_a_pass = self.factors[at.phase], self._ages[-1]
        with np.errstate(over="ignore"):
            ages = self._ages[at.phase] + factor * at.elapsed
            ages = np.where(at.passes < 0, -1.0, ages + (at.passes * in_a_pass if in_a_pass else 0))
        if not self._atoms.size:
            return ages
        # A unit that is not ageing cannot fail, even with no life left.
        is_spared = at.is_before | (factor == 0)
        next_up = np.searchsorted(self._atoms, ages * (1 - SAME_INSTANT))
        atoms = self._atoms[np.minimum(next_up, len(self._atoms) - 1)]
        short = np.where(atoms > 0, atoms * (1 - SAME_INSTANT), -1.0)
        is_at_atom = np.abs(ages - atoms) <= atoms * SAME_INSTANT
        return np.where(is_at_atom, np.where(is_spared, short, atoms * (1 + SAME_INSTANT)), ages)
