"""What travels: the model to the workers, and the totals of each chunk back."""

import io
import pickle
import threading
from dataclasses import dataclass
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.model.errors import ModelError
from simcore.model.laws import Scipy
from simcore.solvers.compiled_model import Job, Machine
from simcore.solvers.totals import Totals


class _ModelPickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if isinstance(value, threading.local):
            return threading.local, ()
        if isinstance(value, Scipy):
            # It may be of a class that only the user has. Workers draw from its lowered table.
            return NoneType, ()
        return NotImplemented


def pack_model(machine: Machine, job: Job) -> bytes:
    packed = io.BytesIO()
    _ModelPickler(packed, pickle.HIGHEST_PROTOCOL).dump((machine, job))
    return packed.getvalue()


@dataclass(frozen=True)
class PackedTotals:
    """Only the words that differ from an empty tally, since most bins stay empty."""

    counts: dict[str, int]
    changes: list[tuple[bytes, bytes]]
    """For each table, where it differs and what stands there."""

    @classmethod
    def of(cls, totals: Totals, empty: Totals) -> "PackedTotals":
        changes = []
        for words, blank in zip(_tables(totals), _tables(empty), strict=True):
            places = np.flatnonzero(words != blank)
            changes.append((places.astype(np.uint32).tobytes(), words[places].tobytes()))
        return cls(totals.counts(), changes)

    def unpacked(self, machine: Machine) -> Totals:
        totals = machine.no_totals()
        vars(totals).update(self.counts)
        for words, (places, values) in zip(_tables(totals), self.changes, strict=True):
            words[np.frombuffer(places, np.uint32)] = np.frombuffer(values, np.uint64)
        return totals


@dataclass
class Reply:
    """A task's chunks, each on its own: merging them on the worker would change the last bits."""

    chunks: list[PackedTotals]
    """Fewer than were asked for if the task met an error or was stopped."""
    seconds: float = 0.0
    gave_up_on_life: bool = False
    error: ModelError | None = None


def _tables(totals: Totals) -> list[NDArray[np.uint64]]:
    return [numbers.view(np.uint64) for numbers in totals.arrays().values()]
