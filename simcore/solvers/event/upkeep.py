"""The records of maintenance: wear, preventive work, spare parts, planned dates and costs."""

from dataclasses import dataclass
from typing import Final

from simcore.compiler.records import NONE, Index
from simcore.solvers.sampling.draws import Stream

# How far a preventive job has got.
NO_JOB: Final = 0
WANTS_SPARE: Final = 1
WANTS_CREW: Final = 2
READY: Final = 3

# What a plan's timer brings.
INSPECTION: Final = 0
RENEWAL_DATE: Final = 1
RENEWAL_START: Final = 2


@dataclass(slots=True)
class Upkeep:
    """The rest of a component, for models with maintenance."""

    first_cause: Index
    cause_count: Index
    """Its aged laws. There are none if a repair makes it new."""
    kept_of_age: float
    kept_of_run: float
    """The shares that a repair leaves of its earlier age, and of the age from its last run."""
    renewal_age: float
    renewal_duration: Stream
    renewal_timer: Index
    pool: Index
    repair_cost: float
    renewal_cost: float
    inspection_cost: float

    age: float = 0.0
    """Its virtual age at the start of the present run."""
    run_life: float = 0.0
    life_after_renewal_age: float = 0.0
    """If not zero, its timer stands at the renewal age, and this much life lies beyond."""
    job: Index = NO_JOB
    has_spare: bool = False
    awaits_spare: bool = False
    next_in_line: Index = NONE
    asked_at: float = 0.0
    spent: float = 0.0


@dataclass(slots=True)
class Plan:
    kind: Index
    component: Index
    first: float
    every: float
    duration: Stream

    done: int = 0
    due: float = 0.0


@dataclass(slots=True)
class Pool:
    stock: Index
    first_order: Index
    """The bits of its orders' arrival times, as a heap."""
    lead_time: Stream

    on_shelf: Index = 0
    orders: Index = 0
    head: Index = NONE
    tail: Index = NONE
    taken: float = 0.0
    stockouts: float = 0.0
    wait: float = 0.0


@dataclass(slots=True)
class Spending:
    repair: float = 0.0
    preventive: float = 0.0
    inspection: float = 0.0
