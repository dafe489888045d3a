"""The records of the control variates, which are the same in every kernel."""

import math
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Final

from simcore.compiler.records import Index, Rows, fields_of, row_kind

# The regressors of a batch of histories. The first three are no controls.
ONE: Final = 0
HISTORIES: Final = 1
SYSTEM_FAILURES: Final = 2
FAILURES: Final = 3
"""Of the parts that stop the system alone."""
FAILURES_BY_DOWNTIME: Final = 4
FAILURES_BY_LOSS: Final = 5
FAILURES_BY_PRICE: Final = 6
REPAIRS_BY_DOWNTIME: Final = 7
REPAIRS_BY_LOSS: Final = 8
OVERLAPS: Final = 9
"""Failures during the outage of a partner."""
OVERLAP_TIME: Final = 10
SECOND_REPAIRS: Final = 11
"""Those of the partners that fail, as far as they shorten the overlap."""
EXPOSURE: Final = 12
"""Repairs, by the overlap that one so long invites."""
FAILED_SWITCHES: Final = 13
FAILED_SWITCH_TIME: Final = 14
REGRESSORS: Final = 15
FIRST_CONTROL: Final = FAILURES

# A sum's products with each regressor are followed by its square and its absolute value.
SQUARE: Final = REGRESSORS
MAGNITUDE: Final = REGRESSORS + 1
PRODUCTS: Final = REGRESSORS + 2

SHORTEST_CUT: Final = 2.0**-20
"""The share of the mission at which the tables of means begin."""


@dataclass(slots=True)
class Hazard:
    """A table of a life's cumulative hazard, between two ages at which it is smooth and rises."""

    origin: int = 0
    """Where the segment of age zero would be."""
    youngest: float = math.inf
    oldest: float = 0.0


@dataclass(slots=True)
class Dates:
    first: float = math.inf
    every: float = 1.0


@dataclass(slots=True)
class WeightedPart:
    hazard: Hazard = field(default_factory=Hazard)
    """With no ages, its lives are in no control."""
    start_age: float = 0.0
    renewal_age: float = math.inf
    renewals: Dates = field(default_factory=Dates)
    inspections: Dates = field(default_factory=Dates)
    delay: float = 0.0
    """The usual time from finding a failure to its repair."""
    outage: float = 0.0
    """The usual time from a failure to the end of its repair."""
    downtime: float = 0.0
    loss: float = 0.0
    """The shares of its outage and of the production that its failure alone takes."""
    price: float = 0.0
    longest_repair: float = 0.0
    """Repairs are cut short at this, so that they have a mean. It is zero if there are none."""
    mean_repair: float = 0.0
    first_partner: Index = 0
    partner_count: Index = 0
    partners_rate: float = 0.0
    longest_overlap: float = 0.0
    mean_exposure: float = 0.0


@dataclass(slots=True)
class Partner:
    """The other part of a cut set of two."""

    part: Index
    hazard: Hazard
    weight: float
    wait: float
    """The usual time for which it is down before its repair starts."""
    outage: float
    repair_means: int
    """The origin of a table of its repair's mean, when that is cut short at each segment."""


@dataclass(slots=True)
class Jump:
    """What one kind of failure adds to a control, roughly."""

    control: Index
    size: float
    count: float
    """In a history."""


@dataclass(slots=True)
class ControlTables:
    """They are only read, so all threads share them."""

    parts: Rows[WeightedPart]
    lives: Rows[Index]
    """The parts whose lives are in a control."""
    partners: Rows[Partner]
    numbers: Rows[float]
    """All tables of hazards and of means, end to end."""
    places: Rows[Index]
    """Where each total that is to be corrected lies among the tally's sums. The first is that
    of the system's failures."""
    jumps: Rows[Jump]
    """The largest first. No kernel reads them."""
    start: Final[float] = 0.0
    end: Final[float] = 0.0
    """Those of the mission, on a clock that starts with the warm-up."""

    @property
    def products(self) -> int:
        """Their number: for each regressor and each total, in each half of the run."""
        return (REGRESSORS + len(self.places)) * 2 * PRODUCTS


@dataclass(slots=True)
class Controls:
    tables: ControlTables

    regressors: Rows[float]
    """Those of the present batch."""


@cache
def no_controls() -> Controls:
    tables: dict[str, Any] = {
        name: Rows.zeros(row_kind(kind), 0)
        for name, kind in fields_of(ControlTables)
        if row_kind(kind)
    }
    return Controls(ControlTables(**tables), Rows.zeros(float, 0))
