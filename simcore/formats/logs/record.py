"""What a log is read into, and the options that steer the reading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class ReadingOptions(TypedDict, total=False):
    """What the user says of a log. Whatever is None or left out is found from the log itself."""

    columns: Mapping[str, str | int] | None
    machine: str | None
    sheet: str | int | None
    start: str | date | float | None
    end: str | date | float | None
    decimal: str | None
    dates: str | None
    time_unit: str | None
    encoding: str | None
    codes: Mapping[str | int, str] | None
    ignore: Sequence[str | int] | str | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Log:
    """One machine's lives: each ended between ``low`` and ``high``, ``count`` times over.

    An exact failure has ``low == high``, and a suspension has an infinite ``high``. A
    left-censored life has ``low == 0``. ``entry`` is the age at which each life came under
    observation, and ``modes`` its failure mode, or None for a suspension or an unlabelled failure.
    ``warnings`` says what could make the reading wrong, such as a column left unused.
    """

    machine: str | None = None
    shape: str
    time_unit: str | None = None
    low: Floats
    high: Floats
    count: Floats
    entry: Floats | None = None
    modes: NDArray[np.object_] | None = None
    in_order: bool = False
    repairs: Floats | None = None
    outages: Floats | None = None
    stops_by_kind: Mapping[str, float] = field(default_factory=dict)
    up_time: float
    failures: int
    ends_on_failure: bool
    reading: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
