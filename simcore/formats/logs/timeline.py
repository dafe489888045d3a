"""One machine's stops in order of time: the runs between them, and those that overlap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.formats.logs.record import Modes
from simcore.formats.tables.table import Floats, Indices, Mask


@dataclass(frozen=True)
class Timeline:
    stop: Floats
    restart: Floats
    """NaN for a stop whose end is not known."""
    failed: Mask
    tolerance: float
    """By how much a stop may overlap those before it and still be a stop of its own."""
    merges_ties: bool

    @cached_property
    def reach(self) -> Floats:
        """When each stop and all those before it have ended."""
        return np.asarray(np.fmax.accumulate(np.fmax(self.restart, self.stop)))

    @cached_property
    def overlap(self) -> Floats:
        return np.asarray(np.append(-np.inf, self.reach)[:-1] - self.stop)

    @cached_property
    def merged(self) -> Mask:
        """The stops that are part of the one before."""
        ties = np.diff(self.stop, prepend=np.nan) == 0
        return np.asarray((self.overlap > self.tolerance) | (ties & self.merges_ties))

    def runs(self, start: float | None, end: float | None) -> Floats:
        """The running time before each stop, and after the last."""
        if not len(self.stop):
            return np.array([0 if start is None or end is None else max(end - start, 0)])
        since = np.append(self.stop[0] if start is None else start, self.reach)
        last = since[-1] if end is None or np.isnan(self.restart[-1]) else end
        return np.asarray((np.append(self.stop, last) - since).clip(0))

    def covered(self) -> Floats:
        """How much of each stop the stops that it is merged with already cover."""
        return np.where(self.merged, self.overlap, 0)

    @cached_property
    def _firsts(self) -> Indices:
        """Among the failures, the first of each merged stop."""
        return np.flatnonzero(np.diff(np.cumsum(~self.merged)[self.failed], prepend=0))

    def counted(self) -> Mask:
        """The failures that count: one for each merged stop that has any."""
        counted = np.zeros(len(self.stop), bool)
        counted[np.flatnonzero(self.failed)[self._firsts]] = True
        return counted

    def outages(self, lengths: Floats, tick: float) -> Floats:
        """For each failure that counts, the time covered by it and those merged with it."""
        own = Timeline(self.stop[self.failed], self.restart[self.failed], self.failed, 0, False)
        covered = own.overlap.clip(0) / tick
        covered[self._firsts] = 0
        return self._sums((lengths[self.failed] - covered).clip(0))

    def repairs(self, lengths: Floats, outages: Floats) -> Floats:
        """Several jobs on one stop may run side by side, so they take no longer than it does."""
        sums = self._sums(lengths[self.failed])
        several = np.diff(self._firsts, append=self.failed.sum()) > 1
        return np.where(several, np.fmin(sums, outages), sums)

    def modes(self, modes: Modes) -> Modes:
        """For each failure that counts, its mode, or all of those that it merges, as "A + B"."""
        own = modes[self.failed]
        joint, sizes = own[self._firsts], np.diff(self._firsts, append=len(own))
        for n in np.flatnonzero(sizes > 1):
            names = set(own[self._firsts[n] :][: sizes[n]]) - {None}
            joint[n] = " + ".join(sorted(names)) or None
        return joint

    def _sums(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._firsts) if len(values) else values
