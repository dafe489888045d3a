"""What a log is read into, and the options that steer the reading."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """What the user says of a log. Whatever is None is found from the log itself."""

    columns: Mapping[str, str | int] | None = None
    machine: str | None = None
    sheet: str | int | None = None
    start: str | date | float | None = None
    end: str | date | float | None = None
    decimal: str | None = None
    dates: str | None = None
    time_unit: str | None = None
    encoding: str | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Log:
    """One machine's lives: each ended between ``low`` and ``high``, ``count`` times over.

    An exact failure has ``low == high``, and a suspension has an infinite ``high``.
    """

    machine: str | None = None
    shape: str
    time_unit: str | None = None
    low: Floats
    high: Floats
    count: Floats
    in_order: bool = False
    repairs: Floats | None = None
    outages: Floats | None = None
    stops_by_kind: Mapping[str, float] = field(default_factory=dict)
    up_time: float
    failures: int
    ends_on_failure: bool
    reading: tuple[str, ...] = ()
