"""The phases of a mission (rule 25)."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import Annotated, Any, ClassVar

from pydantic import Field, PlainValidator

from simcore.model import limits
from simcore.model.demand import Demand, read_demand
from simcore.model.scalars import (
    ByName,
    Flag,
    NonNegative,
    PositiveTime,
    is_number,
    read_number,
)
from simcore.model.structure import Item
from simcore.model.value import Value


def read_phase_demand(entry: Any) -> float | Demand:
    if not is_number(entry):
        return read_demand(entry)
    if (amount := read_number(entry)) < 0:
        raise ValueError(f"must be at least 0, got {amount:g}")
    return amount


class Phase(Value):
    """A stretch of the mission with a structure, a demand and a stress of its own."""

    misplaced: ClassVar[Mapping[str, str]] = {
        "stress": "is called 'ageing', with a factor for each component",
        "fault_tree": "cannot stand in a phase. Write what must work, as a 'structure'",
    }

    duration: PositiveTime
    """How long it lasts."""
    structure: Item
    """What must work in it."""
    demand: Annotated[float | Demand, PlainValidator(read_phase_demand)] | None = None
    """Dated from its start. By default the model's, or else what it passes when all works."""
    ageing: ByName[Annotated[NonNegative, Field(le=limits.AGEING_FACTOR)]] = Field(
        default_factory=dict
    )
    """For components, modes or named blocks, how many times as fast they age. The default is 1."""
    repairs: Flag = True
    """If false, no repair starts or advances in it."""


def starts_of(phases: Iterable[Phase]) -> list[float]:
    """When each begins in the first pass, and then when that ends."""
    # In decimal, so that phases of 0.1 and 0.2 make a mission of 0.3.
    return [0.0, *map(float, accumulate(Decimal(repr(phase.duration)) for phase in phases))]


def sums_by_phase(
    phases: Iterable[Phase], mission: float, until: Callable[[float], float], *, repeats: bool
) -> list[float]:
    """What a running total gains in each phase, over all its passes in a mission.

    One that ``repeats`` gains the same in every pass.
    """
    starts = starts_of(phases)
    if not (length := starts[-1]):
        return []
    passes, rest = divmod(mission, length)
    whole = {0: passes} if repeats else dict.fromkeys(range(int(passes)), 1)
    stretches = [(number * length, length, times) for number, times in whole.items()]
    stretches.append((passes * length, rest, 1))
    return [
        sum(
            n * (until(at + min(end, last)) - until(at + min(start, last)))
            for at, last, n in stretches
        )
        for start, end in pairwise(starts)
    ]


def time_in_phases(phases: Iterable[Phase], mission: float) -> list[float]:
    return sums_by_phase(phases, mission, lambda time: time, repeats=True)
