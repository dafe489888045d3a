"""``simcore.indicators``."""

import warnings
from collections import defaultdict
from typing import Any, Unpack

import xarray as xr

from analytic.arguments import number, single, whole
from simcore.formats.logs import Log, ReadingOptions, read_logs, shared_reading, warnings_on
from simcore.formats.netcdf import RESULT_FORMAT
from simcore.keywords import spelt_out
from simcore.model.errors import ModelError, ModelWarning
from simcore.studies.indicators import measures
from simcore.studies.indicators.dataset import Measured, dataset
from simcore.version import __version__

_MACHINES_LISTED = 8


@spelt_out
def indicators(
    data: Any,
    *,
    confidence: float = 0.9,
    classes: str | int | None = None,
    units: int | None = None,
    replaced: bool = False,
    **reading: Unpack[ReadingOptions],
) -> xr.Dataset:
    """MTBF, MTTR, availability, the life table and Kaplan-Meier, for each machine of a log.

    ``data`` is a path, a DataFrame, an array or a list. ``classes`` is "sqrt", "sturges" or a
    number. With counts for each period, ``units`` is the population, and ``replaced`` says that
    failed units went back into service. The other options steer the reading.
    """
    confidence, units = _checked(confidence, units, replaced)
    logs = read_logs(data, options=reading)
    of_reading = warnings_on(logs)
    for warning in of_reading:
        warnings.warn(warning, ModelWarning, stacklevel=3)
    measured, refusals = _measure_each(logs, confidence, classes, units, replaced)
    for refusal in refusals:
        warnings.warn(refusal, ModelWarning, stacklevel=3)
    unit = logs[0].time_unit or ""
    machines, account = [log.machine or "" for log in logs], _reading(logs)
    notes = [
        f"{log.machine}: {note}" if len(logs) > 1 and not log.failures else note
        for log, found in zip(logs, measured, strict=True)
        for note in (measures.notes(log) if found and not replaced else ())
    ]
    del logs  # they may hold millions of lives
    return dataset(machines, measured, unit).assign_attrs(
        format_version=RESULT_FORMAT,
        name=machines[0] if len(machines) == 1 else "",
        confidence=confidence,
        time_unit=unit,
        reading="\n".join(account),
        notes="\n".join(dict.fromkeys([*notes, "The MTBF's bounds assume a constant rate."])),
        warnings="\n".join([*of_reading, *refusals]),
        version=__version__,
    )


def _reading(logs: list[Log]) -> list[str]:
    first = logs[0].reading[0] if len(logs) == 1 else f"{len(logs):,} machines read."
    return [first, *shared_reading(logs)]


def _checked(confidence: float, units: int | None, replaced: bool) -> tuple[float, int | None]:
    try:
        level = single(number, "confidence", confidence)
        population = None if units is None else int(single(whole, "units", units))
    except ValueError as error:
        raise ModelError(str(error)) from None
    if not 0 < level < 1:
        raise ModelError(f"confidence must be between 0 and 1, such as 0.9, got {level:g}")
    if replaced and units is None:
        raise ModelError("replaced needs units: how many were kept in service")
    return level, population


def _measure_each(logs: list[Log], *options: Any) -> tuple[list[Measured], list[str]]:
    """A machine with too little data has no indicators. It is an error if none has any."""
    measured: list[Measured] = []
    refused = defaultdict(list)
    for log in logs:
        try:
            measured.append(_measure(log, *options))
        except ValueError as error:
            measured.append({})
            refused[str(error)].append(log.machine or "")
    causes = [(_listed(machines), cause) for cause, machines in refused.items()]
    if not any(measured):
        raise ModelError(*(f"{names}: {cause}" if names else cause for names, cause in causes))
    return measured, [f"no indicators for {names}: {cause}" for names, cause in causes]


def _listed(machines: list[str]) -> str:
    more = len(machines) - _MACHINES_LISTED
    return ", ".join(machines[:_MACHINES_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def _measure(
    log: Log, confidence: float, classes: str | int | None, units: int | None, replaced: bool
) -> Measured:
    if units is not None:
        log = measures.with_population(log, units, replaced)
    return {
        **dict(measures.summary(log, confidence)),
        **dict(measures.life_table(log, classes, units if replaced else None)),
        **dict(measures.kaplan_meier(log, confidence)),
    }
