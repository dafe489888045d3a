"""What a log is read into, and the options that steer the reading."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Modes = NDArray[np.object_]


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
    modes: Modes | None = None
    in_order: bool = False
    repairs: Floats | None = None
    outages: Floats | None = None
    stops_by_kind: Mapping[str, float] = field(default_factory=dict)
    up_time: float
    failures: int
    ends_on_failure: bool
    reading: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def warnings_on(logs: Iterable[Log]) -> tuple[str, ...]:
    """Those of all the machines, each once."""
    return tuple(dict.fromkeys(text for log in logs for text in log.warnings))


def shared_reading(logs: Iterable[Log]) -> list[str]:
    """How the machines were read, each line once, without the first that counts their own rows."""
    return list(dict.fromkeys(line for log in logs for line in log.reading[1:]))


def separate(
    low: Floats,
    high: Floats,
    count: Floats,
    entry: Floats | None,
    modes: Modes | None,
    unit: str | None,
) -> Log:
    """The log of separate units. One that failed in an interval is up until its centre."""
    failed = np.isfinite(high)
    inexact = np.flatnonzero(failed & (low < high))
    up_time = low @ count + (high[inexact] - low[inexact]) @ count[inexact] / 2
    survived = low.max(where=~failed & (count > 0), initial=-1)
    if inexact.size:
        ends_on_failure = survived < 0
    else:
        ends_on_failure = failed.any() and survived <= low.max(where=failed, initial=0)
    return Log(
        shape="periods" if inexact.size else "states",
        time_unit=unit,
        low=low,
        high=high,
        count=count,
        entry=entry,
        modes=modes,
        up_time=float(up_time - (0 if entry is None else entry @ count)),
        failures=int(count.sum(where=failed)),
        ends_on_failure=bool(ends_on_failure),
    )


def successive(
    lives: Floats, rest: float, modes: Modes | None, shape: str, unit: str | None
) -> Log:
    """The log of one machine's times between failures, and of the ``rest`` after the last."""
    after = int(rest > 0)
    low = np.append(lives, np.full(after, rest))
    return Log(
        shape=shape,
        time_unit=unit,
        low=low,
        high=np.append(lives, np.full(after, np.inf)),
        count=np.ones(len(low)),
        modes=None if modes is None else np.append(modes, np.full(after, None)),
        in_order=True,
        up_time=float(low.sum()),
        failures=len(lives),
        ends_on_failure=not after,
    )
